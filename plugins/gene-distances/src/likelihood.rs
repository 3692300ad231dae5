//! The maximum-likelihood distance under the JTT model.
//!
//! The slope of a pair's log-likelihood is linear in its counts of aligned residues. So the slope
//! of each kind of pair is tabulated once over a ladder of times, a short walk finds the rungs
//! between which the sum changes sign, and a cubic through four rungs gives the root.

use std::array::from_fn;
use std::sync::LazyLock;

use copep_plugin_api::{Alignment, Alphabet, Context, Result};

use crate::jtt::{PROCESS, RESIDUES, transition_probabilities};
use crate::require;
use crate::sites::{SATURATED, each_pair};

/// The unordered pairs of residues. The model is reversible, so order tells nothing.
const KINDS: usize = RESIDUES * (RESIDUES + 1) / 2;

const RUNGS: usize = 256;
const SHORTEST: f64 = 1e-8;
/// The step in ln t. The ladder ends at t ≈ 14, beyond [`SATURATED`].
const SPACING: f64 = 0.0825;

/// d ln P(a → b) / d ln t for each kind, at each rung.
static SLOPES: LazyLock<Vec<[f64; KINDS]>> = LazyLock::new(|| {
    let slopes = |rung: usize| {
        let t = time(rung as f64);
        let probabilities = transition_probabilities(t);
        let changes = PROCESS.of_rate_matrix(|rate| rate * t * (rate * t).exp());
        by_kind(|a, b| changes[a][b] / probabilities[a][b])
    };
    (0..RUNGS).map(slopes).collect()
});

fn time(rung: f64) -> f64 {
    SHORTEST * (SPACING * rung).exp()
}

/// `value(a, b)` for each a ≥ b.
fn by_kind(value: impl Fn(usize, usize) -> f64) -> [f64; KINDS] {
    let mut values = [0.0; KINDS];
    for a in 0..RESIDUES {
        for b in 0..=a {
            values[a * (a + 1) / 2 + b] = value(a, b);
        }
    }
    values
}

pub(crate) fn jtt(context: &Context, alignment: &Alignment<'_>, out: &mut [f64]) -> Result<()> {
    require(Alphabet::Protein, alignment)?;
    let slopes = SLOPES.as_slice();
    each_pair(context, alignment, out, |a, b| likeliest_time(slopes, a, b))
}

fn likeliest_time(slopes: &[[f64; KINDS]], first: &[u8], second: &[u8]) -> Option<f64> {
    // A missing state falls in the last row or column, which saves a branch a site.
    let mut seen = [[0u32; 32]; 32];
    for (&a, &b) in first.iter().zip(second) {
        seen[usize::from(a % 32)][usize::from(b % 32)] += 1;
    }
    let counts = by_kind(|a, b| f64::from(seen[a][b] + if a == b { 0 } else { seen[b][a] }));
    let shared: f64 = seen[..RESIDUES].iter().flat_map(|row| &row[..RESIDUES]).sum::<u32>().into();
    let identical: f64 = (0..RESIDUES).map(|a| seen[a][a]).sum::<u32>().into();
    if identical == shared {
        return (shared > 0.0).then_some(0.0);
    }
    let slope = |of_kinds: &[f64; KINDS]| {
        let mut sums = [0.0; 6];
        for (slopes, counts) in of_kinds.as_chunks::<6>().0.iter().zip(counts.as_chunks::<6>().0) {
            sums = from_fn(|lane| sums[lane] + slopes[lane] * counts[lane]);
        }
        sums.iter().sum::<f64>()
    };

    // The Poisson distance, a little raised, is seldom more than a rung from the answer.
    let p = 1.0 - identical / shared;
    let guess = -(1.0 - p).ln() * (1.0 + 0.3 * p);
    let mut rung = (((guess / SHORTEST).ln() / SPACING) as usize).clamp(1, RUNGS - 3);
    let mut around: [f64; 4] = from_fn(|offset| slope(&slopes[rung - 1 + offset]));
    while around[1] <= 0.0 && rung > 1 {
        rung -= 1;
        around = [slope(&slopes[rung - 1]), around[0], around[1], around[2]];
    }
    while around[2] > 0.0 && rung < RUNGS - 3 {
        rung += 1;
        around = [around[1], around[2], around[3], slope(&slopes[rung + 2])];
    }
    let root = if around[2] > 0.0 { 1.0 } else { cubic_root(around) };
    Some(time(rung as f64 + root).min(SATURATED))
}

/// The root between 0 and 1 of the cubic that takes these values at −1, 0, 1 and 2.
fn cubic_root([before, from, to, after]: [f64; 4]) -> f64 {
    let square = (before + to) / 2.0 - from;
    let cube = (after - before) / 6.0 + (from - to) / 2.0;
    let linear = to - from - square - cube;
    // The curve is nearly straight, so Newton's method needs only two steps from the chord.
    (0..2).fold(from / (from - to), |x, _| {
        let value = from + x * (linear + x * (square + x * cube));
        (x - value / (linear + x * (2.0 * square + 3.0 * x * cube))).clamp(0.0, 1.0)
    })
}
