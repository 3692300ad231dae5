//! The vocabulary that copep's crates share.
//!
//! Matrices, alignments and trees number their taxa from zero and hold no names, so that a
//! renamed genome changes no result. [`Named`] adds the names at the edges of the program.

mod alignment;
#[doc(hidden)]
pub mod assembly;
mod digest;
mod matrix;
pub mod options;
mod progress;
mod proteome;
pub mod refinement;
pub mod residue;
mod spelling;
pub mod steps;
pub mod style;
mod tree;
pub mod words;

pub use alignment::{Alignment, Alphabet};
pub use digest::{Digest, GenomeId, Hasher};
pub use matrix::DistanceMatrix;
pub use options::Options;
pub use progress::{Cancelled, Progress, Silent};
pub use proteome::{Proteins, Proteome};
pub use tree::{Node, Tree, TreeError};

/// A matrix, alignment or tree with the names of its taxa.
#[derive(Clone, Debug, PartialEq)]
pub struct Named<T> {
    /// The name of each taxon, by its number.
    pub names: Vec<String>,
    /// The thing that the names belong to.
    pub value: T,
}
