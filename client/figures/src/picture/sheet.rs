//! Shapes and texts on a plane, whatever file they will go into. Down is positive.

use std::collections::BTreeMap;
use std::f64::consts::{FRAC_PI_2, TAU};
use std::ops::Add;

use super::font;
use crate::colours::Colour;
use crate::label::Label;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Point {
    pub x: f64,
    pub y: f64,
}

pub(super) fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    /// Turned clockwise about the origin.
    pub fn turned(self, angle: f64) -> Self {
        let (sin, cos) = angle.sin_cos();
        point(self.x * cos - self.y * sin, self.x * sin + self.y * cos)
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        point(self.x + other.x, self.y + other.y)
    }
}

/// An upright rectangle.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        let join = |Self { low, high }: Self, other: Self| Self {
            low: point(low.x.min(other.low.x), low.y.min(other.low.y)),
            high: point(high.x.max(other.high.x), high.y.max(other.high.y)),
        };
        let each = points.into_iter().map(|it| Self { low: it, high: it });
        each.reduce(join).unwrap_or(Self { low: Point::default(), high: Point::default() })
    }

    pub fn width(self) -> f64 {
        self.high.x - self.low.x
    }

    pub fn height(self) -> f64 {
        self.high.y - self.low.y
    }

    pub fn overlaps(self, other: Self) -> bool {
        let before = |low: Point, high: Point| low.x < high.x && low.y < high.y;
        before(self.low, other.high) && before(other.low, self.high)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Move(Point),
    Line(Point),
    /// A cubic Bézier curve: two control points, and its end.
    Curve([Point; 3]),
}

impl Step {
    fn points(&mut self) -> &mut [Point] {
        match self {
            Self::Move(end) | Self::Line(end) => std::slice::from_mut(end),
            Self::Curve(points) => points,
        }
    }
}

#[derive(Default)]
pub(super) struct Path(pub Vec<Step>);

impl Path {
    pub fn start(&mut self, at: Point) -> &mut Self {
        self.0.push(Step::Move(at));
        self
    }

    pub fn line(&mut self, to: Point) -> &mut Self {
        self.0.push(Step::Line(to));
        self
    }

    /// Goes on round a circle, from one angle to another. Zero is straight up.
    pub fn arc(&mut self, centre: Point, radius: f64, from: f64, to: f64) -> &mut Self {
        // Pieces this short are true to a millionth, and their ends nearly bound them.
        let pieces = ((to - from).abs() / (FRAC_PI_2 / 4.0)).ceil().max(1.0);
        let turn = (to - from) / pieces;
        let handle = 4.0 / 3.0 * (turn / 4.0).tan() * radius;
        let at = |aside: f64, angle: f64| centre + point(aside, -radius).turned(angle);
        for piece in 0..pieces as usize {
            let (from, to) = (from + piece as f64 * turn, from + (piece + 1) as f64 * turn);
            self.0.push(Step::Curve([at(handle, from), at(-handle, to), at(0.0, to)]));
        }
        self
    }

    pub fn disc(&mut self, centre: Point, radius: f64) {
        const HANDLE: f64 = 0.5523;
        self.start(centre + point(0.0, -radius));
        for quarter in [0.0, 0.25, 0.5, 0.75] {
            let corner = [point(HANDLE, -1.0), point(1.0, -HANDLE), point(1.0, 0.0)];
            let placed =
                |it: Point| centre + point(it.x * radius, it.y * radius).turned(quarter * TAU);
            self.0.push(Step::Curve(corner.map(placed)));
        }
    }

    pub fn rectangle(&mut self, low: Point, high: Point) {
        self.start(low).line(point(high.x, low.y)).line(high).line(point(low.x, high.y));
    }
}

/// What a path is drawn with. Later kinds lie on top of earlier ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Pen {
    /// Filled, behind the branches.
    Area(Colour),
    /// Dots that lead the eye from a tip to its name.
    Leader,
    Line(Colour),
    /// Filled, in front of the branches.
    Spot(Colour),
}

