//! The tree that stands in until the exact one is built: the last one, with each newcomer placed.

use copep_host::Plugin;
use copep_model::Tree;
use copep_trees::{insert, restrict, unroot};

use super::pairs::Comparable;
use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Job};

/// Beyond this many newcomers, a provisional tree is neither quick nor good.
pub(super) const MOST_NEWCOMERS: usize = 32;

/// Publishes the last tree, less the genomes that left and with each newcomer at its best place,
/// if anyone is waiting for it.
pub(super) fn publish(
    job: &Job<'_>,
    plugin: &Plugin,
    genomes: &impl Comparable,
) -> Result<(), Error> {
    let Some((earlier, tree)) = job.tree_to_extend() else { return Ok(()) };
    let (ids, places) = (job.snapshot.ids(), job.snapshot.numbers_among(&earlier));
    let (mut order, newcomers): (Vec<usize>, Vec<usize>) =
        (0..ids.len()).partition(|&genome| places[genome].is_some());
    let is_quick = plugin.description().is_pairwise && newcomers.len() <= MOST_NEWCOMERS;
    if !is_quick || order.len() < FEWEST_GENOMES || ids == earlier {
        return Ok(());
    }
    let mut tree = restrict(&tree, &Vec::from_iter(places.into_iter().flatten()));
    for newcomer in newcomers {
        tree = insert(&tree, &genomes.between(job, plugin, &[newcomer], &order)?);
        order.push(newcomer);
    }
    job.publish_provisional(&renumber(&tree, &order))
}

/// The unrooted tree by genome number, of a tree whose leaves are the genomes in this `order`.
pub(super) fn renumber(tree: &Tree, order: &[usize]) -> Tree {
    let mut leaves = Vec::from_iter(0..order.len());
    leaves.sort_unstable_by_key(|&leaf| order[leaf]);
    unroot(&restrict(tree, &leaves))
}
