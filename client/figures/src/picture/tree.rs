//! Draws a tree and all that lines up with its leaves, at given sizes.

use std::cmp::Reverse;
use std::f64::consts::TAU;

use copep_model::style::{Layout, SupportMarks};
use copep_model::words::counted;

use super::frame::Frame;
use super::rows::{Rows, Tip};
use super::sheet::{Anchor, Bounds, Pen, Sheet, Text};
use crate::Figure;
use crate::colours::Colour;
use crate::label::Label;

// These are for a font size of 1.
/// From a branch to its label.
const GAP: f64 = 0.35;
const STRIP: f64 = 1.25;
const BETWEEN_STRIPS: f64 = 0.25;
const SUPPORT_SIZE: f64 = 0.78;
/// The branch that leads to the root.
const STEM: f64 = 0.5;
pub(super) const SUPPORT_DOT: f64 = 0.22;

/// What is written at each tip, at one font size.
pub(super) struct Lettering {
    /// The font size.
    pub em: f64,
    /// One for each tip, or none.
    pub names: Vec<Text>,
}

/// A tree at one size.
pub(super) struct Drawing<'a> {
    figure: &'a Figure<'a>,
    rows: &'a Rows,
    names: &'a [Text],
    em: f64,
    frame: Frame,
    /// From the root to the deepest leaf.
    span: f64,
}

pub(super) fn is_circular(figure: &Figure<'_>) -> bool {
    figure.style.layout == Some(Layout::Circular)
}

impl<'a> Drawing<'a> {
    /// `pitch` is that of a rectangular tree; a circle's follows from its size.
    pub fn new(
        figure: &'a Figure<'a>,
        rows: &'a Rows,
        Lettering { em, names }: &'a Lettering,
        span: f64,
        pitch: f64,
    ) -> Self {
        let mut drawing =
            Self { figure, rows, names, em: *em, frame: Frame::Rectangular { pitch }, span };
        if is_circular(figure) {
            // The circle stays open for the strips' titles.
            let titles = drawing.titles().map(|title| title.width() + em).fold(0.0, f64::max);
            let opening = titles.atan2(span).max(TAU / 60.0);
            drawing.frame = Frame::Circular { turn: (TAU - opening) / rows.count() };
        }
        drawing
    }

    /// Whether the names have room, one beside the next.
    pub fn names_fit(&self) -> bool {
        let strips: f64 = self.figure.strips.iter().map(|it| self.strip_step(it.joined)).sum();
        self.names.is_empty()
            || self.frame.pitch(self.span + strips) >= Text::HEIGHT * self.em - 1e-9
    }

    pub fn draw(&self) -> Sheet {
        let pitch = self.frame.pitch(self.span);
        let mut sheet = Sheet::default();
        sheet.line = (0.085 * self.em).min(pitch / 2.0).max(0.15);
        let row = self.branches(&mut sheet);
        let ends = self.support(&mut sheet, &row);
        let edge = if is_circular(self.figure) {
            let ring = ends.iter().copied().fold(self.span, f64::max);
            self.leaders(&mut sheet, &ends, ring);
            let ring = self.strips(&mut sheet, ring);
            self.write_names(&mut sheet, &vec![ring; ends.len()]).into_iter().fold(ring, f64::max)
        } else {
            let starts = match self.figure.style.align_tips == Some(true) && !self.names.is_empty()
            {
                true => vec![self.lead_to_furthest(&mut sheet, &ends); ends.len()],
                false => ends,
            };
            let ends = self.write_names(&mut sheet, &starts);
            let edge = match self.figure.strips.is_empty() {
                true => ends.into_iter().fold(0.0, f64::max),
                false => self.lead_to_furthest(&mut sheet, &ends),
            };
            self.strips(&mut sheet, edge)
        };
        self.clade_labels(&mut sheet, edge);
        sheet
    }

    /// The points to a branch length of 1.
    pub fn scale(&self) -> f64 {
        self.span * (1.0 - self.hub()) / self.figure.layout.extent
    }

    /// The share of a circle's radius that is left empty, so that the first forks can be seen.
    fn hub(&self) -> f64 {
        if is_circular(self.figure) { 0.06 } else { 0.0 }
    }

    fn out(&self, depth: f64) -> f64 {
        self.hub() * self.span + depth * self.scale()
    }

    /// Where the branch above a node starts and ends.
    fn branch(&self, node: usize) -> [f64; 2] {
        let out = |node: usize| self.out(self.figure.layout.depth[node]);
        let stem = if is_circular(self.figure) { 0.0 } else { -STEM * self.em };
        [self.figure.tree().nodes()[node].parent.map_or(stem, out), out(node)]
    }

    /// The number to write at a node.
    fn number(&self, node: usize) -> Option<Text> {
        let support = self.figure.support(node)?;
        let text =
            || Text::new(Label::plain(&support.to_string()), SUPPORT_SIZE * self.em, Colour::FAINT);
        (self.figure.style.support().0 == SupportMarks::Numbers).then(text)
    }

