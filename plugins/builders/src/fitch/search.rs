//! SPR moves under least squares.
//!
//! A move is first judged by refitting only the edges on and beside its path. That can only
//! understate its gain, so when no move gains, the nearest misses get a fit of the whole tree.

use copep_plugin_api::triangle::{pairs, position};
use copep_plugin_api::{Context, Result};
use copep_topology::{Side, Topology};

use super::least_squares::{Fit, Problem, path_lengths};
use crate::subtrees::SubtreeTable;

/// A subtree tries every edge this near. Further on it takes the better turn at each fork.
const FULL_RADIUS: usize = 3;
const GREATEST_RADIUS: usize = 10;

/// The number of near misses that get a whole fit is this over the cube of the taxa.
const WHOLE_FIT_BUDGET: usize = 100_000_000;

/// A subtree and the edges that it crosses, of which the last is the one that it ends on.
struct Move {
    subtree: Side,
    path: Vec<Side>,
    /// The change in misfit with these new lengths.
    change: f64,
    lengths: Vec<(usize, f64)>,
}

impl Move {
    fn apply(&self, fit: &mut Fit) {
        for step in self.path.windows(2) {
            fit.topology.interchange(self.subtree, step[0], step[1]);
        }
        for &(edge, length) in &self.lengths {
            fit.lengths[edge] = length;
        }
        fit.misfit += self.change;
    }
}

pub fn improve(context: &Context, problem: &Problem, start: Topology) -> Result<Fit> {
    let guess = vec![1.0; start.edges()];
    let mut fit = problem.fit(start, &guess);
    loop {
        let least_gain = 1e-9 * (1.0 + fit.misfit);
        let (mut moved, mut misses) = (fit.clone(), Vec::new());
        let mut judge = Judge::new(problem, &moved);
        for subtree in fit.topology.sides() {
            context.advance(1)?;
            let moves = judge.moves(&moved, subtree);
            match moves.iter().min_by(|a, b| a.change.total_cmp(&b.change)) {
                Some(best) if best.change < -least_gain => {
                    best.apply(&mut moved);
                    judge = Judge::new(problem, &moved);
                }
                _ => misses.extend(moves),
            }
        }

        let mut candidates = vec![];
        if moved.misfit == fit.misfit {
            misses.sort_by(|a, b| a.change.total_cmp(&b.change));
            misses.truncate(WHOLE_FIT_BUDGET / fit.topology.leaves().pow(3));
            candidates.extend(misses.iter().map(|miss| {
                let mut moved = fit.clone();
                miss.apply(&mut moved);
                moved
            }));
        } else {
            candidates.push(moved);
        }
        let mut refitted = candidates.into_iter().map(|it| problem.fit(it.topology, &it.lengths));
        match refitted.find(|better| better.misfit < fit.misfit - least_gain) {
            Some(better) => fit = better,
            None => return Ok(fit),
        }
    }
}

/// The weights and the weighted residuals between the subtrees of a fit.
struct Judge {
    weights: SubtreeTable,
    residuals: SubtreeTable,
}

impl Judge {
    fn new(problem: &Problem, fit: &Fit) -> Self {
        let paths = path_lengths(&fit.topology, &fit.lengths);
        let residual = |at: usize| problem.weights[at] * (problem.distances[at] - paths[at]);
        Self {
            weights: SubtreeTable::sums(&fit.topology, |a, b| problem.weights[position(a, b)]),
            residuals: SubtreeTable::sums(&fit.topology, |a, b| residual(position(a, b))),
        }
    }

    fn moves(&self, fit: &Fit, subtree: Side) -> Vec<Move> {
        let starts = fit.topology.fork(subtree.opposite()).into_iter().flatten();
        let (mut moves, mut pending) = (Vec::new(), Vec::from_iter(starts.map(|side| vec![side])));
        while let Some(path) = pending.pop() {
            let Some(fork) = fit.topology.fork(path[path.len() - 1]) else { continue };
            let [a, b] = fork.map(|onto| self.judge(fit, subtree, [&path[..], &[onto]].concat()));
            if path.len() < FULL_RADIUS {
                pending.extend([a.path.clone(), b.path.clone()]);
            } else if path.len() < GREATEST_RADIUS {
                pending.push(if b.change < a.change { &b.path } else { &a.path }.clone());
            }
            moves.extend([a, b]);
        }
        moves
    }

    /// The path and the subtrees that hang from it are a caterpillar, in which the move takes the
    /// second tip to the last place but one. Two tips are best apart by their present distance
    /// plus the mean residual between them.
    fn judge(&self, fit: &Fit, subtree: Side, path: Vec<Side>) -> Move {
        let (crossed, target) = path.split_at(path.len() - 1);
        let mut tips = vec![fit.topology.sibling(subtree.opposite(), path[0]), subtree];
        tips.extend(path.windows(2).map(|step| fit.topology.sibling(step[0], step[1])));
        tips.extend(target);
        let shape = Topology::caterpillar(tips.len());
        let lengths = |tips: &[Side]| {
            Vec::from_iter(tips.iter().chain(crossed).map(|side| fit.lengths[side.edge()]))
        };
        let before = path_lengths(&shape, &lengths(&tips));

        let mut order = Vec::from_iter(0..tips.len());
        order[1..tips.len() - 1].rotate_left(1);
        let room = || Vec::with_capacity(pairs(tips.len()));
        let (mut local, mut old_misfit) = (Problem { distances: room(), weights: room() }, 0.0);
        for (place, &a) in order.iter().enumerate() {
            for &b in &order[..place] {
                let weight = self.weights.get(tips[a], tips[b]);
                let residual = self.residuals.get(tips[a], tips[b]) / weight;
                local.distances.push(before[position(a, b)] + residual);
                local.weights.push(weight);
                old_misfit += weight * residual * residual;
            }
        }
        let tips = Vec::from_iter(order.iter().map(|&tip| tips[tip]));
        let after = local.fit(shape, &lengths(&tips));
        let edges = tips.iter().chain(crossed).map(|side| side.edge());
        let lengths = edges.zip(after.lengths).collect();
        Move { subtree, change: after.misfit - old_misfit, lengths, path }
    }
}
