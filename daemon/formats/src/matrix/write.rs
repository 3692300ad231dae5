//! Writing a square matrix.

use std::io::{self, Write};

use copep_model::DistanceMatrix;
use rayon::prelude::*;

use crate::table::{csv_cell, tsv_cell};
use crate::taxon_names::as_word;

/// The rows that are turned into text together.
const BATCH: usize = 64;

/// How a matrix is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MatrixFormat {
    /// Relaxed PHYLIP. A name with a space is put in single quotes.
    Phylip,
    /// Tab-separated, with a header of names.
    Tsv,
}

/// Writes a square matrix to ten decimals, with `NA` for a pair without a distance.
///
/// # Panics
/// If there are fewer names than taxa.
pub fn write_matrix(
    out: impl Write,
    names: &[String],
    matrix: &DistanceMatrix,
    format: MatrixFormat,
) -> io::Result<()> {
    Square::new(names, format).write(out, matrix)
}

/// The text of a square matrix, line by line.
pub struct Square {
    /// Its first line.
    pub head: String,
    starts: Vec<String>,
    separator: u8,
}

impl Square {
    /// That of these taxa.
    pub fn new(names: &[String], format: MatrixFormat) -> Self {
        if format == MatrixFormat::Tsv {
            return Self::table(names.iter().map(|name| tsv_cell(name).into()).collect(), b'\t');
        }
        // Padded to ten letters, short names are strict PHYLIP as well.
        let starts = names.iter().map(|name| format!("{:10}", as_word(name, ""))).collect();
        Self { head: format!("{}\n", names.len()), starts, separator: b' ' }
    }

    /// The same as CSV.
    pub fn csv(names: &[String]) -> Self {
        Self::table(names.iter().map(|name| csv_cell(name).into()).collect(), b',')
    }

    fn table(starts: Vec<String>, separator: u8) -> Self {
        let head =
            starts.iter().flat_map(|cell| std::iter::once(separator.into()).chain(cell.chars()));
        Self { head: head.chain(['\n']).collect(), starts, separator }
    }

    /// The line of one taxon.
    pub fn line(&self, taxon: usize, distances: &[f64]) -> Vec<u8> {
        let mut line = self.starts[taxon].as_bytes().to_vec();
        line.reserve(13 * distances.len() + 1);
        for &distance in distances {
            line.push(self.separator);
            push_distance(&mut line, distance);
        }
        line.push(b'\n');
        line
    }

    /// Writes all of it.
    pub fn write(&self, mut out: impl Write, matrix: &DistanceMatrix) -> io::Result<()> {
        let taxa = matrix.taxa();
        out.write_all(self.head.as_bytes())?;
        // Gathered first, the reads down a column miss the cache together and not one by one.
        let line = |taxon| {
            self.line(taxon, &Vec::from_iter((0..taxa).map(|other| matrix.get(taxon, other))))
        };
        for first in (0..taxa).step_by(BATCH) {
            let lines: Vec<_> =
                (first..taxa.min(first + BATCH)).into_par_iter().map(line).collect();
            lines.iter().try_for_each(|line| out.write_all(line))?;
        }
        Ok(())
    }
}

fn push_distance(line: &mut Vec<u8>, distance: f64) {
    if distance.is_nan() {
        line.extend(b"NA");
    } else if (0.0..9.0).contains(&distance) {
        // Several times faster than the general formatter.
        let scaled = (distance * 1e10 + 0.5) as u64;
        let mut text = [b'.'; 12];
        text[0] = b'0' + (scaled / 10_000_000_000) as u8;
        let mut decimals = scaled % 10_000_000_000;
        for pair in text[2..].rchunks_exact_mut(2) {
            let two = (decimals % 100) as u8;
            pair.copy_from_slice(&[b'0' + two / 10, b'0' + two % 10]);
            decimals /= 100;
        }
        line.extend(text);
    } else {
        line.extend(format!("{distance:.10}").bytes());
    }
}
