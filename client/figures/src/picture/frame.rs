//! From a distance out from the root and a row, to a place on the sheet. All that differs between
//! a rectangular and a circular tree is here.

use std::f64::consts::{FRAC_PI_2, PI};

use super::sheet::{Anchor, Path, Point, Text, point};

#[derive(Clone, Copy, Debug)]
pub(super) enum Frame {
    /// Rows go down, this far apart.
    Rectangular { pitch: f64 },
    /// Rows go clockwise from the top, this angle apart.
    Circular { turn: f64 },
}

impl Frame {
    pub fn point(self, out: f64, row: f64) -> Point {
        match self {
            Self::Rectangular { pitch } => point(out, row * pitch),
            Self::Circular { turn } => point(0.0, -out).turned(row * turn),
        }
    }

    /// The distance from row to row, this far out.
    pub fn pitch(self, out: f64) -> f64 {
        match self {
            Self::Rectangular { pitch } => pitch,
            Self::Circular { turn } => out * turn,
        }
    }

    /// Goes on from one row to another, staying as far out.
    pub fn across(self, path: &mut Path, out: f64, from: f64, to: f64) {
        match self {
            Self::Rectangular { .. } => path.line(self.point(out, to)),
            Self::Circular { turn } => path.arc(Point::default(), out, from * turn, to * turn),
        };
    }

    /// The outline of the area between two distances and two rows.
    pub fn cell(self, path: &mut Path, [near, far]: [f64; 2], [first, last]: [f64; 2]) {
        self.across(path.start(self.point(near, first)), near, first, last);
        self.across(path.line(self.point(far, last)), far, last, first);
    }

    /// Sets a text along a row, from `out` outwards, and never upside down.
    pub fn along(self, text: Text, out: f64, row: f64) -> Text {
        let (anchor, angle) = match self {
            Self::Rectangular { .. } => (Anchor::Start, 0.0),
            Self::Circular { turn } if row * turn <= PI => (Anchor::Start, row * turn - FRAC_PI_2),
            Self::Circular { turn } => (Anchor::End, row * turn + FRAC_PI_2),
        };
        let mut text = text.placed(self.point(out, row), anchor);
        text.angle = angle;
        text
    }

    /// Sets a text before the first row, at right angles to it.
    pub fn before(self, text: Text, out: f64) -> Text {
        let gap = 0.4 * text.size;
        match self {
            Self::Rectangular { .. } => {
                let mut text = text.placed(point(out, -gap), Anchor::Start);
                text.angle = -FRAC_PI_2;
                text
            }
            Self::Circular { .. } => text.placed(point(-gap, -out), Anchor::End),
        }
    }
}
