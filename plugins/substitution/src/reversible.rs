//! A time-reversible Markov process on `N` states.

use std::array::from_fn;

use faer::{Mat, Side};

/// A process whose time is in expected substitutions a site.
///
/// Its rate matrix Q is held as the eigensystem of Π^½ Q Π^-½, which is symmetric.
#[derive(Clone, Debug)]
pub struct Reversible<const N: usize> {
    /// The share of each state at equilibrium: the diagonal of Π.
    pub frequencies: [f64; N],
    /// The eigenvalues, ascending. The last is 0.
    pub rates: [f64; N],
    /// Entry `[a][k]` is component `a` of eigenvector `k`.
    pub vectors: [[f64; N]; N],
}

impl<const N: usize> Reversible<N> {
    /// The process with positive `frequencies`, and this lower triangle of positive
    /// exchangeabilities, row by row.
    pub fn new(exchangeabilities: &[f64], frequencies: [f64; N]) -> Self {
        let exchangeability = |a: usize, b: usize| {
            let (high, low) = (a.max(b), a.min(b));
            if a == b { 0.0 } else { exchangeabilities[high * (high - 1) / 2 + low] }
        };
        let leaving: [f64; N] =
            from_fn(|a| (0..N).map(|b| exchangeability(a, b) * frequencies[b]).sum());
        let mean_rate: f64 =
            leaving.iter().zip(frequencies).map(|(rate, share)| rate * share).sum();
        let symmetric = Mat::from_fn(N, N, |a, b| {
            let exchange = exchangeability(a, b) * (frequencies[a] * frequencies[b]).sqrt();
            (if a == b { -leaving[a] } else { exchange }) / mean_rate
        });
        let eigen = symmetric.self_adjoint_eigen(Side::Lower).expect("a finite symmetric matrix");
        Self {
            frequencies,
            rates: from_fn(|k| eigen.S()[k]),
            vectors: from_fn(|a| from_fn(|k| eigen.U()[(a, k)])),
        }
    }

    /// f(Q).
    pub fn of_rate_matrix(&self, f: impl Fn(f64) -> f64) -> [[f64; N]; N] {
        let Self { frequencies, rates, vectors } = self;
        let values = rates.map(f);
        from_fn(|a| {
            from_fn(|b| {
                let entry: f64 = (0..N).map(|k| vectors[a][k] * values[k] * vectors[b][k]).sum();
                entry * (frequencies[b] / frequencies[a]).sqrt()
            })
        })
    }

    /// Entry `[a][b]` is the probability that state `a` has become `b` after `time`.
    pub fn transition_probabilities(&self, time: f64) -> [[f64; N]; N] {
        // exp(Qt) − I keeps the small probabilities of a short time accurate.
        let mut probabilities = self.of_rate_matrix(|rate| (rate * time).exp_m1());
        for (a, row) in probabilities.iter_mut().enumerate() {
            row[a] += 1.0;
        }
        probabilities
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matrices::ALL;

    #[test]
    fn a_short_time_replaces_that_share_of_sites() {
        for matrix in ALL {
            let after = matrix.process().transition_probabilities(1e-6);
            let replaced: f64 = (0..20).map(|a| matrix.frequencies[a] * (1.0 - after[a][a])).sum();
            assert!((replaced / 1e-6 - 1.0).abs() < 1e-5, "{}", matrix.name);
        }
    }

    #[test]
    fn a_long_time_forgets_the_first_residue() {
        for matrix in ALL {
            for row in matrix.process().transition_probabilities(1000.0) {
                assert!(
                    row.iter().zip(matrix.frequencies).all(|(p, share)| (p - share).abs() < 1e-6)
                );
            }
        }
    }

    #[test]
    fn equal_rates_give_the_formula_of_jukes_and_cantor() {
        let after = Reversible::new(&[1.0; 6], [0.25; 4]).transition_probabilities(0.3);
        assert!((after[0][2] - (1.0 - (-0.4f64).exp()) / 4.0).abs() < 1e-14);
    }
}