/// How a file format is to draw a [`Pen`].
pub(super) enum Ink {
    Fill(Colour),
    /// With the lengths of a dash and a gap, unless it is solid.
    Stroke {
        colour: Colour,
        width: f64,
        dashes: Option<[f64; 2]>,
    },
}

/// The part of a text that lies at its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Anchor {
    Start,
    Middle,
    End,
}

impl Anchor {
    /// The share of the text that comes before its place.
    pub fn share(self) -> f64 {
        match self {
            Self::Start => 0.0,
            Self::Middle => 0.5,
            Self::End => 1.0,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Text {
    pub label: Label,
    /// Half-way up its letters.
    pub at: Point,
    pub anchor: Anchor,
    /// Clockwise from level.
    pub angle: f64,
    pub size: f64,
    pub colour: Colour,
    /// Its [room](font::room) at a size of 1.
    room: f64,
}

impl Text {
    /// The height of a line, for its size.
    pub const HEIGHT: f64 = 1.2;

    /// A level text that starts at the origin.
    pub fn new(label: Label, size: f64, colour: Colour) -> Self {
        let room = font::room(&label);
        Self { label, at: Point::default(), anchor: Anchor::Start, angle: 0.0, size, colour, room }
    }

    pub fn placed(self, at: Point, anchor: Anchor) -> Self {
        Self { at, anchor, ..self }
    }

    pub fn width(&self) -> f64 {
        self.room * self.size
    }

    /// Its place, moved down to where the letters stand.
    pub fn baseline(&self) -> Point {
        self.at + point(0.0, 0.34 * self.size).turned(self.angle)
    }

    pub fn corners(&self) -> [Point; 4] {
        let (left, half) = (-self.anchor.share() * self.width(), Self::HEIGHT / 2.0 * self.size);
        let right = left + self.width();
        [(left, -half), (right, -half), (right, half), (left, half)]
            .map(|(x, y)| self.at + point(x, y).turned(self.angle))
    }
}

#[derive(Default)]
pub(super) struct Sheet {
    paths: BTreeMap<Pen, Path>,
    pub texts: Vec<Text>,
    /// The width of a branch.
    pub line: f64,
    /// The far corner of the page, once there is one.
    pub size: Point,
    pub warnings: Vec<String>,
}

impl Sheet {
    pub fn path(&mut self, pen: Pen) -> &mut Path {
        self.paths.entry(pen).or_default()
    }

    /// The paths from back to front.
    pub fn inked(&self) -> impl Iterator<Item = (Ink, &Path)> {
        let ink = |pen: Pen| match pen {
            Pen::Area(colour) | Pen::Spot(colour) => Ink::Fill(colour),
            Pen::Line(colour) => Ink::Stroke { colour, width: self.line, dashes: None },
            Pen::Leader => Ink::Stroke {
                colour: Colour(0x9aa3ad),
                width: 0.6 * self.line,
                dashes: Some([self.line, 2.0 * self.line]),
            },
        };
        self.paths.iter().map(move |(&pen, path)| (ink(pen), path))
    }

    pub fn bounds(&self) -> Bounds {
        let ends = self.paths.values().flat_map(|path| &path.0).map(|step| match *step {
            Step::Move(end) | Step::Line(end) | Step::Curve([.., end]) => end,
        });
        Bounds::around(ends.chain(self.texts.iter().flat_map(Text::corners)))
    }

    /// Takes over all that is on another sheet, moved by `offset`.
    pub fn paste(&mut self, other: Self, offset: Point) {
        for (pen, mut path) in other.paths {
            path.0.iter_mut().flat_map(Step::points).for_each(|it| *it = *it + offset);
            self.path(pen).0.extend(path.0);
        }
        self.texts
            .extend(other.texts.into_iter().map(|text| Text { at: text.at + offset, ..text }));
        self.warnings.extend(other.warnings);
    }
}
