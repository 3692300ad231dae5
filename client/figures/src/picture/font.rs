//! The embedded font, DejaVu Sans Condensed, so that pictures need none from the system.

use std::sync::LazyLock;

use resvg::usvg::{self, FontData, FontKey, FontResolver, FontStyle};
use skrifa::charmap::Charmap;
use skrifa::instance::{LocationRef, Size};
use skrifa::metrics::{GlyphMetrics, Metrics};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use crate::label::{Label, Run};

/// The widths of Helvetica's letters from the space to the tilde, in thousandths. Arial's are the
/// same.
const HELVETICA: [u16; 95] = [
    278, 278, 355, 556, 556, 889, 667, 191, 333, 333, 389, 584, 278, 333, 278, 278, 556, 556, 556,
    556, 556, 556, 556, 556, 556, 556, 278, 278, 584, 584, 584, 556, 1015, 667, 667, 722, 722, 667,
    611, 778, 722, 278, 500, 667, 556, 833, 722, 778, 667, 778, 722, 667, 611, 722, 667, 944, 667,
    667, 611, 278, 278, 278, 469, 556, 333, 556, 556, 500, 556, 556, 278, 556, 556, 222, 222, 500,
    222, 833, 556, 556, 556, 556, 333, 500, 278, 556, 500, 722, 500, 500, 500, 334, 260, 334, 584,
];

/// The upright or the italic of the font. Its measures are at a size of 1.
pub(super) struct Face {
    pub name: &'static str,
    pub file: &'static [u8],
    pub metrics: Metrics,
    letters: Charmap<'static>,
    glyphs: GlyphMetrics<'static>,
}

impl Face {
    pub fn of(italic: bool) -> &'static Self {
        static FACES: LazyLock<[Face; 2]> = LazyLock::new(|| {
            [
                Face::new("DejaVuSansCondensed", dejavu::sans_condensed::regular()),
                Face::new("DejaVuSansCondensed-Oblique", dejavu::sans_condensed::oblique()),
            ]
        });
        &FACES[usize::from(italic)]
    }

    fn new(name: &'static str, file: &'static [u8]) -> Self {
        let font = FontRef::new(file).expect("the embedded font is valid");
        let metrics = font.metrics(Size::unscaled(), LocationRef::default());
        let glyphs = font.glyph_metrics(Size::unscaled(), LocationRef::default());
        Self { name, file, metrics, letters: font.charmap(), glyphs }
    }

    pub fn glyph(&self, letter: char) -> Option<u16> {
        self.letters.map(letter)?.to_u32().try_into().ok()
    }

    pub fn advance(&self, letter: char) -> f64 {
        let glyph = GlyphId::from(self.glyph(letter).unwrap_or(0));
        f64::from(self.glyphs.advance_width(glyph).unwrap_or(0.0))
            / f64::from(self.metrics.units_per_em)
    }
}

fn sum(label: &Label, advance: impl Fn(&Face, char) -> f64) -> f64 {
    let run = |run: &Run| run.text.chars().map(|it| advance(Face::of(run.italic), it)).sum::<f64>();
    label.0.iter().map(run).sum()
}

/// The width of a label in this font, at a size of 1.
pub(super) fn width(label: &Label) -> f64 {
    sum(label, Face::advance)
}

/// A width that holds a label also in Helvetica or Arial, which whoever opens an SVG will have.
pub(super) fn room(label: &Label) -> f64 {
    let elsewhere =
        |face: &Face, letter: char| match HELVETICA.get((letter as usize).wrapping_sub(32)) {
            Some(&width) => f64::from(width) / 1000.0,
            None if face.glyph(letter).is_some() => 1.15 * face.advance(letter),
            // What the font lacks is mostly ideographs and emoji.
            None => 1.25,
        };
    width(label).max(sum(label, elsewhere))
}

/// Answers every request for a font with the embedded one.
struct Embedded;

impl FontResolver for Embedded {
    fn select_font(&self, font: &usvg::Font) -> Option<FontKey> {
        Some(FontKey((font.style() != FontStyle::Normal).into()))
    }

    fn select_fallback(&self, _: char, _: &usvg::Font, _: &[FontKey]) -> Option<FontKey> {
        None
    }

    fn load(&self, key: FontKey) -> Option<FontData> {
        Some(FontData::new(Face::of(key.0 != 0).file, 0))
    }
}

/// Reads an SVG of ours.
pub(super) fn typeset(svg: &str) -> Result<usvg::Tree, usvg::Error> {
    let resolvers = usvg::Resolvers { font: &Embedded, ..Default::default() };
    usvg::Tree::from_str(svg, &usvg::Options::default(), &resolvers)
}
