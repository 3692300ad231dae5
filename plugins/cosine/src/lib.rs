//! The cosine distance between genome vectors.

use copep_plugin_api::{Carry, Context, Plugin, Result, Vectors, triangle};
use pulp::{Arch, Simd, WithSimd};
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

/// Some rows of dot products, to which those of the new dimensions are added.
struct Products<'a> {
    /// Each with the new dimensions of its vector.
    rows: Vec<(&'a [f64], &'a mut [f64])>,
    /// Those of all vectors, [`WIDTH`] at a time, dimension by dimension.
    across: &'a [[f64; WIDTH]],
}

/// The loops are plain, and compiled for each kind of vector register. None fuses a product with
/// its sum, so all give the same bits.
impl WithSimd for Products<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, _: S) {
        for (group, others) in self.across.chunks(self.rows[0].0.len().max(1)).enumerate() {
            for pair in self.rows.chunks_mut(2) {
                let (first, second) = (pair[0].0, pair[pair.len() - 1].0);
                let part = |dots: &[f64]| {
                    dots.len().min(group * WIDTH)..dots.len().min((group + 1) * WIDTH)
                };
                if part(pair[pair.len() - 1].1).is_empty() {
                    continue;
                }
                let mut sums = [[0.0; WIDTH]; 2];
                for (sums, (_, dots)) in sums.iter_mut().zip(&*pair) {
                    sums[..part(dots).len()].copy_from_slice(&dots[part(dots)]);
                }
                let [mut of_first, mut of_second] = sums;
                for ((first, second), others) in first.iter().zip(second).zip(others) {
                    for lane in 0..WIDTH {
                        of_first[lane] += first * others[lane];
                        of_second[lane] += second * others[lane];
                    }
                }
                for (sums, (_, dots)) in [of_first, of_second].iter().zip(pair) {
                    let part = part(dots);
                    dots[part.clone()].copy_from_slice(&sums[..part.len()]);
                }
            }
        }
    }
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

    // The carry is touched only where it must be, since an untouched page takes no memory.
    let (is_first, is_last) = (carry.dimensions == 0, carry.is_last);
    let mut rows: Vec<_> = triangle::rows_mut(distances).zip(triangle::rows_mut(dots)).collect();
    rows.par_chunks_mut(ROWS).with_min_len(4).try_for_each(|rows| {
        for ((_, row), (_, kept)) in rows.iter_mut() {
            if is_first { row.fill(0.0) } else { row.copy_from_slice(kept) }
        }
        let own = rows.iter_mut().map(|((taxon, row), _)| (added(*taxon), &mut **row));
        Arch::new().dispatch(Products { rows: own.collect(), across: &across });
        for ((taxon, row), (_, kept)) in rows.iter_mut() {
            if !is_last {
                kept.copy_from_slice(row);
            }
            for (entry, other) in row.iter_mut().zip(&inverse_norms) {
                *entry = distance(*entry * (inverse_norms[*taxon] * other));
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
