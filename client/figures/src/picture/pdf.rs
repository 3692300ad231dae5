//! A sheet as PDF, with text that can be searched and edited, and the letters that it uses embedded.

use std::collections::BTreeMap;
use std::io::Write;

use flate2::Compression;
use flate2::write::ZlibEncoder;
use pdf_writer::types::{
    CidFontType, FontFlags, LineCapStyle, LineJoinStyle, SystemInfo, UnicodeCmap,
};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str, TextStr};
use subsetter::GlyphRemapper;

use super::font::{self, Face};
use super::sheet::{Ink, Path, Sheet, Step, Text, point};
use crate::colours::Colour;

/// 200 inches, beyond which Acrobat opens no page.
const LONGEST_SIDE: f64 = 14_400.0;
const IDENTITY: SystemInfo<'_> =
    SystemInfo { registry: Str(b"Adobe"), ordering: Str(b"Identity"), supplement: 0 };

/// Why there is no PDF.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PdfError {
    /// The page would be larger than viewers allow.
    #[error(
        "the page would be over 5 m long: try --height, --hide-names or --collapse, or write SVG"
    )]
    TooLarge,
    /// The font could not be embedded.
    #[error("the font could not be embedded: {0}")]
    Font(String),
}

pub(super) fn write(sheet: &Sheet) -> Result<Vec<u8>, PdfError> {
    if sheet.size.x.max(sheet.size.y) > LONGEST_SIDE {
        return Err(PdfError::TooLarge);
    }
    let (width, height) = (sheet.size.x as f32, sheet.size.y as f32);
    let mut fonts = [false, true].map(|italic| Font { italic, codes: BTreeMap::new() });
    let mut content = Content::new();
    // Up is positive in a PDF.
    content.transform([1.0, 0.0, 0.0, -1.0, 0.0, height]);
    sheet.inked().for_each(|(ink, path)| draw(&mut content, &ink, path));
    sheet.texts.iter().for_each(|text| set(&mut content, text, &mut fonts));

    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    let [catalogue, pages, page, stream, about] = [(); 5].map(|()| next.bump());
    let used = fonts.iter().filter(|font| !font.codes.is_empty());
    let embedded = used.map(|font| Ok((font.name(), font.embed(&mut pdf, &mut next)?)));
    let embedded = embedded.collect::<Result<Vec<_>, _>>()?;
    pdf.catalog(catalogue).pages(pages);
    pdf.pages(pages).kids([page]).count(1);
    let mut page = pdf.page(page);
    page.parent(pages).media_box(Rect::new(0.0, 0.0, width, height)).contents(stream);
    page.resources().fonts().pairs(embedded);
    page.finish();
    pdf.stream(stream, &deflate(&content.finish())).filter(Filter::FlateDecode);
    pdf.document_info(about).producer(TextStr(concat!("copep ", env!("CARGO_PKG_VERSION"))));
    Ok(pdf.finish())
}

fn deflate(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish()).expect("memory takes any write")
}

fn levels(colour: Colour) -> [f32; 3] {
    colour.channels().map(|level| level as f32)
}

fn draw(content: &mut Content, ink: &Ink, path: &Path) {
    let trace = |content: &mut Content| {
        for step in &path.0 {
            match *step {
                Step::Move(to) => content.move_to(to.x as f32, to.y as f32),
                Step::Line(to) => content.line_to(to.x as f32, to.y as f32),
                Step::Curve(points) => {
                    let [[a, b], [c, d], [x, y]] = points.map(|it| [it.x as f32, it.y as f32]);
                    content.cubic_to(a, b, c, d, x, y)
                }
            };
        }
    };
    match *ink {
        Ink::Fill(colour) => {
            let [red, green, blue] = levels(colour);
            trace(content.set_fill_rgb(red, green, blue));
            content.fill_nonzero();
        }
        Ink::Stroke { colour, width, dashes } => {
            let [red, green, blue] = levels(colour);
            content.set_stroke_rgb(red, green, blue).set_line_width(width as f32);
            content.set_dash_pattern(dashes.iter().flatten().map(|&it| it as f32), 0.0);
            content.set_line_join(LineJoinStyle::RoundJoin).set_line_cap(match dashes {
                Some(_) => LineCapStyle::ButtCap,
                None => LineCapStyle::ProjectingSquareCap,
            });
            trace(content);
            content.stroke();
        }
    }
}

