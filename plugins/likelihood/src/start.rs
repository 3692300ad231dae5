//! The tree to start from when none is given: `bme` on simple distances.

use copep_plugin_api::{Context, MISSING, Matrix, Node, Result, triangle};
use rayon::prelude::*;

use crate::patterns::Patterns;

pub fn by_distances(context: &Context, patterns: &Patterns) -> Result<Vec<Node>> {
    let taxa = patterns.taxa;
    let row = |taxon: usize| Vec::from_iter(patterns.all().map(|pattern| pattern.states[taxon]));
    let rows: Vec<Vec<u8>> = (0..taxa).into_par_iter().map(row).collect();
    let weights = Vec::from_iter(patterns.all().map(|pattern| pattern.weight));
    let saturated = 1.0 - 1.0 / patterns.alphabet.states() as f64;

    context.begin("measuring distances", taxa as u64 - 1);
    let mut distances = vec![0.0; triangle::pairs(taxa)];
    triangle::rows_mut(&mut distances).par_bridge().try_for_each(|(a, to_earlier)| {
        for (b, distance) in to_earlier.iter_mut().enumerate() {
            let (mut shared, mut different) = (0, 0);
            for ((&a, &b), &weight) in rows[a].iter().zip(&rows[b]).zip(&weights) {
                let weight = if a.max(b) == MISSING { 0 } else { weight };
                shared += weight;
                different += if a == b { 0 } else { weight };
            }
            // The gamma distance with a shape of 1.
            let p = (different as f64 / shared as f64).clamp(0.0, 0.9 * saturated);
            *distance = p / (1.0 - p / saturated);
        }
        context.advance(1)
    })?;
    // A pair that shares no site is taken to be as far apart as the average pair.
    let known = || distances.iter().filter(|distance| !distance.is_nan());
    let mean = known().sum::<f64>() / known().count().max(1) as f64;
    distances.iter_mut().filter(|distance| distance.is_nan()).for_each(|distance| *distance = mean);
    copep_builders::bme(context, &Matrix::new(taxa, &distances))
}
