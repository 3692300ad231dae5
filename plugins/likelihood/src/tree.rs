//! The tree that is fitted, and where it starts from.

use copep_plugin_api::{Node, Result};
use copep_topology::{Side, Topology};

/// The length of a branch that came without one.
const USUAL_LENGTH: f64 = 0.05;

#[derive(Clone)]
pub struct Tree {
    pub topology: Topology,
    pub lengths: Vec<f64>,
    /// Edges of no length that only resolve a node of more than three branches.
    pub is_implied: Vec<bool>,
}

impl Tree {
    /// The unrooted binary form of any tree of three or more leaves.
    pub fn from_nodes(leaves: usize, nodes: &[Node]) -> Result<Self> {
        let mut waiting = vec![0; nodes.len()];
        for node in nodes.iter().filter(|node| node.parent != Node::NO_PARENT) {
            *waiting.get_mut(node.parent).ok_or("the start tree is malformed")? += 1;
        }
        let mut tree = Self {
            topology: Topology::unjoined(leaves),
            lengths: vec![0.0; leaves],
            is_implied: vec![false; leaves],
        };
        // From the leaves up, each node gathers the subtrees below it.
        let mut below = Vec::from_iter((0..nodes.len()).map(|_| Vec::new()));
        let (mut ready, mut sizes) = (Vec::from_iter(0..leaves), vec![0; nodes.len()]);
        (0..leaves).for_each(|leaf| (below[leaf], sizes[leaf]) = (vec![Side::of(leaf)], 1));
        while let Some(node) = ready.pop() {
            let (Node { parent, length, .. }, sides) =
                (nodes[node], std::mem::take(&mut below[node]));
            if sizes[node] == leaves {
                tree.close(sides);
                return Ok(tree);
            }
            let side = tree.bundle(sides, 1)[0];
            tree.lengths[side.edge()] +=
                if length.is_nan() { USUAL_LENGTH } else { length.max(0.0) };
            tree.is_implied[side.edge()] = false;
            below.get_mut(parent).ok_or("the start tree is malformed")?.push(side);
            (waiting[parent], sizes[parent]) = (waiting[parent] - 1, sizes[parent] + sizes[node]);
            ready.extend((waiting[parent] == 0).then_some(parent));
        }
        Err("the start tree is malformed".into())
    }

    /// Joins subtrees by implied edges until so many are left.
    fn bundle(&mut self, mut sides: Vec<Side>, left: usize) -> Vec<Side> {
        while sides.len() > left {
            let (joined, halves) = (Side::of(self.lengths.len()), sides.split_off(sides.len() - 2));
            self.lengths.push(0.0);
            self.is_implied.push(true);
            // Under a root of two branches there is one edge too many, until `close` drops it.
            self.topology.set_edges(self.lengths.len());
            self.topology.set_node([joined.opposite(), halves[0], halves[1]]);
            sides.push(joined);
        }
        sides
    }

    /// Joins the subtrees at the root.
    fn close(&mut self, mut sides: Vec<Side>) {
        if sides.len() == 2 {
            sides.sort_by_key(|side| side.edge());
            let (kept, dropped) = (sides[0], sides[1]);
            self.lengths[kept.edge()] += self.lengths[dropped.edge()];
            self.lengths.pop();
            self.is_implied.pop();
            sides = [kept]
                .into_iter()
                .chain(self.topology.fork(dropped).into_iter().flatten())
                .collect();
            self.topology.set_edges(self.lengths.len());
        }
        let sides = self.bundle(sides, 3);
        self.topology.set_node([sides[0], sides[1], sides[2]]);
    }

    /// The nodes without the implied edges, and the edge above each but the last.
    pub fn to_nodes(&self) -> (Vec<Node>, Vec<usize>) {
        let all = self.topology.to_nodes(&self.lengths);
        let mut kept =
            Vec::from_iter((0..all.len()).filter(|&it| self.is_implied.get(it) != Some(&true)));
        let nodes = kept.iter().map(|&node| {
            let mut ancestors =
                std::iter::successors(Some(all[node].parent), |&it| Some(all.get(it)?.parent));
            let parent = ancestors.find_map(|it| kept.binary_search(&it).ok());
            Node { parent: parent.unwrap_or(Node::NO_PARENT), ..all[node] }
        });
        let nodes = nodes.collect();
        kept.pop();
        (nodes, kept)
    }
}
