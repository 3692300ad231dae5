//! What stands below the tree: the scale bar and the keys.

use copep_model::style::SupportMarks;

use super::sheet::{Anchor, Pen, Sheet, Text, point};
use super::tree::SUPPORT_DOT;
use crate::Figure;
use crate::colours::{Colour, Key, Marks, Ramp};
use crate::label::Label;

// These are for a font size of 1.
const LINE: f64 = 1.3;
const SWATCH: f64 = 0.85;
const BETWEEN_BLOCKS: f64 = 1.8;
const RAMP: f64 = 9.0;

/// The legend at one font size, for a page of one width.
pub(super) struct Legend<'a> {
    pub figure: &'a Figure<'a>,
    pub em: f64,
    pub width: f64,
}

impl Legend<'_> {
    /// `scale` is the points to a branch length of 1.
    pub fn draw(&self, scale: f64) -> Sheet {
        let mut sheet = Sheet::default();
        let marks = [self.scale_bar(scale), self.support_dot()].into_iter().flatten();
        let top = self.flow(&mut sheet, marks, 0.0);
        let keys = self
            .figure
            .keys
            .iter()
            .filter(|key| !key.entries().is_empty())
            .map(|key| self.key(key));
        self.flow(&mut sheet, keys, top);
        sheet
    }

    /// Sets blocks side by side in as many rows as they need, and gives where the next may start.
    fn flow(&self, sheet: &mut Sheet, blocks: impl Iterator<Item = Sheet>, top: f64) -> f64 {
        let (mut at, mut next) = (point(0.0, top), top);
        for block in blocks {
            let bounds = block.bounds();
            if at.x > 0.0 && at.x + bounds.width() > self.width {
                at = point(0.0, next);
            }
            sheet.paste(block, point(at.x - bounds.low.x, at.y - bounds.low.y));
            at.x += bounds.width() + BETWEEN_BLOCKS * self.em;
            next = next.max(at.y + bounds.height() + 0.7 * self.em);
        }
        next
    }

    /// A text, cut where it would be wider than `room`.
    fn text(&self, label: Label, colour: Colour, room: f64) -> Text {
        let cuts = (4..=label.text().chars().count().max(4)).rev().map(|most| label.cut(most));
        let mut texts = cuts.map(|label| Text::new(label, self.em, colour));
        texts.find(|text| text.width() <= room).unwrap_or(Text::new(label.cut(4), self.em, colour))
    }

    fn scale_bar(&self, scale: f64) -> Option<Sheet> {
        let layout = Some(&self.figure.layout).filter(|layout| layout.to_scale)?;
        let (length, label) = self.figure.scale_bar(layout.extent / 3.0);
        let (end, tick) = ((length * scale).min(self.width), 0.25 * self.em);
        let mut sheet = Sheet::default();
        let path = sheet.path(Pen::Line(Colour::INK));
        path.start(point(0.0, 0.0)).line(point(end, 0.0));
        for x in [0.0, end] {
            path.start(point(x, -tick)).line(point(x, tick));
        }
        let text = self.text(Label::plain(&label), Colour::INK, self.width);
        let beside = end + 0.5 * self.em;
        let at = if beside + text.width() <= self.width {
            point(beside, 0.0)
        } else {
            point(0.0, self.em)
        };
        sheet.texts.push(text.placed(at, Anchor::Start));
        // One SNP may be longer than the page, in a tree that has less than that.
        (length * scale <= self.width).then_some(sheet)
    }

    fn support_dot(&self) -> Option<Sheet> {
        let (marks, least) = self.figure.style.support();
        let any = self.figure.tree().preorder().any(|node| self.figure.support(node).is_some());
        (marks == SupportMarks::Dots && any).then(|| {
            let mut sheet = Sheet::default();
            sheet.path(Pen::Spot(Colour::INK)).disc(point(0.0, 0.0), SUPPORT_DOT * self.em);
            let label = Label::plain(&format!("support ≥ {least}%"));
            let text = self.text(label, Colour::INK, self.width - self.em);
            sheet.texts.push(text.placed(point(0.6 * self.em, 0.0), Anchor::Start));
            sheet
        })
    }

    fn key(&self, key: &Key) -> Sheet {
        let mut sheet = Sheet::default();
        sheet.texts.push(self.text(Label::plain(&key.title), Colour::FAINT, self.width));
        match &key.marks {
            Marks::Swatches(swatches) => self.swatches(&mut sheet, swatches),
            Marks::Ramp { ramp, low, high } => self.ramp(&mut sheet, *ramp, [low, high]),
        }
        sheet
    }

    /// In columns of three, or of more if the page is too narrow for that.
    fn swatches(&self, sheet: &mut Sheet, swatches: &[(String, Colour)]) {
        let (indent, gap) = ((SWATCH + 0.4) * self.em, self.em);
        let entry = |(label, colour): &(String, Colour)| {
            (self.text(self.figure.label(label), Colour::INK, self.width - indent), *colour)
        };
        let entries = Vec::from_iter(swatches.iter().map(entry));
        let width = |column: &[(Text, Colour)]| {
            indent + column.iter().map(|(text, _)| text.width()).fold(0.0, f64::max) + gap
        };
        let fits = |rows: &usize| entries.chunks(*rows).map(width).sum::<f64>() - gap <= self.width;
        let rows = (3..entries.len()).find(fits).unwrap_or(entries.len().max(1));

        let (mut x, half) = (0.0, SWATCH * self.em / 2.0);
        for column in entries.chunks(rows) {
            for (row, (text, colour)) in column.iter().enumerate() {
                let y = (row + 1) as f64 * LINE * self.em;
                sheet
                    .path(Pen::Area(*colour))
                    .rectangle(point(x, y - half), point(x + 2.0 * half, y + half));
                sheet.texts.push(text.clone().placed(point(x + indent, y), Anchor::Start));
            }
            x += width(column);
        }
    }

    fn ramp(&self, sheet: &mut Sheet, ramp: Ramp, ends: [&String; 2]) {
        let [low, high] =
            ends.map(|it| self.text(Label::plain(it), Colour::INK, (self.width - self.em) / 2.0));
        let length = (RAMP * self.em).min(self.width).max(low.width() + self.em + high.width());
        let (y, half) = (LINE * self.em, SWATCH * self.em / 2.0);
        for shade in 0..Ramp::SHADES {
            let colour = ramp.at(f64::from(shade) / f64::from(Ramp::SHADES - 1));
            let x = |steps: f64| {
                length * ((f64::from(shade) + steps) / f64::from(Ramp::SHADES)).clamp(0.0, 1.0)
            };
            // Each overlaps its neighbours, or a viewer would show hairlines between them.
            sheet
                .path(Pen::Area(colour))
                .rectangle(point(x(-0.5), y - half), point(x(1.5), y + half));
        }
        sheet.texts.push(low.placed(point(0.0, 2.0 * y), Anchor::Start));
        sheet.texts.push(high.placed(point(length, 2.0 * y), Anchor::End));
    }
}
