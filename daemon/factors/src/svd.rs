//! The truncated SVD A ≈ UΣVᵀ, from the eigenvectors of the Gram matrix of A's shorter side.

mod basis;
mod lanczos;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use copep_model::Progress;
use copep_model::options::Vectors;
use faer::Mat;
use rayon::prelude::*;

use crate::factors::panels;
use crate::{Coordinates, Error, Factors, LANES, Lanes, Matrix, Side, dense};
use lanczos::{Noise, Operator};

/// An eigenvalue under this share of the largest is rounding error: 1e-6 in singular values.
const NEGLIGIBLE: f64 = 1e-12;

/// The most memory that an SVD may ask for, in GiB.
const MOST_MEMORY: usize = 16;

/// Singular values, and the singular vectors of one side. Those of the other follow by a product.
///
/// The sign of each pair makes the largest entry of v positive, and the first of them in a tie.
#[derive(Clone, Debug, PartialEq)]
pub struct Svd<'a> {
    /// The side whose vectors are held.
    pub side: Side,
    /// The singular values, largest first.
    pub values: Cow<'a, [f64]>,
    /// U or V, as panels end to end.
    pub panels: Cow<'a, [Lanes]>,
    /// For each genome, the sum of its proteins' rows of VΣ.
    pub genomes: Cow<'a, [f64]>,
}

/// The factors of an earlier collection, to update from.
pub struct Earlier<'a> {
    /// The earlier factors.
    pub svd: Svd<'a>,
    /// For each peptide or protein of their side, its number in the new matrix if it is still there.
    pub renumbering: Vec<Option<usize>>,
}

impl Earlier<'_> {
    /// Folds all the earlier vectors into one panel on `side` of the new matrix.
    fn folded(&self, matrix: &Matrix<'_>, side: Side) -> Vec<Lanes> {
        let mut folded = vec![Lanes::ZERO; matrix.size(self.svd.side)];
        for panel in self.svd.panels.chunks(self.renumbering.len().max(1)) {
            for (row, place) in panel.iter().zip(&self.renumbering) {
                place.inspect(|&place| folded[place].add(row));
            }
        }
        if side == self.svd.side { folded } else { matrix.product(side, &folded) }
    }

    /// The vector that a genome of the new matrix has in the earlier dimensions: Uᵀs, where s is the
    /// sum of its columns. Where V is held, that is Σ⁻¹VᵀAᵀs over the proteins that are still there.
    #[doc(hidden)]
    pub fn fold_in(&self, matrix: &Matrix<'_>, genome: usize) -> Vec<f64> {
        let mut sum = vec![0.0; matrix.size(Side::Peptides)];
        let entries = matrix.proteins_of(genome).flat_map(|protein| matrix.column(protein));
        entries.for_each(|(row, entry)| sum[row] += entry);
        let holds_u = self.svd.side == Side::Peptides;
        let weight = |place: usize| match holds_u {
            true => sum[place],
            false => matrix.column(place).map(|(row, entry)| entry * sum[row]).sum(),
        };
        let weights: Vec<f64> =
            self.renumbering.par_iter().map(|it| it.map_or(0.0, weight)).collect();
        let along = |panel: &[Lanes]| {
            let mut along = [0.0; LANES];
            for (row, weight) in panel.iter().zip(&weights) {
                along.iter_mut().zip(row.0).for_each(|(sum, entry)| *sum += weight * entry);
            }
            along
        };
        let along: Vec<f64> =
            self.svd.panels.par_chunks(weights.len().max(1)).flat_map_iter(along).collect();
        along
            .iter()
            .zip(&*self.svd.values)
            .map(|(sum, value)| if holds_u { *sum } else { sum / value })
            .collect()
    }
}

impl Svd<'_> {
    /// Finds the `rank` largest singular triplets, or as many as the matrix has.
    ///
    /// Small problems are solved directly. Larger ones iterate to one tolerance, from the
    /// `earlier` factors if there are any.
    pub fn of(
        matrix: &Matrix<'_>,
        rank: usize,
        earlier: Option<&Earlier<'_>>,
        progress: &dyn Progress,
    ) -> Result<Svd<'static>, Error> {
        let is_wide = matrix.size(Side::Peptides) < matrix.size(Side::Proteins);
        let side = if is_wide { Side::Peptides } else { Side::Proteins };
        let (size, rank) = (matrix.size(side), rank.min(matrix.size(side)));
        let capacity = lanczos::sizes(rank).1;
        let is_small = size <= 2 * capacity;
        let vectors = if is_small { 5 * size } else { capacity + rank };
        let memory =
            size.saturating_mul(vectors).saturating_mul(size_of::<f64>()).div_ceil(1 << 30);
        if memory > MOST_MEMORY {
            return Err(Error::TooLarge(memory));
        }
        let mut operator = Operator::new(matrix, side);
        let (squares, mut panels) = if rank == 0 || matrix.squared_norm() == 0.0 {
            (Vec::new(), Vec::new())
        } else if is_small {
            all_eigenpairs(&mut operator, size, rank, progress)?
        } else {
            let mut noise = Noise::new();
            let mut start =
                earlier.map_or_else(|| vec![Lanes::ZERO; size], |old| old.folded(matrix, side));
            // The noise reaches what the earlier vectors are blind to, such as new columns.
            let level = 1e-3 / (size as f64).sqrt();
            start.iter_mut().flat_map(|row| &mut row.0).for_each(|x| *x += level * noise.draw());
            lanczos::eigenpairs(&mut operator, rank, start, &mut noise, progress)?
        };
        let rank = squares.iter().take_while(|&&square| square > NEGLIGIBLE * squares[0]).count();
        panels.truncate(size * rank.div_ceil(LANES));
        finish(matrix, side, rank, panels, progress)
    }

    /// The share of the data in the first d triplets, sqrt(Σσ² / ‖A‖²), for each d.
    pub fn shares(&self, squared_norm: f64) -> Vec<f64> {
        let share = |sum: &mut f64, value: &f64| {
            *sum += value * value;
            Some((*sum / squared_norm).min(1.0).sqrt())
        };
        self.values.iter().scan(0.0, share).collect()
    }

    /// Each genome's sum of its proteins' vectors.
    pub fn genome_vectors(&self, genomes: usize, vectors: Vectors) -> Coordinates {
        let mut values = self.genomes.to_vec();
        if vectors == Vectors::Unit {
            values.iter_mut().zip(self.values.iter().cycle()).for_each(|(x, value)| *x /= value);
        }
        Coordinates { items: genomes, values }
    }

    /// The factors whose vectors are the rows of UΣ and VΣ, or of U and V.
    pub fn factors(&self, vectors: Vectors) -> impl Factors {
        Scaled { svd: self, vectors }
    }
}