    fn fits_on_branch(&self, node: usize, number: &Text) -> bool {
        let [start, end] = self.branch(node);
        number.width() + GAP * self.em < end - start
    }

    /// Draws the branches, and gives each node's row.
    fn branches(&self, sheet: &mut Sheet) -> Vec<f64> {
        let (figure, frame) = (self.figure, self.frame);
        let mut row = vec![0.0; figure.tree().nodes().len()];
        for &node in self.rows.shown.iter().rev() {
            let path =
                sheet.path(Pen::Line(figure.colours[node].map_or(Colour::INK, Colour::legible)));
            let [start, end] = self.branch(node);
            if self.rows.tip_of(figure, node).is_some() {
                row[node] = self.rows.middle(figure, node);
            } else {
                let children = figure.tree().children(node).iter().map(|&child| row[child]);
                let first = children.clone().fold(f64::INFINITY, f64::min);
                let last = children.fold(0.0, f64::max);
                frame.across(path.start(frame.point(end, first)), end, first, last);
                // A number that has no room on its branch stands beyond the fork, on the seam.
                let beyond = self.number(node).is_some_and(|it| !self.fits_on_branch(node, &it));
                row[node] = match beyond && !is_circular(figure) {
                    true => self.rows.seam(figure, node).0,
                    false => (first + last) / 2.0,
                };
            }
            path.start(frame.point(start, row[node])).line(frame.point(end, row[node]));
        }
        self.rows.tips.iter().for_each(|tip| self.tip(sheet, tip));
        row
    }

    /// The radius of the dot that gives a leaf's colour.
    fn tip_dot(&self, tip: &Tip) -> f64 {
        let coloured =
            self.figure.colours[tip.node].is_some() && self.figure.tree().is_leaf(tip.node);
        let radius = (0.5 * self.frame.pitch(self.span)).clamp(0.12 * self.em, 0.27 * self.em);
        if coloured { radius } else { 0.0 }
    }

    fn tip(&self, sheet: &mut Sheet, tip: &Tip) {
        let (figure, frame) = (self.figure, self.frame);
        let at = frame.point(self.branch(tip.node)[1], self.rows.middle(figure, tip.node));
        let colour = figure.colours[tip.node];
        if !figure.tree().is_leaf(tip.node) {
            let ([first, last], base) = (self.rows.ends(figure, tip.node), self.out(tip.reach));
            let fill = colour.unwrap_or(Colour::FAINT).towards(Colour::WHITE, 0.55);
            for pen in [Pen::Area(fill), Pen::Line(colour.map_or(Colour::INK, Colour::legible))] {
                let path = sheet.path(pen).start(at).line(frame.point(base, first + 0.2));
                frame.across(path, base, first + 0.2, last - 0.2);
                path.line(at);
            }
        } else if let Some(colour) = colour {
            sheet.path(Pen::Spot(colour)).disc(at, self.tip_dot(tip));
        }
    }

    /// Marks support, and gives how far out each tip ends, with any number that stands beside it.
    fn support(&self, sheet: &mut Sheet, row: &[f64]) -> Vec<f64> {
        let (figure, frame, em) = (self.figure, self.frame, self.em);
        let mut ends =
            Vec::from_iter(self.rows.tips.iter().map(|it| self.out(it.reach) + self.tip_dot(it)));
        let mut nodes = self.rows.shown.clone();
        nodes.retain(|&node| figure.support(node).is_some());
        // Where numbers compete for room, the larger clade has it.
        nodes.sort_by_key(|&node| Reverse(figure.layout.span[node].len()));
        let roomy = !is_circular(figure) && frame.pitch(0.0) >= Text::HEIGHT * em - 1e-9;
        let (mut taken, mut crowded_out) = (Vec::<Bounds>::new(), 0);

        for node in nodes {
            let [start, end] = self.branch(node);
            let Some(number) = self.number(node) else {
                let radius = (0.45 * frame.pitch(self.span)).clamp(0.1 * em, SUPPORT_DOT * em);
                sheet.path(Pen::Spot(Colour::INK)).disc(frame.point(end, row[node]), radius);
                continue;
            };
            if !roomy {
                let middle = ((start + end) / 2.0).min(self.span - number.width());
                let number = number.placed(frame.point(middle, row[node]), Anchor::Middle);
                let bounds = Bounds::around(number.corners());
                if taken.iter().any(|other| other.overlaps(bounds)) {
                    crowded_out += 1;
                    continue;
                }
                sheet.path(Pen::Spot(Colour::WHITE)).rectangle(bounds.low, bounds.high);
                taken.push(bounds);
                sheet.texts.push(number);
            } else if self.fits_on_branch(node, &number) {
                let at =
                    frame.point(end - GAP * em / 2.0, row[node] - 0.42 * em / frame.pitch(0.0));
                sheet.texts.push(number.placed(at, Anchor::End));
            } else if let Some(wedge) = self.rows.tip_of(figure, node) {
                let left = ends[wedge] + GAP * em / 2.0;
                ends[wedge] = left + number.width();
                sheet.texts.push(frame.along(number, left, row[node]));
            } else {
                let left = end + GAP * em / 2.0;
                for tip in self.rows.seam(figure, node).1 {
                    ends[tip] = ends[tip].max(left + number.width() - GAP * em / 2.0);
                }
                sheet.texts.push(frame.along(number, left, row[node]));
            }
        }
        if crowded_out > 0 {
            sheet.warnings.push(format!(
                "there is no room for {}: try --show-support dots, or --min-support",
                counted(crowded_out, "support value")
            ));
        }
        ends
    }

