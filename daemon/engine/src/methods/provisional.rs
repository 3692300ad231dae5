//! The tree that stands in until the exact one is built: the last one, with each newcomer placed.

use copep_host::Plugin;
use copep_model::Tree;
use copep_trees::{insert, restrict, taxa_around, unroot};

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
        let measure = |leaves: &[usize]| {
            let others = Vec::from_iter(leaves.iter().map(|&leaf| order[leaf]));
            genomes.between(job, plugin, &[newcomer], &others)
        };
        tree = insert(&tree, &distances_nearby(&tree, job.region_size(), measure)?);
        order.push(newcomer);
    }
    job.publish_provisional(&renumber(&tree, &order))
}

/// A newcomer's distances to the first so many leaves, and then to as many around the nearest, for as
/// long as that finds a nearer one. The others are NaN.
fn distances_nearby(
    tree: &Tree,
    at_once: usize,
    measure: impl Fn(&[usize]) -> Result<Vec<f64>, Error>,
) -> Result<Vec<f64>, Error> {
    let (mut distances, mut nearest) = (vec![f64::NAN; tree.taxa()], (f64::INFINITY, 0));
    let mut leaves = Vec::from_iter(0..tree.taxa().min(at_once));
    while !leaves.is_empty() {
        let before = nearest;
        for (&leaf, distance) in leaves.iter().zip(measure(&leaves)?) {
            distances[leaf] = distance;
            if distance < nearest.0 {
                nearest = (distance, leaf);
            }
        }
        leaves = taxa_around(tree, nearest.1, if nearest == before { 0 } else { at_once });
        leaves.retain(|&leaf| distances[leaf].is_nan());
    }
    Ok(distances)
}

/// The unrooted tree by genome number, of a tree whose leaves are the genomes in this `order`.
pub(super) fn renumber(tree: &Tree, order: &[usize]) -> Tree {
    let mut leaves = Vec::from_iter(0..order.len());
    leaves.sort_unstable_by_key(|&leaf| order[leaf]);
    unroot(&restrict(tree, &leaves))
}
