//! Gene families and their aligned rows, found from shared peptides.
//!
//! A few genomes, the panel, define the [`Families`]. Any genome is then aligned to those on its
//! own, which gives its [`Row`], and rows are compared column by column.

mod align;
mod blosum;
mod discover;
mod families;
mod index;
mod multiple;
mod panel;
mod profile;
mod purity;
mod quality;
mod row;
mod sketch;
mod variability;

pub use families::Families;
pub use multiple::align_family;
pub use panel::{Candidate, choose_panel};
#[doc(hidden)]
pub use purity::{Holdings, Purity, gc_rich_share, purity};
pub use quality::{Coverage, Measures, Quality, assess};
pub use row::Row;
pub use sketch::{Probe, Sketcher};
pub use variability::variability;
