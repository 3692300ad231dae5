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
use copep_model::options::{Dims, Method};
use copep_model::{DistanceMatrix, Options, Tree};

use crate::memory::Sizes;
use crate::{Error, Job};
pub(crate) use counts::can_adopt;
pub use dimensions::{Dimension, Survey, survey};
pub use export::export;
use factored::{FIRST_DIMENSION, Factored};
pub use gene_tree::{GeneTree, Selection, gene_tree};
pub use labels::Labels;
pub use motifs::{Motif, Weighted, motifs, peptides_like, proteins_like};
use svd::StoredSvd;
use sweep::Sweep;

/// The weights and the genome vectors, and then either the factorization or a tree.
pub(crate) fn heap(options: &Options, sizes: Sizes) -> f64 {
    let Sizes { genomes, proteins, residues, tree } = sizes;
    let rank = settings::rank(options, proteins as usize).min(proteins as usize) as f64;
    let peptides = 20f64.powf(settings::peptide_length(options) as f64).min(residues);
    let factoring = if options.method == Some(Method::Svd) {
        6.0 * residues + 32.0 * rank * peptides.min(proteins)
    } else if residues > 100_000.0 * genomes {
        // Whole proteomes have few heavy peptides. Scaled columns make their entries stay.
        let entries = if options.scale_columns == Some(true) { 2.0 * residues } else { 0.0 };
        entries + 8.0 * (5.5 * rank).min(peptides).powi(2)
    } else {
        // Organelles have many, each with its entries and its products with the pivots.
        20.0 * residues + 12.0 * rank * (64.0 * rank).min(peptides).min(residues / 40.0)
    };
    130.0 * peptides + 8.0 * proteins + 24.0 * genomes * rank + factoring.max(tree)
}

pub(super) fn tree(job: &Job<'_>) -> Result<Tree, Error> {
    let sweep = Sweep::new(job, job.plugin(Kind::Builder, "nj")?)?;
    if job.method() == Method::Svd && job.wants_provisional() {
        job.unheard(|| publish_folded(job, &sweep))?;
    }
    let factored = Factored::new(job)?;
    let dimensions = sweep::spread(job, factored.dimensions()?, job.genomes().len());
    Ok(sweep.consensus(&factored.genomes, &dimensions)?.0)
}

/// Publishes the tree of the last SVD with the newcomers folded in, to stand in for the exact one.
fn publish_folded(job: &Job<'_>, sweep: &Sweep<'_>) -> Result<(), Error> {
    let Some(vectors) = StoredSvd::folded(job, &settings::Settings::of(job)?)? else {
        return Ok(());
    };
    let (low, high) = match job.options.dims {
        Some(Dims::Range(low, high)) => (low, high),
        _ => (FIRST_DIMENSION, usize::MAX),
    };
    let [low, high] = [low, high].map(|it| it.min(vectors.dimensions()));
    job.publish_provisional(
        &sweep.consensus(&vectors, &sweep::spread(job, low..=high, vectors.items))?.0,
    )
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
    settings::Shape::of(job)?;
    counts::Blocks::all(job).map(drop)
}
