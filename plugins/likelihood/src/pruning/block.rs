//! The arithmetic on one block of sixteen patterns, in one category of rate.

use copep_plugin_api::MISSING;

use super::spectrum::Matrix;
use crate::lanes::{LANES, Lanes, Real, keep_in_order, lanes, prefetch};

/// A number for each state.
pub type Vector<T, const N: usize> = [Lanes<T>; N];

/// The likelihoods of a subtree, each pattern's divided by a power of two.
#[derive(Clone, Copy)]
pub struct Partial<T, const N: usize> {
    pub values: Vector<T, N>,
    pub exponents: Lanes<i32>,
}

impl<T: Real, const N: usize> Partial<T, N> {
    pub fn ones() -> Self {
        Self { values: [Lanes([T::of(1.0); LANES]); N], exponents: Lanes::default() }
    }

    /// Becomes the product of two vectors, with each pattern's largest entry from 1 to 2.
    #[inline(always)]
    pub fn set_product(&mut self, a: &Vector<T, N>, b: &Vector<T, N>, exponents: Lanes<i32>) {
        let mut largest = Lanes::<T>::default();
        for state in 0..N {
            keep_in_order();
            let product = a[state].times(&b[state]);
            largest = lanes!(|lane| product.0[lane].at_least(largest.0[lane]));
        }
        let factor = lanes!(|lane| T::power_of_two(-largest.0[lane].exponent()));
        for state in 0..N {
            keep_in_order();
            self.values[state] = a[state].times(&b[state]).times(&factor);
        }
        self.exponents = lanes!(|lane| exponents.0[lane] + largest.0[lane].exponent());
    }
}

/// The states of one taxon.
#[derive(Clone, Copy)]
pub struct Tip {
    states: [u8; LANES],
    /// A bit for each state that occurs.
    kinds: u32,
}

impl Tip {
    pub fn new(states: [u8; LANES]) -> Self {
        let known = states.iter().filter(|&&state| state != MISSING);
        Self { states, kinds: known.fold(0, |kinds, state| kinds | 1 << state) }
    }

    pub fn is_blank(&self) -> bool {
        self.kinds == 0
    }

    #[inline(always)]
    fn indicator<T: Real>(&self, state: u8, value: T) -> Lanes<T> {
        lanes!(|lane| if u32::from(self.states[lane]) == state.into() { value } else { T::of(0.0) })
    }
}

/// A subtree's likelihoods, as they are held.
#[derive(Clone, Copy)]
pub enum Operand<'a, T, const N: usize> {
    Tip(&'a Tip),
    Partial(&'a Partial<T, N>),
    /// All are 1, for the subtree has no state at these sites.
    Blank,
}

impl<'a, T: Real, const N: usize> Operand<'a, T, N> {
    #[inline(always)]
    pub fn exponents(self) -> Lanes<i32> {
        if let Self::Partial(partial) = self { partial.exponents } else { Lanes::default() }
    }

    /// The likelihoods, which may be spelt out in `room`.
    #[inline(always)]
    pub fn values(self, room: &'a mut Vector<T, N>) -> &'a Vector<T, N> {
        match self {
            Self::Partial(partial) => return &partial.values,
            Self::Blank => *room = [Lanes([T::of(1.0); LANES]); N],
            Self::Tip(tip) => {
                let missing = tip.indicator(MISSING, T::of(1.0));
                for (state, value) in room.iter_mut().enumerate() {
                    keep_in_order();
                    *value = tip.indicator(state as u8, T::of(1.0));
                    value.add_scaled::<false>(T::of(1.0), &missing);
                }
            }
        }
        room
    }

    /// The product with a matrix that turns a vector of ones into one of `blank`.
    #[inline(always)]
    pub fn multiply<const FUSED: bool>(self, by: &Matrix<T, N>, blank: T, out: &mut Vector<T, N>) {
        match self {
            Self::Blank => *out = [Lanes([blank; LANES]); N],
            _ if N.is_multiple_of(5) => self.multiply_in_tiles::<FUSED, 5>(by, blank, out),
            _ => self.multiply_in_tiles::<FUSED, 4>(by, blank, out),
        }
    }

    /// So many sums at a time fit the registers of AVX2.
    #[inline(always)]
    fn multiply_in_tiles<const FUSED: bool, const TILE: usize>(
        self,
        matrix: &Matrix<T, N>,
        blank: T,
        out: &mut Vector<T, N>,
    ) {
        for (tile, out) in out.as_chunks_mut::<TILE>().0.iter_mut().enumerate() {
            keep_in_order();
            let mut sums = [Lanes::default(); TILE];
            match self {
                Self::Partial(partial) => {
                    for (row, value) in matrix.iter().zip(&partial.values) {
                        keep_in_order();
                        if tile == 0 {
                            prefetch(value, size_of::<Partial<T, N>>());
                        }
                        for at in 0..TILE {
                            sums[at].add_scaled::<FUSED>(row[tile * TILE + at], value);
                        }
                    }
                }
                Self::Tip(tip) => {
                    sums = [tip.indicator(MISSING, blank); TILE];
                    let mut kinds = tip.kinds;
                    while kinds != 0 {
                        let state = kinds.trailing_zeros();
                        let (row, value) =
                            (&matrix[state as usize], tip.indicator(state as u8, T::of(1.0)));
                        for at in 0..TILE {
                            sums[at].add_scaled::<FUSED>(row[tile * TILE + at], &value);
                        }
                        kinds &= kinds - 1;
                    }
                }
                Self::Blank => {}
            }
            *out = sums;
        }
    }
}
