//! The splits of a tree, and their support in other trees.

use std::num::Wrapping;

use copep_model::Tree;
use rustc_hash::FxHashMap;

use crate::clades::sum_below;

/// A division of the taxa in two, comparable between trees that number their taxa alike.
///
/// It is the sum of a scrambled 128-bit key for each taxon on the side without taxon 0, so a tree's
/// splits take linear time and space. Two splits collide with a chance near 2⁻¹²⁸.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Split(u128);

/// The output function of SplitMix64.
fn scramble(number: u64) -> u128 {
    let mut bits = number.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    u128::from(bits ^ bits >> 31)
}

/// The split of the branch above each node, unless it has fewer than two taxa on one side.
pub fn splits(tree: &Tree) -> Vec<Option<Split>> {
    splits_among(tree, &Vec::from_iter(0..tree.taxa()))
}

/// The same for these taxa alone, as if they were numbered in this order.
pub(crate) fn splits_among(tree: &Tree, taxa: &[usize]) -> Vec<Option<Split>> {
    let mut numbers = vec![None; tree.taxa()];
    taxa.iter().zip(0..).for_each(|(&taxon, number)| numbers[taxon] = Some(number));
    let key = |number: u64| scramble(2 * number) << 64 | scramble(2 * number + 1);
    let mut keys = sum_below(tree, |taxon| Wrapping(numbers[taxon].map_or(0, key)));
    let all = keys[tree.root()];
    for node in std::iter::successors(taxa.first().copied(), |&node| tree.nodes()[node].parent) {
        keys[node] = all - keys[node];
    }
    let informative = |size: usize| size >= 2 && size + 2 <= taxa.len();
    let sizes = sum_below(tree, |taxon| usize::from(numbers[taxon].is_some()));
    keys.iter().zip(sizes).map(|(key, size)| informative(size).then_some(Split(key.0))).collect()
}

/// The different splits of a tree, in ascending order.
pub(crate) fn distinct_splits(tree: &Tree) -> Vec<Split> {
    let mut splits: Vec<Split> = splits(tree).into_iter().flatten().collect();
    splits.sort_unstable();
    splits.dedup();
    splits
}

/// Counts how many replicate trees hold each branch of one tree, without keeping the replicates.
#[derive(Clone, Debug)]
pub struct Support {
    tree: Tree,
    counts: FxHashMap<Split, usize>,
    replicates: usize,
}

impl Support {
    /// Starts with no replicate.
    pub fn new(tree: &Tree) -> Self {
        let counts = splits(tree).into_iter().flatten().map(|split| (split, 0)).collect();
        Self { tree: tree.clone(), counts, replicates: 0 }
    }

    /// Counts a replicate on the same taxa.
    pub fn add(&mut self, replicate: &Tree) {
        self.replicates += 1;
        for split in distinct_splits(replicate) {
            self.counts.entry(split).and_modify(|count| *count += 1);
        }
    }

    /// The tree, with the percentage of replicates on each inner branch, if there were any.
    pub fn finish(mut self) -> Tree {
        for (node, split) in splits(&self.tree).into_iter().enumerate() {
            let count = split.filter(|_| self.replicates > 0).map(|split| self.counts[&split]);
            let share = count.map(|count| 100.0 * count as f64 / self.replicates as f64);
            self.tree.set_support(node, share);
        }
        self.tree
    }
}
