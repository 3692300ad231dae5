//! One tree at every depth.
//!
//! Sketches find the lineages, and then the clades among what is left. Each such group gets a tree
//! from all that its members share, and one member stands for it at the depth above. `core` builds
//! the trunk, and the rest is grafted on.

mod clusters;
mod doubts;
mod export;
mod groups;
mod lineages;
mod mask;
mod measures;
mod refined;
mod register;
mod subtree;
mod tree;

use copep_model::Tree;

use super::core;
use crate::{Error, Job};
pub(crate) use clusters::follow_clusters;
pub use clusters::{Cluster, Clustering, Threshold, clusters};
pub(crate) use doubts::foreign_shares;
pub use export::{export_snps, snp_alignment};
pub use lineages::{Described, lineages, memberships};
pub use measures::{Measure, Measured, measure};
pub use register::{Happening, News};
use subtree::Grower;
use tree::Depths;

pub(super) fn tree(job: &Job<'_>) -> Result<Tree, Error> {
    Depths::of(job)?.map_or_else(|| core::tree(job), |depths| depths.tree(job))
}

pub(super) fn replicates(job: &Job<'_>, numbers: &[usize]) -> Result<Vec<Tree>, Error> {
    let Some(depths) = Depths::of(job)? else { return core::replicates(job, numbers) };
    job.plugin(copep_host::Kind::Distance, "core")?;
    let mut trees = Vec::new();
    depths.resample(job, &Grower::new(job)?, numbers, |tree| trees.push(tree))?;
    Ok(trees)
}

/// Does some work on the genomes that `core` compares.
pub(super) fn on_trunk(
    job: &Job<'_>,
    work: impl FnOnce(&Job<'_>) -> Result<(), Error>,
) -> Result<(), Error> {
    match Depths::of(job)? {
        Some(depths) if depths.clades.above.len() == 1 => Ok(()),
        Some(depths) => depths.on_trunk(job, |trunk| work(trunk).map(|()| Vec::new())).map(drop),
        None => work(job),
    }
}
