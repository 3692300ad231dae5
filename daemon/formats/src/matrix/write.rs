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
    match format {
        MatrixFormat::Tsv => {
            write_table(out, names.iter().map(|it| tsv_cell(it).into()), matrix, '\t')
        }
        MatrixFormat::Phylip => {
            // Padded to ten letters, short names are strict PHYLIP as well.
            let names =
                Vec::from_iter(names.iter().map(|name| format!("{:10}", as_word(name, ""))));
            write_rows(out, &matrix.taxa().to_string(), &names, matrix, b' ')
        }
    }
}

/// The same as CSV.
pub fn write_csv(out: impl Write, names: &[String], matrix: &DistanceMatrix) -> io::Result<()> {
    write_table(out, names.iter().map(|name| csv_cell(name).into()), matrix, ',')
}

fn write_table(
    out: impl Write,
    cells: impl Iterator<Item = String>,
    matrix: &DistanceMatrix,
    separator: char,
) -> io::Result<()> {
    let cells = Vec::from_iter(cells);
    let head: String =
        cells.iter().flat_map(|cell| std::iter::once(separator).chain(cell.chars())).collect();
    write_rows(out, &head, &cells, matrix, separator as u8)
}

fn write_rows(
    mut out: impl Write,
    head: &str,
    names: &[String],
    matrix: &DistanceMatrix,
    separator: u8,
) -> io::Result<()> {
    let taxa = matrix.taxa();
    writeln!(out, "{head}")?;
    let line = |taxon: usize| {
        let mut line = names[taxon].as_bytes().to_vec();
        line.reserve(13 * taxa + 1);
        // Gathered first, the reads down a column miss the cache together and not one by one.
        let distances: Vec<f64> = (0..taxa).map(|other| matrix.get(taxon, other)).collect();
        for distance in distances {
            line.push(separator);
            push_distance(&mut line, distance);
        }
        line.push(b'\n');
        line
    };
    for first in (0..taxa).step_by(BATCH) {
        let lines: Vec<_> = (first..taxa.min(first + BATCH)).into_par_iter().map(line).collect();
        lines.iter().try_for_each(|line| out.write_all(line))?;
    }
    Ok(())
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
