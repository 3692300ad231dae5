//! Cutting a backbone into parts.

use copep_model::Tree;

use crate::clades::Clades;
use crate::lengths::paths_from;
use crate::reshape::{hang_beside, restrict};

/// The taxa from beyond a cut that are built with a part.
const NEIGHBOURS: usize = 6;
/// A part with under this share of the backbone's leaves is not cut further, but gets a backbone of
/// its own. Relatives that a sparse backbone lacks are often routed to both sides of a cut.
const FINEST: f64 = 2.0 / 3.0;

/// Some taxa that lie together. All go by their places among the taxa that were routed.
pub struct Part {
    pub members: Vec<usize>,
    /// Its cuts. In every part but the first, the first leads to an earlier part.
    pub ports: Vec<Port>,
}

/// One side of a cut.
pub struct Port {
    /// The number of the later of the two parts.
    pub cut: usize,
    /// The taxa beyond it, nearest first.
    pub neighbours: Vec<usize>,
    /// The path between the nearest on either side.
    pub span: f64,
}

impl Part {
    /// Its members and neighbours, ascending.
    pub fn places(&self) -> Vec<usize> {
        let mut places = self.members.clone();
        places.extend(self.ports.iter().flat_map(|port| &port.neighbours));
        places.sort();
        places
    }

    /// The tree of those, cut down to the members and then one leaf a port, and hung by the first port.
    pub fn trim(&self, tree: &Tree, places: &[usize]) -> Tree {
        let kept = self.members.iter().chain(self.ports.iter().map(|port| &port.neighbours[0]));
        let leaves = Vec::from_iter(kept.map(|place| places.partition_point(|it| it < place)));
        hang_beside(&restrict(tree, &leaves), self.members.len())
    }
}

/// Cuts a backbone, whose leaves are at these `places`, where a part has over `most` of the taxa that
/// were routed to its `branches`. Where a part is cut depends on the backbone alone, so an arrival
/// moves no border.
pub fn cut(tree: &Tree, places: &[usize], branches: &[u16], most: usize) -> Vec<Part> {
    let mut routed = vec![0; tree.nodes().len()];
    branches.iter().for_each(|&node| routed[usize::from(node)] += 1);
    let (mut is_top, mut pending) = (vec![false; routed.len()], vec![tree.root()]);
    while let Some(top) = pending.pop() {
        let mut nodes = vec![top];
        let mut sums = vec![[0, 0]; routed.len()];
        for step in 0.. {
            let Some(&node) = nodes.get(step) else { break };
            nodes.extend(tree.children(node).iter().filter(|&&child| !is_top[child]));
        }
        for &node in nodes.iter().rev() {
            // Each cut brings its neighbours.
            let below = tree
                .children(node)
                .iter()
                .map(|&it| if is_top[it] { [0, NEIGHBOURS] } else { sums[it] });
            let own = [usize::from(tree.is_leaf(node)), routed[node]];
            sums[node] = below.fold(own, |[a, b], [c, d]| [a + c, b + d]);
        }
        let [leaves, load] = sums[top];
        if load + NEIGHBOURS <= most || (leaves as f64) < FINEST * tree.taxa() as f64 {
            continue;
        }
        // The longest of the branches that part it evenly enough, or else the one that does so best.
        let merit = |node: usize| {
            (
                sums[node][0].min(leaves - sums[node][0]).min(leaves.div_ceil(6)),
                tree.nodes()[node].length,
            )
        };
        let by_merit = |a: &usize, b: &usize| merit(*a).partial_cmp(&merit(*b)).unwrap_or(a.cmp(b));
        if let Some(node) =
            nodes[1..].iter().copied().max_by(by_merit).filter(|&it| merit(it).0 > 0)
        {
            is_top[node] = true;
            pending.extend([top, node]);
        }
    }
    parts(tree, places, branches, &is_top)
}

fn parts(tree: &Tree, places: &[usize], branches: &[u16], is_top: &[bool]) -> Vec<Part> {
    let (clades, mut part_of) = (Clades::of(tree), vec![0; is_top.len()]);
    let mut parts = vec![Part { members: Vec::new(), ports: Vec::new() }];
    for node in tree.preorder() {
        let Some(parent) = tree.nodes()[node].parent else { continue };
        part_of[node] = part_of[parent];
        if is_top[node] {
            let paths = paths_from(tree, node);
            let nearest = |mut leaves: Vec<usize>| {
                leaves.sort_by(|&a, &b| paths[a].total_cmp(&paths[b]));
                leaves.truncate(NEIGHBOURS.min(leaves.len().div_ceil(2)));
                leaves
            };
            let sides = [clades.below(node).to_vec(), clades.outside(node).collect()].map(nearest);
            let (cut, span) = (parts.len(), paths[sides[0][0]] + paths[sides[1][0]]);
            let [down, up] = sides.map(|it| Port {
                cut,
                span,
                neighbours: it.iter().map(|&leaf| places[leaf]).collect(),
            });
            parts[part_of[parent]].ports.push(down);
            parts.push(Part { members: Vec::new(), ports: vec![up] });
            part_of[node] = cut;
        }
    }
    for (place, &node) in branches.iter().enumerate() {
        parts[part_of[usize::from(node)]].members.push(place);
    }
    parts
}
