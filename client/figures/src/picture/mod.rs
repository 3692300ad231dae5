//! A figure set on a page.
//!
//! `fit` chooses the sizes, `tree` and `legend` draw with them on a `sheet` of shapes and texts,
//! and each file format is written from that sheet. Lengths are in points.

mod fit;
mod font;
mod frame;
mod legend;
mod pdf;
mod png;
mod rows;
mod sheet;
mod svg;
#[cfg(test)]
mod tests;
mod tree;

use copep_model::style::{Between, Length};
pub use pdf::PdfError;
pub use png::PngError;
use sheet::Sheet;

use crate::Figure;

/// A figure on a page, on which no text overlaps another or runs off the edge.
pub struct Picture {
    sheet: Sheet,
    leaves: usize,
    /// That of a PNG, where the style sets it.
    dpi: Option<f64>,
}

impl Figure<'_> {
    /// Sets the figure on a page of the style's size, or else on one as large as it needs.
    #[doc(hidden)]
    pub fn picture(&self) -> Picture {
        const SCREEN_DPI: f64 = 96.0;
        let in_pixels = self.style.width.is_some_and(Length::is_in_pixels);
        let dpi = self.style.dpi.map(Between::get).or(in_pixels.then_some(SCREEN_DPI));
        let mut sheet = fit::page(self);
        sheet.warnings.extend_from_slice(&self.warnings);
        Picture { sheet, leaves: self.tree().taxa(), dpi }
    }

    /// The [picture](Self::picture) as an SVG document.
    pub fn svg(&self) -> String {
        self.picture().svg()
    }

    /// The [picture](Self::picture) as a PNG file.
    pub fn png(&self) -> Result<Vec<u8>, PngError> {
        self.picture().png()
    }
}

impl Picture {
    /// What had to give way for the rest to fit, or may not be shown as it was meant.
    pub fn warnings(&self) -> &[String] {
        &self.sheet.warnings
    }

    /// The letters that PNG and PDF show as boxes, since their font lacks them.
    pub fn missing_letters(&self) -> String {
        let runs = self.sheet.texts.iter().flat_map(|text| &text.label.0);
        let missing = runs.flat_map(|run| {
            run.text.chars().filter(|&it| font::Face::of(run.italic).glyph(it).is_none())
        });
        std::collections::BTreeSet::from_iter(missing).into_iter().collect()
    }

    /// An SVG document, whose text an editor can change.
    pub fn svg(&self) -> String {
        svg::write(&self.sheet)
    }

    /// A PNG file: at 300 dots to the inch unless the style says, or fewer if that is too large.
    pub fn png(&self) -> Result<Vec<u8>, PngError> {
        png::write(&self.sheet, self.dpi, self.leaves)
    }

    /// A PDF file of one page, with its font inside it.
    pub fn pdf(&self) -> Result<Vec<u8>, PdfError> {
        pdf::write(&self.sheet)
    }
}
