//! A matrix that is given row by row.

use copep_model::{DistanceMatrix, Named};
use rayon::prelude::*;

use super::layout::Layout;
use super::lines::{Line, Lines};
use super::row::{Row, Shape};
use super::values::{Read, triangle};
use crate::error::{Error, Result, quoted};

/// The rows that are parsed together.
const BATCH: usize = 64;

pub fn read(lines: Lines<'_>) -> Result<Read> {
    let mut layout = Layout::read(lines)?;
    let (taxa, dialect) = (layout.taxa, layout.dialect);
    let mut batch = layout.next_rows(BATCH.min(taxa))?;
    let shape = Shape::of(&batch, dialect, taxa)?;
    let mut matrix = Assembly { shape, taxa, names: Vec::new(), lower: Vec::new() };
    while !batch.is_empty() {
        let first = matrix.names.len();
        let parse = |(at, line): (usize, &Line)| shape.parse(line, dialect, first + at, taxa);
        let rows: Vec<Result<Row>> = batch.par_iter().enumerate().map(parse).collect();
        matrix.add(rows.into_iter().collect::<Result<_>>()?)?;
        batch = layout.next_rows(BATCH.min(taxa - matrix.names.len()))?;
    }
    let names = layout.finish(matrix.names)?;
    let matrix = Named { names, value: DistanceMatrix::from_lower(taxa, matrix.lower) };
    Ok(Read { matrix, diagonal: shape.diagonal, titled: None, warnings: Vec::new() })
}

/// A matrix whose rows are coming in.
struct Assembly {
    shape: Shape,
    taxa: usize,
    /// The line and the name of each row so far.
    names: Vec<(usize, String)>,
    lower: Vec<f64>,
}

impl Assembly {
    fn add(&mut self, rows: Vec<Row>) -> Result<()> {
        let first = self.names.len();
        if self.shape.upper {
            if first == 0 {
                self.lower = triangle(self.taxa)?;
            }
            // A column of the batch is one run of the lower triangle.
            for column in first + 1..self.taxa {
                let run = &mut self.lower[DistanceMatrix::pairs(column)..][first..column];
                for (distance, row) in run.iter_mut().zip(&rows) {
                    *distance = row.values[row.values.len() + column - self.taxa];
                }
            }
        }
        for (taxon, row) in (first..).zip(rows) {
            if self.shape.lower && self.shape.upper && self.shape.diagonal != Some(0.0) {
                // An identity is measured from each side in turn, and the two differ a little.
                let above = &mut self.lower[DistanceMatrix::pairs(taxon)..][..taxon];
                above.iter_mut().zip(&row.values).for_each(|(a, b)| *a = a.midpoint(*b));
            } else if self.shape.lower && self.shape.upper {
                self.check_symmetry(taxon, &row)?;
            } else if self.shape.lower {
                self.lower.extend(&row.values[..taxon]);
            }
            self.names.push((row.line, row.name));
        }
        Ok(())
    }

    fn check_symmetry(&self, taxon: usize, row: &Row) -> Result<()> {
        let above = &self.lower[DistanceMatrix::pairs(taxon)..][..taxon];
        let differ = |(a, b): (&f64, &f64)| (a - b).abs() > 1.5e-6 * a.max(1.0);
        let Some(other) = above.iter().zip(&row.values).position(differ) else { return Ok(()) };
        let (line, name) = &self.names[other];
        let cause = format!(
            "the distance between {} and {} is {} here and {} on line {line}; make them equal",
            quoted(&row.name),
            quoted(name),
            row.values[other],
            above[other],
        );
        Err(Error::at(row.line, cause))
    }
}
