//! Pruning a subtree and regrafting it a few edges away.
//!
//! Every place is first scored with the lengths as they are. A walk turns back where that score
//! has fallen far, and only the best place has its lengths fitted.

use copep_topology::Side;

use super::moves::Move;
use crate::fit::{Fit, TRIAL_SLOTS};
use crate::pruning::{Branch, Subtree};

/// The slot of the pruned subtree with its branch, of the node at a place, and of the first step.
const PRUNED: usize = 0;
const PLACE: usize = 1;
const STEPS: usize = 2;

/// The most edges that a subtree crosses.
const RADIUS: usize = 12;
const _: () = assert!(STEPS + RADIUS < TRIAL_SLOTS);

struct Walk<'a, 'b> {
    fit: &'a mut Fit<'b>,
    /// Where the log-likelihood is under this, the walk goes no further.
    floor: f64,
    path: Vec<Side>,
    best: Option<(f64, Vec<Side>)>,
}

impl Walk<'_, '_> {
    /// Tries the places inside `ahead`, with all the rest of the tree `behind` it.
    fn enter(&mut self, ahead: Side, behind: Branch) {
        let Some([x, y]) = self.fit.fork(ahead) else { return };
        self.path.push(ahead);
        for (onto, passed) in [(x, y), (y, x)] {
            // One step is an interchange, which is tried with more care elsewhere.
            let is_interchange = self.path.len() == 1;
            if is_interchange && self.fit.fork(onto).is_none() {
                continue;
            }
            let ((target, length), passed) = (self.fit.branch(onto), self.fit.branch(passed));
            let pruner = &mut self.fit.pruner;
            let rest = pruner.join(STEPS + self.path.len(), [behind, passed]);
            let place = pruner.join(PLACE, [(rest, length / 2.0), (target, length / 2.0)]);
            let height = pruner.touching([place, Subtree::Slot(PRUNED)]);
            if !is_interchange && self.best.as_ref().is_none_or(|best| height > best.0) {
                self.best = Some((height, [&self.path[..], &[onto]].concat()));
            }
            if height > self.floor && self.path.len() < RADIUS {
                self.enter(onto, (rest, length));
            }
        }
        self.path.pop();
    }
}

/// The log-likelihood of the tree, and the best move of a subtree by two edges or more, if one
/// comes within `margin` of it. A walk ends `depth` below it.
pub fn attempt(fit: &mut Fit, subtree: Side, depth: f64, margin: f64) -> Option<(f64, Move)> {
    let [a, b] = fit.fork(subtree.opposite())?;
    let [_, rest] = fit.focus(subtree);
    let pruned = fit.pruner.join(PRUNED, [fit.branch(subtree), (Subtree::Nothing, 0.0)]);
    let height = fit.pruner.touching([rest, pruned]);

    let closed = fit.branch(a).1 + fit.branch(b).1;
    let mut walk = Walk { fit, floor: height - depth, path: Vec::new(), best: None };
    for (ahead, behind) in [(a, b), (b, a)] {
        walk.enter(ahead, (walk.fit.branch(behind).0, closed));
    }
    let (_, path) = walk.best.filter(|best| best.0 > height - margin)?;
    Some((height, refine(fit, subtree, path, closed, height)))
}

/// Fits the three branches at the end of a path, while the move might still reach `bar`.
fn refine(fit: &mut Fit, subtree: Side, path: Vec<Side>, closed: f64, bar: f64) -> Move {
    let (left, target) =
        (fit.tree.topology.sibling(subtree.opposite(), path[0]), path[path.len() - 1]);
    let mut behind = (fit.branch(left).0, closed);
    for (count, step) in path.windows(2).enumerate() {
        let passed = fit.branch(fit.tree.topology.sibling(step[0], step[1]));
        behind = (fit.pruner.join(STEPS + count, [behind, passed]), fit.branch(step[1]).1);
    }
    let half = behind.1 / 2.0;
    let mut branches = [fit.branch(subtree), (behind.0, half), (fit.branch(target).0, half)];
    let mut height = f64::NAN;
    for _ in 0..3 {
        let mut gain = 0.0;
        for own in 0..3 {
            let rest = fit.pruner.join(PLACE, [branches[(own + 1) % 3], branches[(own + 2) % 3]]);
            let best = fit.pruner.best_length([branches[own].0, rest], branches[own].1);
            (branches[own].1, height, gain) = (best.length, best.height, gain + best.gain);
        }
        if height + gain < bar || gain < 0.05 {
            break;
        }
    }
    let edges = [subtree, path[0], target].map(Side::edge);
    let lengths = edges.into_iter().zip(branches.map(|(_, length)| length));
    Move {
        subtree,
        path,
        lengths: lengths.chain([(left.edge(), closed)]).collect(),
        height,
        edge: ([branches[2].0, Subtree::Slot(PLACE)], branches[2].1),
    }
}
