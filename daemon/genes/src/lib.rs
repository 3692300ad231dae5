//! One tree from many genes, and the influence of each.
//!
//! A [`Pipeline`] turns each of the [`Genes`] into a matrix, combines the matrices and builds a
//! tree. One alignment is the case of one gene.

mod family_trees;
mod gaps;
mod genes;
pub mod influence;
mod messages;
mod pipeline;
mod refine;
mod resample;

#[doc(hidden)]
pub use family_trees::family_trees;
pub use genes::{Gene, Genes};
pub use pipeline::{Combined, Pipeline};
#[doc(hidden)]
pub use refine::{Refined, Refiner, refining_heap, start_tree};

/// Why genes give no result.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Error {
    #[error(transparent)]
    Plugin(#[from] copep_host::Error),
    #[error("there is no gene; genomes that share no family need the method `peptides`")]
    NoGenes,
    #[error("gene {dna} is DNA and gene {protein} is protein; use genes of one kind")]
    MixedAlphabets { dna: String, protein: String },
    #[error("{0} reads the alignment itself, so it has no use for a distance or a combiner")]
    NoUseForDistances(String),
    #[error("no gene gives a distance between any two taxa")]
    NoDistances,
    #[error(
        "{genes} matrices of {taxa} taxa would take {gigabytes} GB; use fewer genes or taxa, or \
         the method `core`"
    )]
    TooLarge { genes: usize, taxa: usize, gigabytes: usize },
    #[error("influence needs two genes that vary, and three taxa")]
    NothingToCompare,
    #[error("the singular value decomposition of the genes did not converge")]
    Decomposition,
}

impl From<copep_model::Cancelled> for Error {
    fn from(cancelled: copep_model::Cancelled) -> Self {
        Self::Plugin(cancelled.into())
    }
}

type Result<T> = std::result::Result<T, Error>;
