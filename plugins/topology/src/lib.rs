//! An unrooted binary tree that is cheap to rearrange.
//!
//! It serves copep's own builders, and is no API.

#![doc(hidden)]
#![allow(missing_docs)]

use copep_plugin_api::Node;

/// One side of an edge: the subtree that lies that way.
///
/// Edge `t` leads to leaf `t`, and inner edges follow. An edge keeps its number in a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Side(u32);

impl Side {
    /// The first side of an edge. For a leaf's edge it is the leaf.
    #[inline]
    pub fn of(edge: usize) -> Self {
        Self(2 * edge as u32)
    }

    #[inline]
    pub fn edge(self) -> usize {
        self.index() / 2
    }

    /// A number below twice the number of edges.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline]
    pub fn opposite(self) -> Self {
        Self(self.0 ^ 1)
    }

    pub fn is_first(self) -> bool {
        self.0 & 1 == 0
    }
}

#[derive(Clone)]
pub struct Topology {
    /// The two subtrees into which each side forks; none for a leaf.
    forks: Vec<Option<[Side; 2]>>,
}

impl Topology {
    /// The edges of a tree of three or more leaves, which are still to be joined by
    /// [`Self::set_node`].
    pub fn unjoined(leaves: usize) -> Self {
        Self { forks: vec![None; 2 * (2 * leaves - 3)] }
    }

    /// Adds unjoined edges, or drops the last ones.
    pub fn set_edges(&mut self, edges: usize) {
        self.forks.resize(2 * edges, None);
    }

    /// Four or more leaves in a row. The inner edges are numbered along it.
    pub fn caterpillar(leaves: usize) -> Self {
        let (mut topology, mut behind) = (Self::unjoined(leaves), Side::of(0));
        for leaf in 1..leaves - 1 {
            let ahead = Side::of(if leaf == leaves - 2 { leaves - 1 } else { leaves + leaf - 1 });
            topology.set_node([behind, Side::of(leaf), ahead]);
            behind = ahead.opposite();
        }
        topology
    }

    /// The shape of a tree whose root is its last node and has three children, and whose other
    /// inner nodes have two. Each edge has the number of the node below it.
    pub fn from_nodes(leaves: usize, nodes: &[Node]) -> Self {
        let mut around = vec![Vec::new(); nodes.len()];
        for (edge, node) in nodes[..nodes.len() - 1].iter().enumerate() {
            around[node.parent].push(Side::of(edge));
            around[edge].push(Side::of(edge).opposite());
        }
        let mut topology = Self::unjoined(leaves);
        for sides in &around[leaves..] {
            topology.set_node([sides[0], sides[1], sides[2]]);
        }
        topology
    }

    /// The tree with these edge lengths, held from the node beside leaf 0.
    pub fn to_nodes(&self, lengths: &[f64]) -> Vec<Node> {
        let root = self.edges();
        let mut nodes = Vec::from_iter(lengths.iter().map(|&length| Node::new(root, length)));
        nodes.push(Node::ROOT);
        for side in self.preorder(Self::TOP).into_iter().skip(1) {
            for child in self.fork(side).into_iter().flatten() {
                nodes[child.edge()].parent = side.edge();
            }
        }
        nodes
    }

    /// Everything but leaf 0.
    pub const TOP: Side = Side(1);

    pub fn edges(&self) -> usize {
        self.forks.len() / 2
    }

    pub fn leaves(&self) -> usize {
        (self.edges() + 3) / 2
    }

    pub fn sides(&self) -> impl Iterator<Item = Side> + use<> {
        (0..self.forks.len() as u32).map(Side)
    }

    #[inline]
    pub fn fork(&self, side: Side) -> Option<[Side; 2]> {
        self.forks[side.index()]
    }

    /// Makes a node of the three subtrees around it.
    pub fn set_node(&mut self, [a, b, c]: [Side; 3]) {
        self.forks[a.opposite().index()] = Some([b, c]);
        self.forks[b.opposite().index()] = Some([c, a]);
        self.forks[c.opposite().index()] = Some([a, b]);
    }

    /// A subtree and all those in it, each just before its own.
    pub fn preorder(&self, top: Side) -> Vec<Side> {
        let (mut order, mut pending) = (Vec::with_capacity(self.edges()), vec![top]);
        while let Some(side) = pending.pop() {
            order.push(side);
            if let Some(fork) = self.fork(side) {
                pending.extend(fork);
            }
        }
        order
    }

    /// The subtrees to work out for `top`, each after its halves, where some are known already.
    pub fn missing(&self, top: Side, is_known: impl Fn(Side) -> bool) -> Vec<Side> {
        let (mut order, mut pending) =
            (Vec::new(), Vec::from_iter((!is_known(top)).then_some(top)));
        while let Some(side) = pending.pop() {
            order.push(side);
            pending.extend(self.fork(side).into_iter().flatten().filter(|&half| !is_known(half)));
        }
        order.reverse();
        order
    }

    /// The subtrees that lead from just inside `top` down to `target`, which comes last.
    pub fn path(&self, top: Side, target: Side) -> Vec<Side> {
        let (mut path, mut pending) = (Vec::new(), vec![(top, 0)]);
        while let Some((side, depth)) = pending.pop() {
            path.truncate(depth);
            path.push(side);
            if side == target {
                break;
            }
            pending.extend(self.fork(side).into_iter().flatten().map(|half| (half, depth + 1)));
        }
        path.split_off(1)
    }

    /// The other half of the fork of `parent`, of which `child` is one.
    pub fn sibling(&self, parent: Side, child: Side) -> Side {
        let [a, b] = self.fork(parent).expect("a parent forks");
        if a == child { b } else { a }
    }

    /// A nearest-neighbour interchange: moves `subtree` from the foot of `across` to the edge of
    /// `onto`, which is one half of the fork of `across`.
    pub fn interchange(&mut self, subtree: Side, across: Side, onto: Side) {
        let behind = self.sibling(subtree.opposite(), across);
        let passed = self.sibling(across, onto);
        self.set_node([behind, passed, across]);
        self.set_node([across.opposite(), subtree, onto]);
    }

    /// Hangs a loose `subtree` on the edge of `target`. The unused side `spare` becomes all that
    /// lay opposite `target`, which must be no leaf.
    pub fn graft(&mut self, subtree: Side, target: Side, spare: Side) {
        self.replace(target, spare.opposite());
        self.set_node([subtree, target, spare]);
    }

    /// Moves `subtree` to the edge of `target`, which lies inside its neighbour `ahead`. The
    /// other neighbour takes the place of both, and `ahead` is the spare side of the graft.
    pub fn regraft(&mut self, subtree: Side, ahead: Side, target: Side) {
        self.replace(ahead.opposite(), self.sibling(subtree.opposite(), ahead));
        self.graft(subtree, target, ahead);
    }

    /// Puts `new` in the place of `old`, at the node that `old` hangs from.
    fn replace(&mut self, old: Side, new: Side) {
        let [a, b] = self.fork(old.opposite()).expect("it hangs from a node");
        self.set_node([new, a, b]);
    }
}
