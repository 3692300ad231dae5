//! The cosine distance between genome vectors.

use copep_plugin_api::{Carry, Context, Plugin, Result, Vectors, triangle};
use rayon::prelude::*;

/// The plugins of this crate.
pub static PLUGINS: &[Plugin] = &[Plugin::distance_with_carry(
    c"cosine",
    c"-ln((1 + cos a)/2) for the angle a between two vectors",
    cosine,
)];

/// The dot products that are summed side by side, in registers.
const WIDTH: usize = 16;

/// The rows that share one pass over the other vectors.
const ROWS: usize = 64;

/// Opposite vectors get the distance of a cosine just above −1.
fn distance(cosine: f64) -> f64 {
    ((1.0 + cosine) / 2.0).clamp(f64::EPSILON, 1.0).ln().abs()
}

/// Adds a vector's products with up to [`WIDTH`] others, given dimension by dimension.
fn add_products(dots: &mut [f64], are_zero: bool, vector: &[f64], others: &[[f64; WIDTH]]) {
    let mut sums = [0.0; WIDTH];
    // A fresh page that is read before it is written faults twice, and stalls every thread.
    if !are_zero {
        sums[..dots.len()].copy_from_slice(dots);
    }
    for (value, others) in vector.iter().zip(others) {
        sums.iter_mut().zip(others).for_each(|(sum, other)| *sum += value * other);
    }
    dots.copy_from_slice(&sums[..dots.len()]);
}

/// Each new dimension adds one product to each pair's dot product. They are added in order, so the
/// distances at a dimension do not depend on where the earlier calls stopped. A vector of zeros is
/// at right angles to all others.
fn cosine(context: &Context, vectors: &Vectors, carry: Carry, distances: &mut [f64]) -> Result<()> {
    let (dots, squares) = carry.sums.split_at_mut(distances.len());
    let added = |taxon| &vectors.row(taxon)[carry.dimensions..];
    let count = vectors.dimensions - carry.dimensions;
    let mut across = vec![[0.0; WIDTH]; vectors.taxa.div_ceil(WIDTH) * count];
    for (taxon, square) in squares.iter_mut().enumerate() {
        for (others, &value) in across[taxon / WIDTH * count..].iter_mut().zip(added(taxon)) {
            others[taxon % WIDTH] = value;
            *square += value * value;
        }
    }
    let inverse = |&square: &f64| if square > 0.0 { square.sqrt().recip() } else { 0.0 };
    let inverse_norms: Vec<f64> = squares.iter().map(inverse).collect();

    let mut rows: Vec<_> = triangle::rows_mut(dots).zip(triangle::rows_mut(distances)).collect();
    rows.par_chunks_mut(ROWS).with_min_len(4).try_for_each(|rows| {
        for (group, others) in across.chunks(count.max(1)).enumerate() {
            for ((taxon, dots), _) in rows.iter_mut() {
                if let Some(dots) = dots.chunks_mut(WIDTH).nth(group) {
                    add_products(dots, carry.dimensions == 0, added(*taxon), others);
                }
            }
        }
        for ((taxon, dots), (_, distances)) in rows.iter_mut() {
            for ((entry, dot), other) in distances.iter_mut().zip(&**dots).zip(&inverse_norms) {
                *entry = distance(dot * (inverse_norms[*taxon] * other));
            }
        }
        context.advance(0)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn distances(taxa: usize, values: &[f64]) -> Vec<f64> {
        PLUGINS[0].run(Vectors::new(taxa, values.len() / taxa, values), &[]).unwrap().distances
    }

    #[test]
    fn the_distance_depends_on_the_angle_alone() {
        let angle = |taxon: usize| 0.01 * taxon as f64;
        let vector =
            |taxon| [angle(taxon).cos(), angle(taxon).sin()].map(|x| x * (1 + taxon) as f64);
        let found = distances(150, &Vec::from_iter((0..150).flat_map(vector)));
        for (a, b) in (0..150).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let expected = -2.0 * ((angle(a) - angle(b)) / 2.0).cos().ln();
            assert!((found[triangle::position(a, b)] - expected).abs() < 1e-14);
        }
    }

    #[test]
    fn zero_and_opposite_vectors_have_finite_distances() {
        let expected = [2f64.ln(), -f64::EPSILON.ln(), 2f64.ln()];
        assert_eq!(distances(3, &[1.0, 0.0, -2.0]), expected);
    }
}
