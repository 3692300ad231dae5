//! Carrying guests over from a tree that was built with them to a fixed tree of the hosts alone.
//!
//! A guest parts the hosts in two. It goes on the branch of the fixed tree whose split needs the
//! fewest hosts moved to be that one, which is none wherever the two trees agree.

use copep_model::{Node, Tree};

use crate::clades::{Clades, sum_below};
use crate::reshape::{assemble, restrict, unroot};
use crate::rooting::root_at_outgroup;

/// Where a guest hangs on the fixed tree.
#[derive(Clone, Debug, PartialEq)]
pub struct Anchor {
    /// The node whose branch it hangs from.
    pub node: usize,
    /// How far up that branch, from 0 to 1.
    pub height: f64,
    /// The length of its own branch.
    pub pendant: f64,
}

impl Anchor {
    /// The hosts on the smaller side of its branch.
    pub fn sister(&self, fixed: &Tree) -> Vec<usize> {
        let clades = Clades::of(fixed);
        std::cmp::min_by_key(
            clades.below(self.node).to_vec(),
            clades.outside(self.node).collect(),
            Vec::len,
        )
    }
}

/// Where one leaf of `whole` hangs, if the leaves of `fixed` are its `hosts`, of which there are two or more.
pub fn anchor(fixed: &Tree, whole: &Tree, hosts: &[usize], guest: usize) -> Anchor {
    let tree = beside_first(&restrict(whole, &[hosts, &[guest]].concat()));
    anchors(fixed, &tree).remove(0).1
}

/// `fixed` with all further leaves of `whole` hung on it, numbered as in `whole`. Guests that are a
/// clade there stay one.
pub fn hang_guests(fixed: &Tree, whole: &Tree, hosts: &[usize]) -> Tree {
    let mut is_host = vec![false; whole.taxa()];
    hosts.iter().for_each(|&host| is_host[host] = true);
    let order =
        Vec::from_iter(hosts.iter().copied().chain((0..whole.taxa()).filter(|&it| !is_host[it])));
    let tree = beside_first(&restrict(whole, &order));
    let mut anchors = anchors(fixed, &tree);
    anchors.sort_by(|a, b| b.1.height.total_cmp(&a.1.height));

    let taxa = whole.taxa();
    let of_fixed =
        |node: usize| if fixed.is_leaf(node) { order[node] } else { node - fixed.taxa() + taxa };
    let mut nodes = vec![Node::default(); taxa + fixed.nodes().len() - fixed.taxa()];
    for (number, node) in fixed.nodes().iter().enumerate() {
        nodes[of_fixed(number)] = Node { parent: node.parent.map(of_fixed), ..*node };
    }
    for (clade, Anchor { node, height, .. }) in anchors {
        // From the top of a branch down, each joint takes what lies above it.
        let (below, joint) = (of_fixed(node), nodes.len());
        let (branch, length) = (nodes[below], fixed.nodes()[node].length.map(|it| it * height));
        nodes.push(Node {
            length: branch.length.zip(length).map(|(all, lower)| all - lower),
            ..branch
        });
        nodes[below] = Node { parent: Some(joint), length, ..branch };
        let mut pending = vec![(clade, joint)];
        while let Some((old, parent)) = pending.pop() {
            let copy = Node { parent: Some(parent), ..tree.nodes()[old] };
            if tree.is_leaf(old) {
                nodes[order[old]] = copy;
            } else {
                pending.extend(tree.children(old).iter().map(|&child| (child, nodes.len())));
                nodes.push(copy);
            }
        }
    }
    unroot(&assemble(taxa, nodes))
}

fn beside_first(tree: &Tree) -> Tree {
    root_at_outgroup(tree, &[0]).map_or_else(|_| tree.clone(), |rooted| rooted.tree)
}

/// Each largest clade of guests, and its anchor. The hosts come first in `tree`, which is rooted on leaf 0.
fn anchors(fixed: &Tree, tree: &Tree) -> Vec<(usize, Anchor)> {
    let hosts = fixed.taxa();
    let (held, clades, sizes) =
        (sum_below(tree, |it| usize::from(it < hosts)), Clades::of(tree), sum_below(fixed, |_| 1));
    let length = |node: usize| tree.nodes()[node].length.unwrap_or(0.0).max(0.0);
    let anchor = |(clade, joint): (usize, usize)| {
        let mut is_below = vec![false; tree.taxa()];
        clades.below(joint).iter().for_each(|&leaf| is_below[leaf] = true);
        let shared = sum_below(fixed, |host| usize::from(is_below[host]));
        let moved = |node: usize| held[joint] + sizes[node] - 2 * shared[node];
        let branches = (0..sizes.len()).filter(|&node| node != fixed.root());
        let node = branches.min_by_key(|&node| moved(node).min(hosts - moved(node))).unwrap_or(0);

        // The joint lies on a path that has no other host beside it.
        let is_on_path = |node: &usize| held[*node] == held[joint];
        let down = |&node: &usize| tree.children(node).iter().copied().find(is_on_path);
        let lower: f64 = std::iter::successors(down(&joint), down).map(length).sum();
        let up = |&node: &usize| tree.nodes()[node].parent.filter(is_on_path);
        let upper = std::iter::successors(Some(joint), up).map(length).sum::<f64>()
            + if held[joint] + 1 == hosts { length(0) } else { 0.0 };
        let share = if lower > 0.0 { lower / (lower + upper) } else { 0.0 };
        let height = if 2 * moved(node) <= hosts { share } else { 1.0 - share };
        (clade, Anchor { node, height, pendant: length(clade) })
    };
    let joints = tree.preorder().filter_map(|node| Some((node, tree.nodes()[node].parent?)));
    joints.filter(|&(node, joint)| held[node] == 0 && held[joint] > 0).map(anchor).collect()
}
