//! An unrooted binary tree with Fitch's sets on both sides of every branch.

use copep_topology::{Side, Topology};

use crate::characters::{Matrix, Sets};

/// A topology, and the order in which a climb visits it.
#[derive(Clone)]
pub struct Tree {
    pub topology: Topology,
    /// The three sides that fork at each node. Nodes keep their places here when they move.
    pub joints: Vec<Side>,
}

/// A tree on a matrix. Sets are computed when they are asked for, so a move costs only those that
/// the search looks at next.
pub struct Fitch<'a> {
    pub tree: Tree,
    matrix: &'a Matrix,
    /// A row for each side that forks.
    rows: Vec<Vec<Sets>>,
    /// The halves of a current side are current too.
    is_current: Vec<bool>,
}

impl<'a> Fitch<'a> {
    pub fn new(tree: Tree, matrix: &'a Matrix) -> Self {
        let is_leaf = |side: Side| side.is_first() && side.edge() < matrix.taxa;
        let is_current = Vec::from_iter(tree.topology.sides().map(is_leaf));
        Self { tree, matrix, rows: vec![Vec::new(); is_current.len()], is_current }
    }

    pub fn fork(&self, side: Side) -> Option<[Side; 2]> {
        self.tree.topology.fork(side)
    }

    /// The sets of a side that has been refreshed since the last move.
    pub fn sets(&self, side: Side) -> &[Sets] {
        let Matrix { blocks, ref rows, .. } = *self.matrix;
        match self.fork(side) {
            None => &rows[side.edge() * blocks..][..blocks],
            Some(_) => &self.rows[side.index()],
        }
    }

    pub fn refresh(&mut self, side: Side) {
        for side in self.tree.topology.missing(side, |side| self.is_current[side.index()]) {
            let Some([a, b]) = self.fork(side) else { continue };
            let mut row = std::mem::take(&mut self.rows[side.index()]);
            join(self.sets(a), self.sets(b), &mut row);
            (self.rows[side.index()], self.is_current[side.index()]) = (row, true);
        }
    }

    /// The number of changes that the whole tree needs.
    pub fn score(&mut self) -> u64 {
        self.refresh(Topology::TOP);
        let joins = self.tree.topology.preorder(Topology::TOP).into_iter();
        let joins = joins.filter_map(|side| self.fork(side)).chain([[Side::of(0), Topology::TOP]]);
        let blocks = joins.flat_map(|[a, b]| self.sets(a).iter().zip(self.sets(b)));
        blocks.map(|(a, b)| a.changes(b)).sum()
    }

    /// Adds a leaf on the edge of `target`.
    pub fn graft(&mut self, leaf: Side, target: Side) {
        let spare = Side::of(self.matrix.taxa + self.tree.joints.len() / 3 - 1);
        // The first side of a leaf's edge must stay the leaf.
        let (kept, node) = match self.fork(target.opposite()) {
            Some(_) => (target, [leaf, target, spare]),
            None => (target.opposite(), [leaf, spare, target.opposite()]),
        };
        self.outdate_above([kept, kept.opposite()]);
        self.is_current[kept.opposite().index()] = false;
        self.tree.topology.graft(leaf, kept, spare);
        self.tree.topology.set_node(node);
        self.rename_joints(&[(kept.opposite(), spare)]);
        self.tree.joints.extend(node.map(Side::opposite));
    }

    /// Moves `subtree` to the edge of `target`, inside its neighbour `ahead`.
    pub fn regraft(&mut self, subtree: Side, ahead: Side, target: Side) {
        let Some([a, b]) = self.fork(subtree.opposite()) else { return };
        let behind = self.tree.topology.sibling(subtree.opposite(), ahead);
        self.outdate_above([subtree, behind, target]);
        self.tree.topology.regraft(subtree, ahead, target);
        self.rename_joints(&[
            (a.opposite(), target.opposite()),
            (b.opposite(), ahead.opposite()),
            (ahead, behind.opposite()),
            (target.opposite(), ahead),
        ]);
    }

    fn rename_joints(&mut self, names: &[(Side, Side)]) {
        for joint in &mut self.tree.joints {
            *joint = names.iter().find(|(old, _)| old == joint).map_or(*joint, |&(_, new)| new);
        }
    }

    /// Marks the sides that hold any of these.
    fn outdate_above(&mut self, sides: impl Into<Vec<Side>>) {
        let mut pending = sides.into();
        while let Some(side) = pending.pop() {
            let above = self.fork(side.opposite()).into_iter().flatten().map(Side::opposite);
            pending.extend(above.filter(|side| std::mem::take(&mut self.is_current[side.index()])));
        }
    }
}

pub fn join(a: &[Sets], b: &[Sets], joined: &mut Vec<Sets>) {
    joined.clear();
    joined.extend(a.iter().zip(b).map(|(a, b)| a.join(b)));
}

/// The changes added by attaching `subtree` between `a` and `b`, if they are fewer than `limit`.
pub fn attachment_cost(subtree: &[Sets], a: &[Sets], b: &[Sets], limit: u64) -> Option<u64> {
    let mut blocks = subtree.iter().zip(a.iter().zip(b));
    blocks.try_fold(0, |cost, (subtree, (a, b))| {
        Some(cost + a.join(b).changes(subtree)).filter(|&cost| cost < limit)
    })
}
