//! A model in the form that the kernels multiply by.

use std::array::from_fn;
use std::ops::Range;

use copep_substitution::Reversible;

use crate::lanes::{Real, exp_m1, keep_in_order};
use crate::model::Model;
use crate::patterns::CATEGORIES;

/// No change is less likely than this, so that the product of two stays within single precision.
const LEAST_CHANCE: f64 = 1e-14;

/// Row `j` is what state `j` of a vector adds to the product.
pub type Matrix<T, const N: usize> = [[T; N]; N];

/// With V the eigenvectors and λ the `rates`, P(t) = I + Π^-½ V (exp(λt) − 1) Vᵀ Π^½. Leaving the
/// identity apart keeps the small probabilities of a short branch accurate.
pub struct Spectrum<const N: usize> {
    pub frequencies: [f64; N],
    pub rates: [f64; N],
    /// Π^½ V, which takes a vector to the eigenbasis.
    pub projection: Matrix<f64, N>,
    /// Vᵀ Π^-½, which takes it back.
    inverse: Matrix<f64, N>,
    pub site_rates: Vec<f64>,
    pub family_rates: Vec<f64>,
}

impl<const N: usize> Spectrum<N> {
    pub fn of(model: &Model) -> Self {
        let Reversible { frequencies, mut rates, vectors } = model.process::<N>();
        rates[N - 1] = 0.0;
        let roots = frequencies.map(f64::sqrt);
        Self {
            frequencies,
            rates,
            projection: from_fn(|state| vectors[state].map(|entry| entry * roots[state])),
            inverse: from_fn(|k| from_fn(|state| vectors[state][k] / roots[state])),
            site_rates: model.site_rates(),
            family_rates: model.family_rates.clone(),
        }
    }

    /// Those of these categories that there are: a model without gamma rates has one.
    #[inline(always)]
    pub fn among(&self, categories: &Range<usize>) -> Range<usize> {
        if self.site_rates.len() == 1 { 0..1 } else { categories.clone() }
    }

    /// exp(λt) − 1 for each eigenvalue.
    #[inline(always)]
    pub fn decays(&self, time: f64) -> [f64; N] {
        let mut decays = self.rates;
        for decay in &mut decays {
            *decay = exp_m1(*decay * time);
        }
        decays
    }

    /// Entry `[j][i]` is the probability that state `i` has become `j` after `time`.
    #[inline(always)]
    fn transitions<T: Real, const FUSED: bool>(&self, time: f64, out: &mut Matrix<T, N>) {
        let (decays, mut scaled) = (self.decays(time), self.inverse);
        for k in 0..N {
            keep_in_order();
            for entry in &mut scaled[k] {
                *entry *= decays[k];
            }
        }
        // Four rows at a time keep enough sums under way to fill the pipeline.
        for first in (0..N).step_by(4) {
            let mut rows = [[0.0; N]; 4];
            for (k, scaled) in scaled[..N - 1].iter().enumerate() {
                keep_in_order();
                for (offset, row) in rows.iter_mut().enumerate() {
                    let factor = self.projection[first + offset][k];
                    for i in 0..N {
                        row[i] = factor.times_plus::<FUSED>(scaled[i], row[i]);
                    }
                }
            }
            for (j, row) in (first..).zip(&rows) {
                keep_in_order();
                for i in 0..N {
                    out[j][i] = T::of(row[i].at_least(LEAST_CHANCE));
                }
                out[j][j] = T::of(row[j] + 1.0);
            }
        }
    }
}

/// The transition matrices of the last few lengths. Trials use the same branches again and again.
pub struct Transitions<T, const N: usize> {
    lengths: [f64; REMEMBERED],
    last_uses: [u64; REMEMBERED],
    uses: u64,
    /// For each of the lengths, by category.
    pub matrices: Vec<[Matrix<T, N>; CATEGORIES]>,
}

const REMEMBERED: usize = 12;

impl<T: Real, const N: usize> Transitions<T, N> {
    pub fn new() -> Self {
        let matrices = vec![[[[T::default(); N]; N]; CATEGORIES]; REMEMBERED];
        Self { lengths: [f64::NAN; REMEMBERED], last_uses: [0; REMEMBERED], uses: 0, matrices }
    }

    pub fn forget(&mut self) {
        self.lengths.fill(f64::NAN);
    }

    /// The place of the matrices for a length. Those of categories that are not `wanted` are stale.
    #[inline(always)]
    pub fn place<const FUSED: bool>(
        &mut self,
        spectrum: &Spectrum<N>,
        family: usize,
        wanted: Range<usize>,
        length: f64,
    ) -> usize {
        let known = self.lengths.iter().position(|&known| known == length);
        let oldest = || (0..REMEMBERED).min_by_key(|&place| self.last_uses[place]);
        let place = known.or_else(oldest).unwrap_or(0);
        if known.is_none() {
            for category in wanted {
                let time = length * spectrum.site_rates[category] * spectrum.family_rates[family];
                spectrum.transitions::<T, FUSED>(time, &mut self.matrices[place][category]);
            }
        }
        self.uses += 1;
        (self.lengths[place], self.last_uses[place]) = (length, self.uses);
        place
    }
}
