//! Pictures of trees, and the report page.
//!
//! A [`Figure`] is a tree with all that its style and [`Metadata`] add to it. It is drawn on a
//! terminal, or set on a page as a [`Picture`], which is written as SVG, PNG or PDF. A [`Report`]
//! gathers the answers to several queries into one JSON value, which the script in `page/` turns
//! into a page: either a file that holds both, or the live page of a [`Server`].

mod clades;
mod colours;
mod error;
mod figure;
mod itol;
mod label;
mod layout;
mod metadata;
mod picture;
mod report;
mod rooting;
mod terminal;
#[cfg(test)]
mod testing;
mod text;
mod values;
mod web;

pub use colours::Colouring;
pub use figure::Figure;
pub use itol::itol_files;
pub use picture::PngError;
pub use report::Report;
pub use rooting::rooted_for_show;
pub use web::Server;
// For copep's own client, and no API.
#[doc(hidden)]
pub use {
    clades::{leaves_named, subtree},
    error::StyleError,
    itol::itol_annotations,
    metadata::Metadata,
    picture::{PdfError, Picture},
    rooting::{rooted_by_settings, rooted_on},
    web::Source,
};
