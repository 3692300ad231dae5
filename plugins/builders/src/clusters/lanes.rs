//! Reductions over pairs of slices. Separate lanes let the compiler vectorise them, and their number
//! is fixed so that every processor rounds alike.

const LANES: usize = 8;

/// A long slice is searched this many entries at a time.
pub const STRETCH: usize = 128;

#[inline]
fn fold(
    first: &[f64],
    second: &[f64],
    start: f64,
    step: impl Fn(f64, f64, f64) -> f64,
) -> [f64; LANES] {
    let (first, second) = (first.as_chunks::<LANES>(), second[..first.len()].as_chunks::<LANES>());
    let mut lanes = [start; LANES];
    for (first, second) in first.0.iter().zip(second.0) {
        for lane in 0..LANES {
            lanes[lane] = step(lanes[lane], first[lane], second[lane]);
        }
    }
    for ((lane, &first), &second) in lanes.iter_mut().zip(first.1).zip(second.1) {
        *lane = step(*lane, first, second);
    }
    lanes
}

/// The sum of `term` over the entries of `first` and their fellows in `second`.
#[inline]
pub fn sum(first: &[f64], second: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    fold(first, second, 0.0, |sum, a, b| sum + term(a, b)).iter().sum()
}

/// The least `term` likewise. NaN is passed over.
#[inline]
pub fn least(first: &[f64], second: &[f64], term: impl Fn(f64, f64) -> f64) -> f64 {
    let lesser = |a: f64, b: f64| if b < a { b } else { a };
    let lanes = fold(first, second, f64::INFINITY, |least, a, b| lesser(least, term(a, b)));
    lanes.into_iter().fold(f64::INFINITY, lesser)
}

/// The first place, from the start of a stretch on, at which a value less its offset is `wanted`.
pub fn position_of(wanted: f64, values: &[f64], offsets: &[f64], stretch: usize) -> Option<usize> {
    (stretch * STRETCH..values.len()).find(|&at| values[at] - offsets[at] == wanted)
}
