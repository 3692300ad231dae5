//! Branch lengths, and the distances that they imply.

use std::collections::VecDeque;

use copep_model::{DistanceMatrix, Tree};

use crate::clades::{Clades, sum_below};
use crate::reshape::unroot;

/// Raises negative branch lengths to zero.
pub fn clamp_lengths(tree: &mut Tree) {
    for node in 0..tree.nodes().len() {
        tree.set_length(node, tree.nodes()[node].length.map(|length| length.max(0.0)));
    }
}

/// Visits every pair of taxa once, with their common ancestor.
fn for_each_pair(tree: &Tree, mut visit: impl FnMut(usize, usize, usize)) {
    let clades = Clades::of(tree);
    for (node, span) in clades.spans.iter().enumerate() {
        let Some(parent) = tree.nodes()[node].parent else { continue };
        for &a in clades.below(node) {
            for &b in &clades.order[clades.spans[parent].start..span.start] {
                visit(a, b, parent);
            }
        }
    }
}

/// The distance of each node from the root. A branch without a length counts as zero.
pub(crate) fn depths(tree: &Tree) -> Vec<f64> {
    let mut depths = vec![0.0; tree.nodes().len()];
    for node in tree.preorder() {
        let branch = tree.nodes()[node];
        depths[node] = branch.parent.map_or(0.0, |up| depths[up] + branch.length.unwrap_or(0.0));
    }
    depths
}

/// The length of the path from one node to every node.
pub fn paths_from(tree: &Tree, from: usize) -> Vec<f64> {
    let length = |node: usize| tree.nodes()[node].length.unwrap_or(0.0).max(0.0);
    let (mut paths, mut climbed) = (vec![f64::NAN; tree.nodes().len()], 0.0);
    for node in std::iter::successors(Some(from), |&node| tree.nodes()[node].parent) {
        paths[node] = climbed;
        climbed += length(node);
    }
    for node in tree.preorder() {
        if let Some(parent) = tree.nodes()[node].parent.filter(|_| paths[node].is_nan()) {
            paths[node] = paths[parent] + length(node);
        }
    }
    paths
}

/// So many taxa with the fewest branches between them and a node. It looks at no others.
#[doc(hidden)]
pub fn taxa_around(tree: &Tree, node: usize, count: usize) -> Vec<usize> {
    let (mut taxa, mut pending) = (Vec::new(), VecDeque::from([(node, node)]));
    while let Some((node, from)) = pending.pop_front().filter(|_| taxa.len() < count) {
        taxa.extend(tree.is_leaf(node).then_some(node));
        let next = tree.children(node).iter().copied().chain(tree.nodes()[node].parent);
        pending.extend(next.filter(|&next| next != from).map(|next| (next, node)));
    }
    taxa
}

/// The length of the path between each pair of taxa. A branch without a length counts as zero.
pub fn path_lengths(tree: &Tree) -> DistanceMatrix {
    let depths = depths(tree);
    let mut lower = vec![0.0; DistanceMatrix::pairs(tree.taxa())];
    for_each_pair(tree, |a, b, ancestor| {
        lower[DistanceMatrix::position(a, b)] = depths[a] + depths[b] - 2.0 * depths[ancestor];
    });
    DistanceMatrix::from_lower(tree.taxa(), lower)
}

/// The unrooted tree with the ordinary least-squares lengths for these distances, in O(n²).
///
/// Support is kept. Lengths may be negative, and are left out where a distance is missing.
pub fn fit_lengths(tree: &Tree, distances: &DistanceMatrix) -> Tree {
    let mut tree = unroot(tree);
    if tree.taxa() == 2 {
        (0..2).for_each(|taxon| tree.set_length(taxon, Some(distances.get(0, 1) / 2.0)));
        return tree;
    }
    let (all, sizes) = (tree.taxa() as f64, sum_below(&tree, |_| 1.0));
    let across = sums_across(&tree, distances);

    // The summed path lengths from one end of each branch to the taxa beyond its other end.
    let (mut downwards, mut upwards) = (vec![0.0; sizes.len()], vec![0.0; sizes.len()]);
    for node in tree.taxa()..sizes.len() {
        let children = tree.children(node);
        let below = children.iter().map(|&child| (sizes[child], across[child]));
        let above = (node != tree.root()).then(|| (all - sizes[node], across[node]));
        let sums = path_sums(all, &below.chain(above).collect::<Vec<_>>());
        children.iter().zip(&sums).for_each(|(&child, &sum)| downwards[child] = sum);
        upwards[node] = sums[sums.len() - 1];
    }
    let root = tree.root();
    for node in (0..sizes.len()).filter(|&node| node != root) {
        let (below, above) = (sizes[node], all - sizes[node]);
        let length = if tree.is_leaf(node) {
            downwards[node]
        } else {
            (above * downwards[node] + below * upwards[node] - across[node]) / (below * above)
        };
        tree.set_length(node, length.is_finite().then_some(length));
    }
    tree
}

/// For the branch above each node, the summed distance of the pairs that it separates.
fn sums_across(tree: &Tree, distances: &DistanceMatrix) -> Vec<f64> {
    let mut sums = vec![0.0; tree.nodes().len()];
    for_each_pair(tree, |a, b, ancestor| {
        let distance = distances.get(a, b);
        sums[a] += distance;
        sums[b] += distance;
        sums[ancestor] -= 2.0 * distance;
    });
    for node in tree.preorder().rev() {
        sums[node] += tree.children(node).iter().map(|&child| sums[child]).sum::<f64>();
    }
    sums
}

/// The normal equations say that each branch's sum across, δ, is the same in the tree as in the
/// data. At a node whose branch i leads to nᵢ of N taxa at a summed path length xᵢ, this reads
/// δᵢ = (N − 2nᵢ) xᵢ + nᵢ Σx. Takes each (nᵢ, δᵢ) and gives each xᵢ.
fn path_sums(all: f64, branches: &[(f64, f64)]) -> Vec<f64> {
    // Only the largest branch can have N − 2n = 0, so it is solved last.
    let by_size = |&a: &usize, &b: &usize| branches[a].0.total_cmp(&branches[b].0);
    let largest = (0..branches.len()).max_by(by_size).unwrap_or(0);
    let (mut offset, mut slope) = (0.0, 1.0);
    for &(size, across) in branches[..largest].iter().chain(&branches[largest + 1..]) {
        offset += across / (all - 2.0 * size);
        slope += size / (all - 2.0 * size);
    }
    let (size, across) = branches[largest];
    let total = (across + (all - 2.0 * size) * offset) / ((all - 2.0 * size) * slope + size);
    let solve = |&(size, across): &(f64, f64)| (across - size * total) / (all - 2.0 * size);
    let mut sums: Vec<f64> = branches.iter().map(solve).collect();
    sums[largest] = slope * total - offset;
    sums
}
