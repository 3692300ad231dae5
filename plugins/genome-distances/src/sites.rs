//! The rate-adjusted distance between aligned rows.

use std::ops::Range;

use copep_plugin_api::{Alignment, Context, Result, triangle};
use rayon::prelude::*;

use crate::kernels::{Kernels, Tally};
use crate::weights::Weights;

/// Up to this many rows are compared with as many others, [`TILE`] columns at a time. Those fit the
/// second-level cache, and a [`GROUP`] of the rows stays in the first while the others pass.
const BLOCK: usize = 64;
const TILE: usize = 4096;
const GROUP: usize = 8;

/// The correction goes on as a straight line once it is this steep. Beyond that it would magnify
/// the noise of a few distant genomes until it moved close ones.
const STEEPEST: f64 = 20.0;

/// Bounds of the gamma shape that is taken from the data.
const SHAPES: [f64; 2] = [0.3, 1.0];

/// With w a column's weight and v its variability, over the columns that a pair shares,
///
/// p = Σ w·mismatch / Σ w·v × (Σ w·v / Σ w over all columns), and d = α·((1 − p)^(−1/α) − 1).
///
/// So a genome that lacks the fast genes does not look close to everything. A pair that shares no
/// column has no distance.
pub(crate) fn distances(context: &Context, alignment: &Alignment, lower: &mut [f64]) -> Result<()> {
    let weights = Weights::new(alignment);
    let shape = match context.option_unless_auto::<f64>("shape")? {
        Some(shape) if (0.05..=1000.0).contains(&shape) => shape,
        Some(shape) => {
            return Err(format!("option shape={shape}: it must be from 0.05 to 1000").into());
        }
        // The more the genomes differ, the more noise a strong correction would magnify.
        None => weights.variability.clamp(SHAPES[0], SHAPES[1]),
    };
    let sum = |bytes: &[u8]| bytes.iter().map(|&byte| u64::from(byte)).sum::<u64>() as f64;
    let scale = sum(&weights.expected) / sum(&weights.mismatch);
    let knee = 1.0 - STEEPEST.powf(-shape / (1.0 + shape));
    let distance = |tally: Tally| {
        if tally.expected == 0 {
            return f64::NAN;
        }
        let p = (scale * tally.different as f64 / tally.expected as f64).min(1.0);
        shape * ((1.0 - p.min(knee)).powf(-1.0 / shape) - 1.0) + STEEPEST * (p - knee).max(0.0)
    };

    let kernels = Kernels::detect();
    let mut rows: Vec<_> = triangle::rows_mut(lower).collect();
    let task = (rows.len() / BLOCK).next_multiple_of(GROUP).clamp(GROUP, BLOCK);
    context.begin("comparing rows", triangle::pairs(alignment.taxa()) as u64);
    rows.par_chunks_mut(task).with_max_len(1).try_for_each(|rows| {
        let (first, mut pairs) = (rows[0].0, Vec::new());
        for others in (0..first + rows.len()).step_by(BLOCK) {
            find_wanted(rows, others..others + BLOCK, &mut pairs);
            for start in (0..alignment.columns()).step_by(TILE) {
                let tile = start..alignment.columns().min(start + TILE);
                let (mismatch, expected) =
                    (&weights.mismatch[tile.clone()], &weights.expected[tile.clone()]);
                for (pair, tally) in &mut pairs {
                    let pair = pair.map(|taxon| &alignment.rows[taxon][tile.clone()]);
                    *tally += kernels.compare(pair, mismatch, expected);
                }
            }
            for ([a, b], tally) in pairs.drain(..) {
                rows[a - first].1[b] = distance(tally);
            }
        }
        context.advance(rows.iter().map(|(_, row)| row.len() as u64).sum())
    })
}

/// Lists the pairs of these rows and `others` that have no distance yet, in the order of comparing.
fn find_wanted(
    rows: &[(usize, &mut [f64])],
    others: Range<usize>,
    pairs: &mut Vec<([usize; 2], Tally)>,
) {
    for group in rows.chunks(GROUP) {
        for b in others.clone() {
            let wanted = group.iter().filter(|(_, row)| row.get(b).is_some_and(|it| it.is_nan()));
            pairs.extend(wanted.map(|&(a, _)| ([a, b], Tally::default())));
        }
    }
}
