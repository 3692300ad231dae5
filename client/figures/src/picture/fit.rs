//! Chooses the sizes at which a figure fills its page.
//!
//! Where room is short, the font shrinks first, unless the style sets it. Then the longest names
//! lose their middles, and then the names go. Only after that does the page grow.

use copep_model::style::{Between, Length};
use copep_model::words::counted;

use super::legend::Legend;
use super::rows::{Rows, Tip};
use super::sheet::{Sheet, Text, point};
use super::tree::{Drawing, Lettering, is_circular};
use crate::Figure;
use crate::colours::Colour;

/// The font size on a page of any size.
const FREE_SIZE: f64 = 9.0;
/// The font sizes on a page of a given size: the range that journals ask for.
const PRINT_SIZES: [f64; 5] = [7.0, 6.5, 6.0, 5.5, 5.0];
/// The lengths that names may be cut to.
const CUTS: [usize; 7] = [60, 48, 40, 34, 28, 22, 16];
/// From row to row where there is room, for a font size of 1.
const PITCH: f64 = 1.3;
/// The height of a tree without names, if nothing else sets it.
const USUAL_HEIGHT: f64 = 560.0;
const MARGIN: f64 = 3.0;

/// One way to letter the tips.
#[derive(Clone, Copy)]
struct Attempt {
    em: f64,
    /// The most letters of a name; none if names are left out.
    letters: Option<usize>,
}

struct Fitter<'a> {
    figure: &'a Figure<'a>,
    rows: Rows,
    /// The room within the margins.
    width: Option<f64>,
    height: Option<f64>,
}

pub(super) fn page(figure: &Figure<'_>) -> Sheet {
    let within = |length: Length| length.points() - 2.0 * MARGIN;
    let (width, height) = (figure.style.width.map(within), figure.style.height.map(within));
    let mut fitter = Fitter { figure, rows: Rows::of(figure), width, height };
    let attempts = fitter.attempts();
    if let Some(sheet) = attempts.iter().find_map(|&attempt| fitter.fill(attempt)) {
        return sheet;
    }
    (fitter.width, fitter.height) = (None, None);
    let mut sheet = fitter.fill(attempts[0]).expect("anything fits a page of any size");
    sheet.warnings.push("the figure cannot fit a page that small, so it is larger".into());
    sheet
}

