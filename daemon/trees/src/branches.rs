//! Several kinds of support on one tree: as a copy of the tree for each, and as a list of branches.

use std::collections::BTreeMap;

use copep_model::Tree;
use copep_model::refinement::Branch;
use rustc_hash::FxHashMap;

use crate::splits::splits;

/// The taxa on the smaller side of the branch above each node, ascending. Of two equal sides it is
/// the one with taxon 0.
fn sides(tree: &Tree) -> Vec<Vec<usize>> {
    let mut below = vec![Vec::new(); tree.nodes().len()];
    for leaf in 0..tree.taxa() {
        let ancestors = std::iter::successors(Some(leaf), |&node| tree.nodes()[node].parent);
        ancestors.for_each(|node| below[node].push(leaf));
    }
    let smaller = |taxa: Vec<usize>| match (2 * taxa.len(), taxa[0]) > (tree.taxa(), 0) {
        true => (0..tree.taxa()).filter(|taxon| taxa.binary_search(taxon).is_err()).collect(),
        false => taxa,
    };
    below.into_iter().map(smaller).collect()
}

/// The inner branches that have support in any of these copies of one tree.
pub fn list_branches(kinds: &BTreeMap<String, Tree>) -> Vec<Branch<usize>> {
    let Some(tree) = kinds.values().next() else { return Vec::new() };
    let inner = sides(tree).into_iter().zip(splits(tree)).enumerate();
    let branches = inner.filter(|(_, (_, split))| split.is_some()).map(|(node, (taxa, _))| {
        let of_kind =
            |(kind, tree): (&String, &Tree)| Some((kind.clone(), tree.nodes()[node].support?));
        Branch::new(taxa, kinds.iter().filter_map(of_kind).collect())
    });
    branches.filter(|branch| !branch.support.is_empty()).collect()
}

/// The tree with the support that `value` gives for the number of each of these branches, and with
/// none elsewhere.
pub fn label_branches(
    tree: &Tree,
    branches: &[Branch<usize>],
    value: impl Fn(usize) -> Option<f64>,
) -> Tree {
    let others = |taxa: &[usize]| (0..tree.taxa()).filter(|it| !taxa.contains(it)).collect();
    let mut numbers = FxHashMap::<Vec<usize>, usize>::default();
    for (number, Branch { taxa, .. }) in branches.iter().enumerate() {
        // Under other numbers, the other of two equal sides may hold taxon 0.
        let is_turned = 2 * taxa.len() == tree.taxa() && !taxa.contains(&0);
        let mut taxa = if is_turned { others(taxa) } else { taxa.clone() };
        taxa.sort_unstable();
        numbers.insert(taxa, number);
    }
    let mut labelled = tree.clone();
    for (node, side) in sides(tree).iter().enumerate() {
        labelled.set_support(node, numbers.get(side).and_then(|&number| value(number)));
    }
    labelled
}

/// A copy of the tree for each kind of support that these branches have.
pub fn trees_by_kind(tree: &Tree, branches: &[Branch<usize>]) -> BTreeMap<String, Tree> {
    let mut kinds = BTreeMap::new();
    for kind in branches.iter().flat_map(|branch| branch.support.keys()) {
        let value = |number: usize| branches[number].support.get(kind).copied();
        kinds.entry(kind.clone()).or_insert_with(|| label_branches(tree, branches, value));
    }
    kinds
}
