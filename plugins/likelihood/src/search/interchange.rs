//! Nearest-neighbour interchanges: the three ways to join the four subtrees around an edge.

use copep_topology::Side;

use super::moves::Move;
use crate::fit::Fit;
use crate::pruning::{Branch, Pruner, Subtree};

/// Two pairs of branches, and the edge between them.
pub struct Quartet {
    sides: [Side; 4],
    branches: [Branch; 4],
    across: Side,
    pub middle: f64,
    pub height: f64,
}

impl Quartet {
    /// Arrangement 0 is the tree's own, and 1 and 2 are the others. The focus must be on the inner
    /// edge `across`. Only that edge is fitted.
    pub fn new(fit: &mut Fit, across: Side, arrangement: usize) -> Self {
        let [[a, b], [c, d]] = [across.opposite(), across].map(|it| fit.fork(it).expect("no leaf"));
        let sides = [[a, b, c, d], [c, b, a, d], [d, b, a, c]][arrangement];
        let (branches, middle) = (sides.map(|side| fit.branch(side)), fit.branch(across).1);
        let mut quartet = Self { sides, branches, across, middle, height: f64::NAN };
        let ends = match arrangement {
            0 => fit.focus(across),
            _ => [0, 1].map(|pair| quartet.join_pair(&mut fit.pruner, pair)),
        };
        quartet.fit_middle(&mut fit.pruner, ends);
        quartet
    }

    fn join_pair(&self, pruner: &mut Pruner, pair: usize) -> Subtree {
        pruner.join(pair, [self.branches[2 * pair], self.branches[2 * pair + 1]])
    }

    fn fit_middle(&mut self, pruner: &mut Pruner, ends: [Subtree; 2]) {
        let best = pruner.best_length(ends, self.middle);
        (self.middle, self.height) = (best.length, best.height);
    }

    /// Fits all five lengths once, and returns the gain. It must be the last that was tried.
    fn refine(&mut self, pruner: &mut Pruner) -> f64 {
        let (before, mut ends) = (self.height, [Subtree::Slot(0), Subtree::Slot(1)]);
        for pair in 0..2 {
            for own in [2 * pair, 2 * pair + 1] {
                let rest = pruner.join(2, [self.branches[own ^ 1], (ends[1 - pair], self.middle)]);
                let (subtree, length) = self.branches[own];
                self.branches[own].1 = pruner.best_length([subtree, rest], length).length;
            }
            ends[pair] = self.join_pair(pruner, pair);
        }
        self.fit_middle(pruner, ends);
        self.height - before
    }

    /// Refines the tree's own arrangement in the tree, while it might still reach `bar`, and
    /// returns its log-likelihood.
    pub fn settle(mut self, fit: &mut Fit, bar: f64) -> f64 {
        self.join_pair(&mut fit.pruner, 1);
        for _ in 0..3 {
            let gain = self.refine(&mut fit.pruner);
            if self.height > bar || self.height + gain < bar {
                break;
            }
        }
        [self.across, self.across.opposite()].into_iter().for_each(|side| fit.forget(side));
        let Move { lengths, height, .. } = self.into_move();
        lengths.into_iter().for_each(|(edge, length)| fit.tree.lengths[edge] = length);
        height
    }

    /// The move that gives arrangement 1 or 2.
    fn into_move(self) -> Move {
        let outer = self.sides.iter().zip(self.branches).map(|(side, it)| (side.edge(), it.1));
        Move {
            subtree: self.sides[2],
            path: vec![self.across, self.sides[3]],
            lengths: outer.chain([(self.across.edge(), self.middle)]).collect(),
            height: self.height,
            edge: ([Subtree::Slot(0), Subtree::Slot(1)], self.middle),
        }
    }
}

/// Arrangement 1 or 2. If it comes within `margin` of `bar`, its lengths are refined until it is
/// clear on which side of that it ends.
pub fn attempt(fit: &mut Fit, across: Side, arrangement: usize, bar: f64, margin: f64) -> Move {
    let mut quartet = Quartet::new(fit, across, arrangement);
    if quartet.height + margin > bar {
        for _ in 0..4 {
            let gain = quartet.refine(&mut fit.pruner);
            if gain < 0.03 || 2.0 * gain < (quartet.height - bar).abs() {
                break;
            }
        }
    }
    quartet.into_move()
}