fn all_eigenpairs(
    operator: &mut Operator<'_>,
    size: usize,
    rank: usize,
    progress: &dyn Progress,
) -> Result<(Vec<f64>, Vec<Lanes>), Error> {
    let mut gram = Mat::zeros(size, size);
    for panel in panels(size, "finding singular vectors", progress) {
        let panel = panel?;
        let mut columns = Lanes::identity(size, panel * LANES);
        operator.apply(&mut columns);
        dense::set_panel(&mut gram, panel, &columns);
    }
    let (mut squares, vectors) = dense::eigen(gram.as_ref())?;
    squares.truncate(rank);
    let panel = |panel| dense::panel_of(vectors.subcols(0, rank), panel);
    Ok((squares, (0..rank.div_ceil(LANES)).flat_map(panel).collect()))
}

/// For each vector of a panel, the sign of its first entry that is as large as any, up to rounding.
fn signs(panel: &[Lanes]) -> Lanes {
    let mut largest = [0.0f64; LANES];
    for row in panel {
        largest
            .iter_mut()
            .zip(row.0)
            .for_each(|(largest, entry)| *largest = largest.max(entry.abs()));
    }
    Lanes(std::array::from_fn(|lane| {
        let mut entries = panel.iter().map(|row| row.0[lane]);
        entries.find(|entry| entry.abs() >= largest[lane] * (1.0 - 1e-6)).map_or(1.0, f64::signum)
    }))
}

/// Fixes signs and sums genomes. Each σ is measured as ‖Av‖ or ‖Aᵀu‖, which for a small one is
/// far more accurate than the root of its eigenvalue.
fn finish(
    matrix: &Matrix<'_>,
    side: Side,
    rank: usize,
    mut held: Vec<Lanes>,
    progress: &dyn Progress,
) -> Result<Svd<'static>, Error> {
    let mut genomes = Coordinates::zeros(matrix.genomes(), rank);
    let mut values = Vec::new();
    let mut other = vec![Lanes::ZERO; matrix.size(side.other())];
    for panel in panels(rank, "summing genomes", progress) {
        let panel = panel?;
        let own = &mut held[panel * matrix.size(side)..][..matrix.size(side)];
        matrix.multiply(side.other(), own, &mut other);
        let norms = Lanes(Lanes::squares(&other).0.map(f64::sqrt));
        let (proteins, scales) = match side {
            Side::Proteins => (&*own, norms),
            Side::Peptides => (&other[..], Lanes([1.0; LANES])),
        };
        let mut signs = signs(proteins);
        signs.0[LANES.min(rank - panel * LANES)..].fill(0.0);
        let sums = matrix.sum_by_genome(proteins).into_iter();
        genomes.set_panel(panel, sums.map(|sum| sum.times(&scales).times(&signs)));
        own.iter_mut().for_each(|row| *row = row.times(&signs));
        values.extend(norms.0);
    }
    values.truncate(rank);
    Ok(Svd { side, values: values.into(), panels: held.into(), genomes: genomes.values.into() })
}

struct Scaled<'a> {
    svd: &'a Svd<'a>,
    vectors: Vectors,
}

impl Factors for Scaled<'_> {
    fn rank(&self) -> usize {
        self.svd.values.len()
    }

    fn panel(&self, matrix: &Matrix<'_>, side: Side, panel: usize) -> Vec<Lanes> {
        let size = matrix.size(self.svd.side);
        let held = &self.svd.panels[panel * size..][..size];
        // The held vectors are of unit length, and a product scales them by σ.
        let is_held = side == self.svd.side;
        let mut rows = if is_held { held.to_vec() } else { matrix.product(side, held) };
        let power = i32::from(self.vectors == Vectors::Scaled) - i32::from(!is_held);
        let scale =
            |lane: usize| self.svd.values.get(panel * LANES + lane).map_or(0.0, |x| x.powi(power));
        let scales = Lanes(std::array::from_fn(scale));
        rows.iter_mut().for_each(|row| *row = row.times(&scales));
        rows
    }
}
