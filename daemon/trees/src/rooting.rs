//! Rooting at an outgroup or at the midpoint. Support stays with its split, so the two branches at
//! the root carry the same.

use copep_model::{Node, Tree};

use crate::clades::{Clades, sum_below};
use crate::lengths::{clamp_lengths, depths};
use crate::reshape::{hang, hang_beside};

/// Why a tree cannot be rooted as asked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum RootError {
    #[error("the outgroup is empty")]
    EmptyOutgroup,
    #[error("the outgroup holds every taxon; leave at least one out")]
    EmptyIngroup,
    #[error("the tree has no branch lengths, so it has no midpoint; name an outgroup instead")]
    NoLengths,
}

/// A tree rooted at an outgroup.
#[derive(Clone, Debug)]
pub struct Outgrouped {
    /// The rooted tree.
    pub tree: Tree,
    /// The other taxa on the outgroup's side of the root; none if the tree allows it to be a clade.
    pub intruders: Vec<usize>,
}

/// Roots halfway along the branch that cuts off the outgroup with the fewest other taxa. A polytomy
/// is resolved, with a branch of no length or support, where that leaves fewer.
pub fn root_at_outgroup(tree: &Tree, outgroup: &[usize]) -> Result<Outgrouped, RootError> {
    let mut is_outgroup = vec![false; tree.taxa()];
    outgroup.iter().for_each(|&taxon| is_outgroup[taxon] = true);
    let first = is_outgroup.iter().position(|&is| is).ok_or(RootError::EmptyOutgroup)?;
    if !is_outgroup.contains(&false) {
        return Err(RootError::EmptyIngroup);
    }
    let tree = hang_beside(tree, first);
    let (clades, held) = (Clades::of(&tree), sum_below(&tree, |t| usize::from(is_outgroup[t])));
    let free_children = |node| tree.children(node).iter().copied().filter(|&c| held[c] == 0);
    let fork = (tree.preorder().rev().filter(|&node| held[node] > 0))
        .max_by_key(|&node| free_children(node).map(|c| clades.below(c).len()).sum::<usize>())
        .unwrap_or(tree.root());
    let ingroup: Vec<usize> = free_children(fork).collect();

    let mut accounted = is_outgroup.clone();
    ingroup.iter().flat_map(|&node| clades.below(node)).for_each(|&taxon| accounted[taxon] = true);
    let intruders = (0..tree.taxa()).filter(|&taxon| !accounted[taxon]).collect();

    let mut nodes = tree.nodes().to_vec();
    let branch = if let [only] = ingroup[..] {
        only
    } else if held[tree.root()] == 1 {
        first
    } else {
        let joint = nodes.len();
        ingroup.iter().for_each(|&child| nodes[child].parent = Some(joint));
        let length = nodes[ingroup[0]].length.map(|_| 0.0);
        nodes.push(Node { parent: Some(fork), length, support: None });
        joint
    };
    Ok(Outgrouped { tree: root_on(tree.taxa(), nodes, branch, 0.5), intruders })
}

/// Roots halfway along the longest path between two taxa, counting negative lengths as zero.
pub fn root_at_midpoint(tree: &Tree) -> Result<Tree, RootError> {
    if tree.taxa() < 3 {
        return Ok(root_at_outgroup(tree, &[0]).map_or_else(|_| tree.clone(), |rooted| rooted.tree));
    }
    if tree.nodes().iter().all(|node| node.length.is_none()) {
        return Err(RootError::NoLengths);
    }
    // The taxon furthest from any node is one end of a longest path.
    let (end, _) = furthest_taxon(tree, None);
    let tree = hang_beside(tree, end);
    let (other_end, depths) = furthest_taxon(&tree, Some(end));
    let middle = (depths[other_end] - depths[end]) / 2.0;

    let mut node = if middle < 0.0 { end } else { other_end };
    let parent = |node: usize| tree.nodes()[node].parent.unwrap_or(node);
    while depths[parent(node)] > middle.abs() {
        node = parent(node);
    }
    let length = depths[node] - depths[parent(node)];
    let share = if length > 0.0 { (depths[node] - middle.abs()) / length } else { 0.5 };
    Ok(root_on(tree.taxa(), tree.nodes().to_vec(), node, share))
}

/// The lowest-numbered of the taxa furthest from the root, and the depth of every node.
fn furthest_taxon(tree: &Tree, except: Option<usize>) -> (usize, Vec<f64>) {
    let mut clamped = tree.clone();
    clamp_lengths(&mut clamped);
    let depths = depths(&clamped);
    let taxa = (0..tree.taxa()).rev().filter(|&taxon| Some(taxon) != except);
    (taxa.max_by(|&a, &b| depths[a].total_cmp(&depths[b])).unwrap_or(0), depths)
}

/// Puts the root on the branch above `node`, with `share` of its length on that node's side.
fn root_on(taxa: usize, mut nodes: Vec<Node>, node: usize, share: f64) -> Tree {
    let (branch, root) = (nodes[node], nodes.len());
    let part = |share: f64| branch.length.map(|length| length * share);
    nodes[node] = Node { parent: Some(root), length: part(share), ..branch };
    nodes.push(Node { length: part(1.0 - share), ..branch });
    hang(taxa, nodes, root)
}