    /// Joins each tip's end to a line that lies this far out.
    fn leaders(&self, sheet: &mut Sheet, ends: &[f64], line: f64) {
        let wanted = !(self.names.is_empty() && self.figure.strips.is_empty());
        // In a dense tree they would merge into grey.
        if !wanted || self.frame.pitch(line) < 0.4 * self.em {
            return;
        }
        let gap = GAP * self.em;
        for (tip, end) in
            self.rows.tips.iter().zip(ends).filter(|(_, end)| **end + 2.0 * gap < line)
        {
            let at = |out: f64| self.frame.point(out, self.rows.middle(self.figure, tip.node));
            sheet.path(Pen::Leader).start(at(end + gap)).line(at(line));
        }
    }

    fn lead_to_furthest(&self, sheet: &mut Sheet, ends: &[f64]) -> f64 {
        let furthest = ends.iter().copied().fold(0.0, f64::max);
        self.leaders(sheet, ends, furthest);
        furthest
    }

    /// Writes each name beyond its start, and gives where each ends.
    fn write_names(&self, sheet: &mut Sheet, starts: &[f64]) -> Vec<f64> {
        let mut ends = starts.to_vec();
        for ((tip, name), end) in self.rows.tips.iter().zip(self.names).zip(&mut ends) {
            let (start, row) = (*end + GAP * self.em, self.rows.middle(self.figure, tip.node));
            sheet.texts.push(self.frame.along(name.clone(), start, row));
            *end = start + name.width();
        }
        ends
    }

    fn titles(&self) -> impl Iterator<Item = Text> {
        self.figure
            .strips
            .iter()
            .map(|strip| Text::new(Label::plain(&strip.title).cut(30), self.em, Colour::FAINT))
    }

    fn strip_step(&self, joined: bool) -> f64 {
        self.em * if joined { STRIP } else { BETWEEN_STRIPS + STRIP }
    }

    /// Draws the strips from `edge` outwards, and gives where they end.
    fn strips(&self, sheet: &mut Sheet, mut edge: f64) -> f64 {
        for (strip, title) in self.figure.strips.iter().zip(self.titles()) {
            edge += self.strip_step(strip.joined);
            let near = edge - STRIP * self.em;
            for (colour, rows) in self.rows.runs(self.figure, &strip.colours) {
                self.frame.cell(sheet.path(Pen::Area(colour)), [near, edge], rows);
            }
            sheet.texts.push(self.frame.before(title, (near + edge) / 2.0));
        }
        edge
    }

    /// Draws a bar and a label for each clade. Those that hold others lie further out.
    fn clade_labels(&self, sheet: &mut Sheet, mut edge: f64) {
        let (figure, frame, em) = (self.figure, self.frame, self.em);
        let mut waiting = Vec::from_iter(&figure.labelled);
        waiting.sort_by_key(|clade| figure.layout.span[clade.node].len());
        while !waiting.is_empty() {
            // The rows of each bar of this tier, and of its label.
            let mut taken: Vec<[f64; 2]> = Vec::new();
            let (bar, mut widest) = ([edge + 0.6 * em, edge + 0.78 * em], 0.0f64);
            let half_line = Text::HEIGHT * em / frame.pitch(bar[1]) / 2.0 - 1e-9;
            waiting.retain(|clade| {
                let [first, last] = self.rows.ends(figure, clade.node);
                let middle = (first + last) / 2.0;
                let needs = [first.min(middle - half_line), last.max(middle + half_line)];
                if taken
                    .iter()
                    .any(|other| other[0] < needs[1] - 1e-9 && needs[0] < other[1] - 1e-9)
                {
                    return true;
                }
                taken.push(needs);
                let colour = figure.colours[clade.node].map_or(Colour::INK, Colour::legible);
                let inset = ((last - first) / 4.0).min(0.15);
                frame.cell(sheet.path(Pen::Area(colour)), bar, [first + inset, last - inset]);
                if let Some(label) = &clade.label {
                    let text = Text::new(figure.label(label), em, colour);
                    widest = widest.max(text.width());
                    sheet.texts.push(frame.along(text, bar[1] + GAP * em, middle));
                }
                false
            });
            edge = bar[1] + GAP * em + widest;
        }
    }
}
