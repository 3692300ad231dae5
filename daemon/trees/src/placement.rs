//! Adding one taxon to a tree without rebuilding it.

use copep_model::{Node, Tree};

use crate::reshape::{assemble, unroot};

/// Shorter distances weigh as much as this one, so that an identical taxon's weight is finite.
const SHORTEST: f64 = 1e-4;

/// For a set of taxa seen from one node, Σw, Σwr and Σwr², where r is a taxon's distance to the
/// newcomer less its path to that node.
#[derive(Clone, Copy, Default)]
struct Residuals([f64; 3]);

impl Residuals {
    fn of_taxon(distance: f64, power: i32) -> Self {
        let weight = distance.max(SHORTEST).powi(-power);
        let sums = [weight, weight * distance, weight * distance * distance];
        if distance.is_finite() { Self(sums) } else { Self::default() }
    }

    /// The same taxa, seen from `length` further away.
    fn shifted(self, length: f64) -> Self {
        let [weight, sum, squares] = self.0;
        Self([weight, sum - length * weight, squares - length * (2.0 * sum - length * weight)])
    }

    fn plus(self, sign: f64, other: Self) -> Self {
        Self(std::array::from_fn(|power| self.0[power] + sign * other.0[power]))
    }

    fn mean(self) -> f64 {
        if self.0[0] > 0.0 { self.0[1] / self.0[0] } else { 0.0 }
    }
}

/// A point on the branch above `node`, and the newcomer's own branch from there.
struct Place {
    node: usize,
    height: f64,
    pendant: f64,
    error: f64,
}

/// The unrooted tree with one more taxon, numbered last, given its distance to each of the others.
///
/// It goes where the squared error of its paths, weighted by 1/d², is least. This takes O(n).
/// Distances that are NaN are ignored. Other branches keep their length and support.
pub fn insert(tree: &Tree, distances: &[f64]) -> Tree {
    let tree = unroot(tree);
    attach(&tree, best_place(&tree, distances, 2))
}

/// The same, with the newcomer on a branch of this length from the very tip of another taxon.
pub fn attach_beside(tree: &Tree, taxon: usize, pendant: f64) -> Tree {
    attach(&unroot(tree), Place { node: taxon, height: 0.0, pendant, error: 0.0 })
}

/// The node of an unrooted tree above which a newcomer belongs. The weights are 1/d⁶, so that it
/// follows its nearest relatives even where they are few.
pub(crate) fn best_branch(tree: &Tree, distances: &[f64]) -> usize {
    best_place(tree, distances, 6).node
}

fn attach(tree: &Tree, Place { node, height, pendant, .. }: Place) -> Tree {
    let taxa = tree.taxa();
    let renumber = |node: usize| node + usize::from(node >= taxa);
    let mut nodes = tree.nodes().to_vec();
    nodes.iter_mut().for_each(|node| node.parent = node.parent.map(renumber));

    let (branch, joint) = (nodes[node], Some(nodes.len() + 1));
    nodes[node] = Node { parent: joint, length: Some(height), ..branch };
    nodes.push(Node { length: branch.length.map(|length| length - height), ..branch });
    nodes.insert(taxa, Node { parent: joint, length: Some(pendant), support: None });
    unroot(&assemble(taxa + 1, nodes))
}

fn best_place(tree: &Tree, distances: &[f64], power: i32) -> Place {
    let length = |node: usize| tree.nodes()[node].length.unwrap_or(0.0);
    let mut below: Vec<Residuals> =
        distances.iter().map(|&d| Residuals::of_taxon(d, power)).collect();
    below.resize(tree.nodes().len(), Residuals::default());
    for node in tree.preorder().rev() {
        if let Some(parent) = tree.nodes()[node].parent {
            below[parent] = below[parent].plus(1.0, below[node].shifted(length(node)));
        }
    }
    let mut all = below.clone();
    let mut best = Place { node: 0, height: 0.0, pendant: below[0].mean(), error: f64::INFINITY };
    for node in tree.preorder() {
        let Some(parent) = tree.nodes()[node].parent else { continue };
        let (below, length) = (below[node], length(node));
        let above = all[parent].plus(-1.0, below.shifted(length));
        all[node] = below.plus(1.0, above.shifted(length));

        let height = ((below.mean() - above.mean() + length) / 2.0).min(length).max(0.0);
        let at_joint = below.shifted(height).plus(1.0, above.shifted(length - height));
        let pendant = at_joint.mean().max(0.0);
        let error = at_joint.shifted(pendant).0[2];
        if error < best.error {
            best = Place { node, height, pendant, error };
        }
    }
    best
}