fn set(content: &mut Content, text: &Text, fonts: &mut [Font; 2]) {
    let before = text.anchor.share() * font::width(&text.label) * text.size;
    let start = text.baseline() + point(-before, 0.0).turned(text.angle);
    let ((sin, cos), [red, green, blue]) = (text.angle.sin_cos(), levels(text.colour));
    content.set_fill_rgb(red, green, blue).begin_text();
    content.set_text_matrix([cos, sin, sin, -cos, start.x, start.y].map(|it| it as f32));
    for run in &text.label.0 {
        let font = &mut fonts[usize::from(run.italic)];
        let codes = Vec::from_iter(run.text.chars().flat_map(|it| font.code(it).to_be_bytes()));
        content.set_font(font.name(), text.size as f32).show(Str(&codes));
    }
    content.end_text();
}

/// The letters of one face that the page uses. Each has a code of its own, so that even one that
/// the face lacks can be searched for and copied.
struct Font {
    italic: bool,
    codes: BTreeMap<char, u16>,
}

impl Font {
    fn name(&self) -> Name<'static> {
        Name(if self.italic { b"Italic" } else { b"Upright" })
    }

    fn code(&mut self, letter: char) -> u16 {
        let next = u16::try_from(self.codes.len() + 1).unwrap_or(0);
        *self.codes.entry(letter).or_insert(next)
    }

    fn embed(&self, pdf: &mut Pdf, next: &mut Ref) -> Result<Ref, PdfError> {
        let face = Face::of(self.italic);
        let [font, descendant, descriptor, file, to_glyph, to_letter] =
            [(); 6].map(|()| next.bump());
        let mut kept = GlyphRemapper::new();
        let mut letters = UnicodeCmap::new(Name(b"Letters"), IDENTITY);
        let (mut glyphs, mut widths) =
            (vec![[0; 2]; self.codes.len() + 1], vec![0.0; self.codes.len() + 1]);
        for (&letter, &code) in &self.codes {
            glyphs[usize::from(code)] = kept.remap(face.glyph(letter).unwrap_or(0)).to_be_bytes();
            widths[usize::from(code)] = 1000.0 * face.advance(letter) as f32;
            letters.pair(code, letter);
        }
        let subset =
            subsetter::subset(face.file, 0, &kept).map_err(|it| PdfError::Font(it.to_string()))?;
        pdf.stream(file, &deflate(&subset))
            .filter(Filter::FlateDecode)
            .pair(Name(b"Length1"), subset.len() as i32);
        pdf.stream(to_glyph, glyphs.as_flattened());
        pdf.cmap(to_letter, &letters.finish());

        // The name of a subset starts with six capitals, which must differ between subsets.
        let digest = copep_model::Digest::of(&subset);
        let tag = String::from_iter(digest.0[..6].iter().map(|byte| char::from(b'A' + byte % 26)));
        let name = format!("{tag}+{}", face.name);
        let name = Name(name.as_bytes());
        pdf.type0_font(font)
            .base_font(name)
            .encoding_predefined(Name(b"Identity-H"))
            .descendant_font(descendant)
            .to_unicode(to_letter);
        pdf.cid_font(descendant)
            .subtype(CidFontType::Type2)
            .base_font(name)
            .system_info(IDENTITY)
            .font_descriptor(descriptor)
            .cid_to_gid_map_stream(to_glyph)
            .widths()
            .consecutive(0, widths);

        let metrics = &face.metrics;
        let scaled = |units: f32| 1000.0 * units / f32::from(metrics.units_per_em);
        let bounds = metrics.bounds.unwrap_or_default();
        let slant = if self.italic { FontFlags::ITALIC } else { FontFlags::empty() };
        pdf.font_descriptor(descriptor)
            .name(name)
            .flags(FontFlags::SYMBOLIC | slant)
            .bbox(Rect::new(
                scaled(bounds.x_min),
                scaled(bounds.y_min),
                scaled(bounds.x_max),
                scaled(bounds.y_max),
            ))
            .italic_angle(metrics.italic_angle)
            .ascent(scaled(metrics.ascent))
            .descent(scaled(metrics.descent))
            .cap_height(scaled(metrics.cap_height.unwrap_or(metrics.ascent)))
            .stem_v(80.0)
            .font_file2(file);
        Ok(font)
    }
}
