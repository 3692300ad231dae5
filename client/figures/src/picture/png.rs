//! A sheet as PNG.

use resvg::tiny_skia::{Color, Pixmap, Transform};

use super::sheet::Sheet;
use super::{font, svg};

const USUAL_DPI: f64 = 300.0;
/// Below this, text cannot be read.
const LEAST_DPI: f64 = 68.0;
/// Many viewers open nothing taller.
const LONGEST_SIDE: f64 = 32_000.0;
/// 256 MB in memory.
const MOST_PIXELS: f64 = 64e6;

/// Why there is no PNG.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum PngError {
    /// The picture would be too large, or its names too small.
    #[error("{0} leaves are too many for a PNG that can be read: write SVG, or a report")]
    TooManyLeaves(usize),
    /// The renderer failed.
    #[error("the picture could not be drawn: {0}")]
    Renderer(String),
    /// The picture would be too large at the resolution that was asked for.
    #[error("a PNG of this size can have at most {0} dots to the inch")]
    TooFine(u32),
}

pub(super) fn write(sheet: &Sheet, dpi: Option<f64>, leaves: usize) -> Result<Vec<u8>, PngError> {
    let (width, height) = (sheet.size.x / 72.0, sheet.size.y / 72.0);
    let finest = (LONGEST_SIDE / width.max(height)).min((MOST_PIXELS / width / height).sqrt());
    let dpi = match dpi {
        _ if finest < LEAST_DPI => return Err(PngError::TooManyLeaves(leaves)),
        Some(dpi) if dpi > finest => return Err(PngError::TooFine(finest as u32)),
        _ => dpi.unwrap_or(USUAL_DPI.min(finest)),
    };
    let pixels = |inches: f64| (inches * dpi).round().max(1.0) as u32;
    let mut pixmap =
        Pixmap::new(pixels(width), pixels(height)).ok_or(PngError::TooManyLeaves(leaves))?;
    pixmap.fill(Color::WHITE);
    let picture =
        font::typeset(&svg::write(sheet)).map_err(|it| PngError::Renderer(it.to_string()))?;
    let scale = pixmap.width() as f32 / picture.size().width();
    resvg::render(&picture, Transform::from_scale(scale, scale), &mut pixmap.as_mut());
    encode(&pixmap, dpi).map_err(|error| PngError::Renderer(error.to_string()))
}

/// Encodes an opaque picture with its resolution, which gives it its printed size.
fn encode(pixmap: &Pixmap, dpi: f64) -> Result<Vec<u8>, png::EncodingError> {
    let mut file = Vec::new();
    let mut encoder = png::Encoder::new(&mut file, pixmap.width(), pixmap.height());
    let per_metre = (dpi / 0.0254).round() as u32;
    let unit = png::Unit::Meter;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit }));
    encoder.set_color(png::ColorType::Rgba);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(pixmap.data())?;
    writer.finish()?;
    Ok(file)
}
