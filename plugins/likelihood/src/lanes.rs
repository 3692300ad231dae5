//! Sixteen sites side by side, and the choice of instructions that work on them.
//!
//! Kernels are plain loops over lanes, which the compiler turns into AVX-512, AVX2 or NEON. The
//! number of lanes and the order of every sum are fixed, so those three agree to the last bit.

use std::f64::consts::{LN_2, LOG2_E, SQRT_2};
use std::ops::{Add, Mul};

pub const LANES: usize = 16;

/// Belongs in every loop over vectors. It keeps the compiler from vectorising that loop as well,
/// by gathering from sixteen vectors at once, which is several times slower.
#[inline(always)]
pub fn keep_in_order() {
    std::hint::black_box(());
}

/// Asks for the memory that lies so many bytes after a value.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
pub fn prefetch<T>(value: &T, bytes: usize) {
    // SAFETY: every x86-64 processor has the instruction, and it faults on no address.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).wrapping_byte_add(bytes).cast());
    }
}

/// Runs `$body` for each lane, as a loop that vectorises where a closure might not be inlined.
macro_rules! lanes {
    (|$lane:ident| $body:expr) => {{
        let mut values = [Default::default(); $crate::lanes::LANES];
        #[allow(clippy::needless_range_loop)]
        for $lane in 0..$crate::lanes::LANES {
            values[$lane] = $body;
        }
        $crate::lanes::Lanes(values)
    }};
}
pub(crate) use lanes;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Lanes<T>(pub [T; LANES]);

impl<T: Real> Lanes<T> {
    #[inline(always)]
    pub fn times(&self, other: &Self) -> Self {
        lanes!(|lane| self.0[lane] * other.0[lane])
    }

    #[inline(always)]
    pub fn add_scaled<const FUSED: bool>(&mut self, factor: T, other: &Self) {
        for lane in 0..LANES {
            self.0[lane] = factor.times_plus::<FUSED>(other.0[lane], self.0[lane]);
        }
    }
}

/// `f32` or `f64`.
pub trait Real:
    Copy + Default + PartialOrd + Add<Output = Self> + Mul<Output = Self> + Send + Sync + 'static
{
    fn of(value: f64) -> Self;
    fn wide(self) -> f64;
    fn times_plus<const FUSED: bool>(self, factor: Self, term: Self) -> Self;
    /// ⌊log₂⌋ of a positive normal number.
    fn exponent(self) -> i32;
    fn power_of_two(exponent: i32) -> Self;

    #[inline(always)]
    fn at_least(self, least: Self) -> Self {
        if self > least { self } else { least }
    }
}

macro_rules! real {
    ($float:ty, $bits:ty) => {
        impl Real for $float {
            #[inline(always)]
            fn of(value: f64) -> Self {
                value as Self
            }

            #[inline(always)]
            fn wide(self) -> f64 {
                self.into()
            }

            #[inline(always)]
            fn times_plus<const FUSED: bool>(self, factor: Self, term: Self) -> Self {
                if FUSED { self.mul_add(factor, term) } else { self * factor + term }
            }

            #[inline(always)]
            fn exponent(self) -> i32 {
                (self.to_bits() >> (Self::MANTISSA_DIGITS - 1)) as i32 - (Self::MAX_EXP - 1)
            }

            #[inline(always)]
            fn power_of_two(exponent: i32) -> Self {
                let biased = (exponent + (Self::MAX_EXP - 1)) as u32;
                Self::from_bits(<$bits>::from(biased) << (Self::MANTISSA_DIGITS - 1))
            }
        }
    };
}

real!(f32, u32);
real!(f64, u64);

/// The logarithm of a positive normal number, within 1e-12, without a branch or a call.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    let exponent = (x * SQRT_2).exponent();
    let rest = x * f64::power_of_two(-exponent);
    let s = (rest - 1.0) / (rest + 1.0);
    let mut series = 0.0;
    for odd in [13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        series = series * (s * s) + 2.0 / odd;
    }
    f64::from(exponent) * LN_2 + s * series
}

/// exp(x) − 1 for x up to about 0, likewise.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    // Adding this rounds to a whole number, and leaves that in the lowest bits.
    const SHIFT: f64 = (3u64 << 51) as f64;
    let x = x.at_least(-50.0);
    let shifted = x * LOG2_E + SHIFT;
    let rest = x - (shifted - SHIFT) * LN_2;
    let mut series = 1.0;
    for term in [11.0, 10.0, 9.0, 8.0, 7.0, 6.0, 5.0, 4.0, 3.0, 2.0] {
        series = 1.0 + series * (rest * (1.0 / term));
    }
    let power = f64::from_bits(shifted.to_bits().wrapping_add(1023) << 52);
    power * (rest * series) + (power - 1.0)
}

/// Work on [`Lanes`]. `run` and all that it calls must be `#[inline(always)]`.
pub trait Kernel {
    type Output;

    /// `FUSED` says whether the processor multiplies and adds in one step.
    fn run<const FUSED: bool>(self) -> Self::Output;
}

/// A set of instructions that this processor has.
#[derive(Clone, Copy, Debug)]
pub struct Instructions(Set);

#[derive(Clone, Copy, Debug)]
enum Set {
    /// What every processor of the target has, which on AArch64 includes NEON.
    Plain,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Instructions {
    /// From the plain ones to the fastest.
    pub fn available() -> impl Iterator<Item = Self> {
        let sets = [
            Some(Set::Plain),
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma"))
                .then_some(Set::Avx2),
            #[cfg(target_arch = "x86_64")]
            (is_x86_feature_detected!("avx512dq") && is_x86_feature_detected!("avx512vl"))
                .then_some(Set::Avx512),
        ];
        sets.into_iter().flatten().map(Self)
    }

    pub fn fastest() -> Self {
        Self::available().last().unwrap_or(Self(Set::Plain))
    }

    #[allow(unsafe_code)]
    pub fn run<K: Kernel>(self, kernel: K) -> K::Output {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,fma")]
        fn avx2<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<true>()
        }

        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx512dq,avx512vl")]
        fn avx512<K: Kernel>(kernel: K) -> K::Output {
            kernel.run::<true>()
        }

        match self.0 {
            Set::Plain => kernel.run::<{ cfg!(target_arch = "aarch64") }>(),
            // SAFETY: `available` makes this value only where it has detected the features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { avx2(kernel) },
            // SAFETY: the same.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { avx512(kernel) },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_series_agree_with_the_standard_library() {
        for x in (-300..60).map(|step| 1.137f64.powi(step)) {
            assert!((ln(x) - x.ln()).abs() < 1e-12, "{x}");
            assert!((exp_m1(-x) / (-x).exp_m1() - 1.0).abs() < 1e-12, "{x}");
        }
    }
}