impl Fitter<'_> {
    /// The best first.
    fn attempts(&self) -> Vec<Attempt> {
        let style = &self.figure.style;
        let sizes = match style.font_size.map(Between::get) {
            Some(size) => vec![size],
            None if self.width.or(self.height).is_some() => PRINT_SIZES.into(),
            None => vec![FREE_SIZE],
        };
        let all = |letters| sizes.iter().map(move |&em| Attempt { em, letters });
        let cut =
            CUTS.map(|letters| Attempt { em: sizes[sizes.len() - 1], letters: Some(letters) });
        let named = all(Some(usize::MAX))
            .chain(cut)
            .filter(|it| style.hide_names != Some(true) && self.rows.count() * it.em < self.edge());
        named.chain(all(None)).collect()
    }

    /// A length that the row of names cannot exceed on this page.
    fn edge(&self) -> f64 {
        let [width, height] = [self.width, self.height].map(|it| it.unwrap_or(f64::INFINITY));
        if is_circular(self.figure) { std::f64::consts::PI * width.min(height) } else { height }
    }

    fn lettering(&self, Attempt { em, letters }: Attempt) -> Lettering {
        let name = |tip: &Tip| {
            let colour = self.figure.colours[tip.node].map_or(Colour::INK, Colour::legible);
            Some(Text::new(tip.label.cut(letters?), em, colour))
        };
        Lettering { em, names: self.rows.tips.iter().map_while(name).collect() }
    }

    /// The page with the tree as large as it can be, unless that is too small to read.
    fn fill(&self, attempt: Attempt) -> Option<Sheet> {
        let lettering = self.lettering(attempt);
        let pitch = self.pitch(&lettering)?;
        let drawing = |span: f64| Drawing::new(self.figure, &self.rows, &lettering, span, pitch);
        let fits = |span: f64| {
            let page = self.assemble(&drawing(span), attempt.em);
            let within = |size: f64, room: Option<f64>| {
                room.is_none_or(|it| size <= it + 2.0 * MARGIN + 1e-6)
            };
            within(page.size.x, self.width) && within(page.size.y, self.height)
        };

        let circular = is_circular(self.figure);
        let natural =
            (52.0 * self.rows.count().sqrt()).clamp(270.0, 675.0) * attempt.em / FREE_SIZE;
        let [mut least, most] = match (circular, self.width.or(self.height.filter(|_| circular))) {
            (false, None) => [natural; 2],
            (true, None) => [natural / 2.5; 2],
            (false, Some(room)) => [0.3 * room, room],
            (true, Some(room)) => [0.17 * room, 0.6 * room],
        };
        let bounded = least < most;
        if circular && !drawing(least).names_fit() {
            let ample = least + self.rows.count() * attempt.em;
            least = last_where(ample, least, |span| drawing(span).names_fit());
        }
        if !drawing(least).names_fit() || !fits(least) {
            return None;
        }
        let span = if bounded { last_where(least, most.max(least), fits) } else { least };
        let mut page = self.assemble(&drawing(span), attempt.em);
        page.warnings.extend(self.losses(attempt));
        Some(page)
    }

    /// The distance between the rows of a rectangular tree.
    fn pitch(&self, lettering: &Lettering) -> Option<f64> {
        let (rows, roomy) = (self.rows.count(), PITCH * lettering.em);
        match self.height.filter(|_| !is_circular(self.figure)) {
            None if lettering.names.is_empty() => Some(roomy.min(USUAL_HEIGHT / rows)),
            None => Some(roomy),
            Some(height) => {
                // Titles and the legend take as much at any pitch, but for a line to spare.
                let span = self.width.unwrap_or(USUAL_HEIGHT) / 2.0;
                let trial = Drawing::new(self.figure, &self.rows, lettering, span, roomy);
                let rest = self.assemble(&trial, lettering.em).size.y - 2.0 * MARGIN - rows * roomy;
                Some(((height - rest - 2.0 * lettering.em) / rows).min(1.5 * roomy))
                    .filter(|&it| it > 0.0)
            }
        }
    }

    /// The tree above its legend. The page is never narrower than asked, but may be wider.
    fn assemble(&self, drawing: &Drawing<'_>, em: f64) -> Sheet {
        let tree = drawing.draw();
        let bounds = tree.bounds();
        let room = self.width.unwrap_or(bounds.width().max(30.0 * em));
        let legend = Legend { figure: self.figure, em, width: room }.draw(drawing.scale());
        let below = legend.bounds();
        let width = bounds.width().max(below.width()).max(self.width.unwrap_or(0.0));
        let indent = if is_circular(self.figure) { (width - bounds.width()) / 2.0 } else { 0.0 };
        let top = MARGIN + bounds.height() + if below.height() > 0.0 { 0.7 * em } else { 0.0 };

        let mut page = Sheet::default();
        page.line = tree.line;
        page.size = point(width + 2.0 * MARGIN, top + below.height() + MARGIN);
        page.paste(tree, point(MARGIN + indent - bounds.low.x, MARGIN - bounds.low.y));
        page.paste(legend, point(MARGIN, top));
        page
    }

    fn losses(&self, Attempt { letters, .. }: Attempt) -> Option<String> {
        const CURE: &str = "try a larger page, a smaller --font-size, --collapse or --subtree";
        let Some(letters) = letters else {
            let wanted = self.figure.style.hide_names != Some(true);
            return wanted.then(|| format!("there is no room for the names: {CURE}"));
        };
        let cut =
            self.rows.tips.iter().filter(|tip| tip.label.text().chars().count() > letters).count();
        (cut > 0)
            .then(|| format!("{} had to be cut to {letters} letters: {CURE}", counted(cut, "name")))
    }
}

/// The last value on the way from `good` to `bad` at which a test holds, to within a thousandth.
fn last_where(mut good: f64, mut bad: f64, holds: impl Fn(f64) -> bool) -> f64 {
    while (good - bad).abs() > 1e-3 * good {
        let middle = (good + bad) / 2.0;
        *(if holds(middle) { &mut good } else { &mut bad }) = middle;
    }
    good
}
