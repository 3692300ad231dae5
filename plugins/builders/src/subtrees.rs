//! A quantity between taxa, gathered for every two subtrees that do not overlap.

use copep_topology::{Side, Topology};

/// For two edges, the value between their sides that face away from each other.
///
/// The value for a fork is `share` times the sum of those for its halves.
pub struct SubtreeTable {
    values: Vec<f64>,
    edges: usize,
    share: f64,
}

impl SubtreeTable {
    /// Sums over all pairs of taxa.
    pub fn sums(topology: &Topology, value: impl Fn(usize, usize) -> f64) -> Self {
        Self::new(topology, 1.0, value)
    }

    /// Balanced averages, in which the halves of a fork weigh the same whatever their sizes.
    pub fn averages(topology: &Topology, value: impl Fn(usize, usize) -> f64) -> Self {
        Self::new(topology, 0.5, value)
    }

    fn new(topology: &Topology, share: f64, value: impl Fn(usize, usize) -> f64) -> Self {
        let (leaves, edges) = (topology.leaves(), topology.edges());
        let upwards = topology.preorder(Topology::TOP).into_iter().skip(1).rev();
        let forks = Vec::from_iter(
            upwards.filter_map(|side| Some((side.edge(), topology.fork(side)?.map(Side::edge)))),
        );
        let mut values = vec![0.0; edges * edges];
        for (leaf, row) in values.chunks_mut(edges).take(leaves).enumerate() {
            for other in (0..leaves).filter(|&other| other != leaf) {
                row[other] = value(leaf, other);
            }
            for &(edge, [a, b]) in &forks {
                row[edge] = share * (row[a] + row[b]);
            }
        }
        for &(edge, [a, b]) in &forks {
            let rows = [edge, a, b].map(|edge| edge * edges..(edge + 1) * edges);
            let [row, a, b] = values.get_disjoint_mut(rows).expect("three different edges");
            for ((value, a), b) in row.iter_mut().zip(a).zip(b) {
                *value = share * (*a + *b);
            }
        }
        // That is right for all pairs but those with one edge below the other.
        let mut table = Self { values, edges, share };
        table.refresh(topology, Topology::TOP);
        table
    }

    /// The values of one edge, by the other edge.
    #[inline]
    pub fn row(&self, side: Side) -> &[f64] {
        &self.values[side.edge() * self.edges..][..self.edges]
    }

    #[inline]
    pub fn get(&self, a: Side, b: Side) -> f64 {
        self.row(a)[b.edge()]
    }

    /// The value between the two sides of one edge.
    pub fn across(&self, topology: &Topology, edge: usize) -> f64 {
        let side = Side::of(edge);
        let [a, b] = topology.fork(side.opposite()).expect("a second side is no leaf");
        self.share * (self.get(side, a) + self.get(side, b))
    }

    /// Works out the values that look back from inside `top`: those between each subtree in it
    /// and the opposite side of every edge above that subtree.
    pub fn refresh(&mut self, topology: &Topology, top: Side) {
        let order = topology.preorder(top);
        let mut sizes = vec![1; order.len()];
        for (at, &side) in order.iter().enumerate().rev() {
            if topology.fork(side).is_some() {
                sizes[at] += sizes[at + 1] + sizes[at + 1 + sizes[at + 1]];
            }
        }
        for (at, &side) in order.iter().enumerate() {
            let Some(back) = topology.fork(side.opposite()) else { continue };
            let [a, b] = back.map(|side| side.edge() * self.edges);
            for below in order[at + 1..at + sizes[at]].iter().map(|side| side.edge()) {
                let value = self.share * (self.values[a + below] + self.values[b + below]);
                self.values[side.edge() * self.edges + below] = value;
                self.values[below * self.edges + side.edge()] = value;
            }
        }
    }
}
