//! Weighted least-squares branch lengths for one topology.

use copep_plugin_api::triangle::{self, position};
use copep_topology::{Side, Topology};

use crate::clusters::sum;
use crate::subtrees::SubtreeTable;

/// The distances to fit and their weights, as triangles.
pub struct Problem {
    pub distances: Vec<f64>,
    pub weights: Vec<f64>,
}

/// A tree with lengths.
#[derive(Clone)]
pub struct Fit {
    pub topology: Topology,
    pub lengths: Vec<f64>,
    /// The weighted sum of squares over the pairs.
    pub misfit: f64,
}

impl Problem {
    /// The best lengths that are not negative. The work is least if `guess` has the same zeros.
    ///
    /// In the normal equations, two edges share the weight of the pairs whose path takes both.
    pub fn fit(&self, topology: Topology, guess: &[f64]) -> Fit {
        let weights = SubtreeTable::sums(&topology, |a, b| self.weights[position(a, b)]);
        let products = SubtreeTable::sums(&topology, |a, b| {
            self.weights[position(a, b)] * self.distances[position(a, b)]
        });
        let edges = 0..topology.edges();
        let own = Vec::from_iter(edges.clone().map(|edge| weights.across(&topology, edge)));
        let normal = |a, b| if a == b { own[a] } else { weights.get(Side::of(a), Side::of(b)) };
        let targets = Vec::from_iter(edges.map(|edge| products.across(&topology, edge)));
        let lengths = solve_non_negative(normal, &targets, guess);
        Fit { misfit: self.misfit(&path_lengths(&topology, &lengths)), topology, lengths }
    }

    pub fn misfit(&self, paths: &[f64]) -> f64 {
        let terms = self.distances.iter().zip(paths).zip(&self.weights);
        terms.map(|((distance, path), weight)| weight * (distance - path).powi(2)).sum()
    }
}

/// The triangle of the lengths of the paths between leaves.
pub fn path_lengths(topology: &Topology, lengths: &[f64]) -> Vec<f64> {
    let (mut paths, mut pending) = (vec![0.0; triangle::pairs(topology.leaves())], Vec::new());
    for (leaf, row) in triangle::rows_mut(&mut paths) {
        pending.push((Side::of(leaf).opposite(), 0.0));
        while let Some((side, before)) = pending.pop() {
            let path = before + lengths[side.edge()];
            match topology.fork(side) {
                Some(fork) => pending.extend(fork.map(|half| (half, path))),
                None if side.edge() < leaf => row[side.edge()] = path,
                None => {}
            }
        }
    }
    paths
}

/// Minimises xᵀNx/2 − targetsᵀx over x ≥ 0, by block principal pivoting (Júdice and Pires 1994).
fn solve_non_negative(
    normal: impl Fn(usize, usize) -> f64,
    targets: &[f64],
    guess: &[f64],
) -> Vec<f64> {
    /// Rounds without fewer violations, after which one variable is exchanged at a time.
    const PATIENCE: usize = 3;
    /// Only rounding errors could keep it going for so long.
    const MOST_ROUNDS: usize = 100;

    let all = 0..targets.len();
    let mut is_free = Vec::from_iter(guess.iter().map(|&length| length > 0.0));
    let mut x = vec![0.0; targets.len()];
    let (mut fewest, mut idle) = (usize::MAX, 0);
    for _ in 0..MOST_ROUNDS {
        let free = Vec::from_iter(all.clone().filter(|&at| is_free[at]));
        let values = free.iter().map(|&at| targets[at]).collect();
        x.fill(0.0);
        for (&at, value) in free.iter().zip(solve(|a, b| normal(free[a], free[b]), values)) {
            x[at] = value;
        }
        let wants_to_grow = |at: usize| {
            let fitted: f64 = free.iter().map(|&other| normal(at, other) * x[other]).sum();
            targets[at] - fitted > 1e-12 * targets[at].abs()
        };
        let is_wrong = |&at: &usize| if is_free[at] { x[at] < 0.0 } else { wants_to_grow(at) };
        let wrong = Vec::from_iter(all.clone().filter(is_wrong));
        if wrong.is_empty() {
            break;
        }
        (fewest, idle) = if wrong.len() < fewest { (wrong.len(), 0) } else { (fewest, idle + 1) };
        for &at in &wrong[if idle > PATIENCE { wrong.len() - 1 } else { 0 }..] {
            is_free[at] = !is_free[at];
        }
    }
    x.iter().map(|length| length.max(0.0)).collect()
}

/// Solves a positive definite system by Cholesky. A variable that rounding has lost becomes 0.
fn solve(matrix: impl Fn(usize, usize) -> f64, mut values: Vec<f64>) -> Vec<f64> {
    let size = values.len();
    let mut factor = vec![0.0; triangle::pairs(size)];
    let mut inverse_pivots = Vec::with_capacity(size);
    for a in 0..size {
        let (above, rest) = factor.split_at_mut(triangle::pairs(a));
        let row = &mut rest[..a];
        for b in 0..a {
            let known = dot(&row[..b], &above[triangle::pairs(b)..][..b]);
            row[b] = (matrix(a, b) - known) * inverse_pivots[b];
        }
        let square = matrix(a, a) - dot(row, row);
        inverse_pivots.push(if square > 1e-15 * matrix(a, a) {
            square.sqrt().recip()
        } else {
            0.0
        });
        values[a] = (values[a] - dot(row, &values[..a])) * inverse_pivots[a];
    }
    for a in (0..size).rev() {
        values[a] *= inverse_pivots[a];
        let (earlier, rest) = values.split_at_mut(a);
        for (value, entry) in earlier.iter_mut().zip(&factor[triangle::pairs(a)..]) {
            *value -= entry * rest[0];
        }
    }
    values
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    sum(a, b, |a, b| a * b)
}
