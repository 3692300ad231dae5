//! The exact search: every subtree is tried on every edge.

use copep_plugin_api::{Context, Result};
use copep_topology::{Side, Topology};
use rayon::prelude::*;

use crate::subtrees::SubtreeTable;

/// Gains under this share of the largest distance from leaf 0 are rounding errors.
const NEGLIGIBLE: f64 = 1e-12;

/// One task tries at least so many subtrees.
const TASK: usize = 128;

/// A tree, with the balanced average distance between every two subtrees that do not overlap.
pub struct Search {
    topology: Topology,
    averages: SubtreeTable,
    least_gain: f64,
}

/// A pruned subtree on its way through the rest of the tree.
#[derive(Clone, Copy)]
struct Place {
    /// The edge that it has reached, facing onwards.
    ahead: Side,
    /// How much longer the tree is with the subtree here.
    change: f64,
    /// The average between the subtree and all that lies behind it.
    behind: f64,
    /// The weight that the subtree's old place has in the side opposite `ahead`.
    old_weight: f64,
}

/// The halves X and Y of a fork, seen from U behind it: each with UY − XY, where Y is the other.
type Fork = Option<[(Side, f64); 2]>;

impl Search {
    pub fn new(topology: Topology, distance: impl Fn(usize, usize) -> f64) -> Self {
        let averages = SubtreeTable::averages(&topology, distance);
        let largest = averages.row(Topology::TOP).iter().fold(0.0, |most, it| it.abs().max(most));
        Self { topology, averages, least_gain: NEGLIGIBLE * largest }
    }

    pub fn into_topology(self) -> Topology {
        self.topology
    }

    /// The balanced length of each edge.
    pub fn lengths(&self) -> Vec<f64> {
        let within = |side| self.topology.fork(side).map_or(0.0, |[a, b]| self.averages.get(a, b));
        let length = |edge| {
            let side = Side::of(edge);
            let across = self.averages.across(&self.topology, edge);
            across - (within(side) + within(side.opposite())) / 2.0
        };
        (0..self.topology.edges()).map(length).collect()
    }

    /// Moves subtrees until none can shorten the tree, and tells whether any was moved.
    ///
    /// Each pass takes the subtrees in the order of what they had to gain at its start.
    pub fn shorten(&mut self, context: &Context) -> Result<bool> {
        let (mut has_moved, mut pending) = (false, Vec::new());
        loop {
            context.advance(0)?;
            let mut hopeful = self.hopeful_subtrees();
            if hopeful.is_empty() {
                return Ok(has_moved);
            }
            hopeful.sort_by(|a, b| a.0.total_cmp(&b.0));
            for (_, subtree) in hopeful {
                if let Some(place) = self.best_place(subtree, |side| self.fork(side), &mut pending)
                {
                    context.advance(1)?;
                    self.regraft(subtree, place.ahead);
                    has_moved = true;
                }
            }
        }
    }

    /// Each subtree that has a better place, after the change in length that it would make there.
    fn hopeful_subtrees(&self) -> Vec<(f64, Side)> {
        // Every subtree passes every fork, whose averages lie all over the table.
        let sides = Vec::from_iter(self.topology.sides());
        let forks = Vec::from_iter(sides.iter().map(|&side| self.fork(side)));
        let tried = sides.par_iter().with_min_len(TASK).map_init(Vec::new, |pending, &subtree| {
            Some((self.best_place(subtree, |side| forks[side.index()], pending)?.change, subtree))
        });
        tried.flatten_iter().collect()
    }

    fn fork(&self, side: Side) -> Fork {
        let [x, y] = self.topology.fork(side)?;
        let passing = |other| self.averages.get(side, other) - self.averages.get(x, y);
        Some([(x, passing(y)), (y, passing(x))])
    }

    /// The edge on which a subtree makes the tree shortest, if that is not where it is.
    ///
    /// Stepping from behind U onto X, past Y, subtree S lengthens the tree by
    /// (SX + UY − SU − XY) / 4, where U no longer holds S.
    fn best_place(
        &self,
        subtree: Side,
        fork: impl Fn(Side) -> Fork,
        pending: &mut Vec<Place>,
    ) -> Option<Place> {
        let [a, b] = self.topology.fork(subtree.opposite())?;
        let (moved, leaves) = (self.averages.row(subtree), self.topology.leaves());
        let (mut best, mut least) = (None, -self.least_gain);
        for (ahead, left) in [(a, b), (b, a)] {
            pending.push(Place { ahead, change: 0.0, behind: moved[left.edge()], old_weight: 0.5 });
            let left = self.averages.row(left);
            while let Some(Place { ahead, change, behind, old_weight }) = pending.pop() {
                let Some([x, y]) = fork(ahead) else { continue };
                for ((onto, passing), passed) in [(x, y.0.edge()), (y, x.0.edge())] {
                    let rest = passing + old_weight * (left[passed] - moved[passed]);
                    let place = Place {
                        ahead: onto,
                        change: change + (moved[onto.edge()] + rest - behind) / 4.0,
                        behind: (behind + moved[passed]) / 2.0,
                        old_weight: old_weight / 2.0,
                    };
                    if place.change < least {
                        (best, least) = (Some(place), place.change);
                    }
                    if onto.edge() >= leaves {
                        pending.push(place);
                    }
                }
            }
        }
        best
    }

    /// Walks a subtree to another edge, one interchange at a time.
    fn regraft(&mut self, subtree: Side, target: Side) {
        for step in self.topology.path(subtree.opposite(), target).windows(2) {
            self.topology.interchange(subtree, step[0], step[1]);
            self.averages.refresh(&self.topology, step[0]);
            self.averages.refresh(&self.topology, step[0].opposite());
        }
    }
}
