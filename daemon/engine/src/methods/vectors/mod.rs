//! The `qr` and `svd` methods, and the analyses that explain their trees.

mod counts;
mod dimensions;
mod export;
mod factored;
mod gene_tree;
mod labels;
mod motifs;
mod proteins;
mod qr;
mod settings;
mod svd;
mod sweep;

use copep_host::Kind;
use copep_model::{DistanceMatrix, Tree};

use crate::{Error, Job};
pub(crate) use counts::can_adopt;
pub use dimensions::{Dimension, Survey, survey};
pub use export::export;
use factored::Factored;
pub use gene_tree::{GeneTree, Selection, gene_tree};
pub use labels::Labels;
pub use motifs::{Motif, Weighted, motifs, peptides_like, proteins_like};
use sweep::Sweep;

pub(super) fn tree(job: &Job<'_>) -> Result<Tree, Error> {
    let sweep = Sweep::new(job, job.plugin(Kind::Builder, "nj")?)?;
    let factored = Factored::new(job)?;
    let dimensions = sweep::spread(job, factored.dimensions()?, job.genomes().len());
    Ok(sweep.consensus(&factored.genomes, &dimensions)?.0)
}

/// The distances at the top dimension, to which the tree's branch lengths are fitted.
pub(super) fn distances(job: &Job<'_>) -> Result<DistanceMatrix, Error> {
    let distance = sweep::distance_plugin(job)?;
    let factored = Factored::new(job)?;
    let vectors = sweep::view(&factored.genomes).leading(*factored.dimensions()?.end());
    Ok(job.hear(distance.distances(vectors, job.call())?))
}

/// Stores what depends on each genome alone: its peptide counts.
pub(crate) fn prepare(job: &Job<'_>) -> Result<(), Error> {
    counts::Blocks::all(job, settings::Shape::of(job)?.k).map(drop)
}
