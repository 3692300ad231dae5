//! Colours for the values in a column of metadata.

mod colouring;
mod paints;
mod palette;
mod scale;

pub use colouring::Colouring;
pub(crate) use paints::Paints;
pub(crate) use palette::{Colour, Ramp};
pub(crate) use scale::{Key, Kind, Marks, Scale};
