//! The matrix, its factors and its vectors, as files for other programs.

mod dense;
mod sparse;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use copep_factors::qr::{Pivots, TwoSided};
use copep_factors::{Coordinates, Factors, LANES, Matrix, Peptide, Side};
use copep_formats::tsv_cell;
use copep_model::Progress;
use copep_model::options::Vectors;

use super::counts::Blocks;
use super::factored::{Factored, Stored};
use super::proteins::Catalogue;
use super::settings::Shape;
use crate::exports::{create_folder, write_file};
use crate::{Error, Job};

/// Writes `what` (`matrix`, `transpose`, `factors`, `two-sided` or `vectors`) into a folder, with
/// the labels of its rows and columns, and lists the files. `docs/factors.md` describes them.
pub fn export(
    job: &Job<'_>,
    what: &str,
    format: Option<&str>,
    folder: &Path,
) -> Result<Vec<PathBuf>, Error> {
    let (write, formats): (fn(&mut Export<'_>) -> _, _) = match what {
        "matrix" => (|export| export.matrix(Side::Proteins), ["mtx", "hb"]),
        "transpose" => (|export| export.matrix(Side::Peptides), ["mtx", "hb"]),
        "factors" => (|export| export.factors(), ["npy", "tsv"]),
        "two-sided" => (|export| export.two_sided(), ["npy", "tsv"]),
        "vectors" => (|export| export.vectors(), ["npy", "tsv"]),
        _ => return Err(Error::analysis(format!("there is no `{what}` to export"))),
    };
    let format = format.unwrap_or(formats[0]);
    if !formats.contains(&format) {
        let formats = formats.join(" or ");
        return Err(Error::analysis(format!("`{what}` is written as {formats}, not as {format}")));
    }
    if job.genomes().is_empty() {
        return Err(Error::TooFewGenomes(0));
    }
    create_folder(folder)?;
    let (catalogue, shape) = (Catalogue::of(job)?, Shape::of(job)?);
    let mut export = Export { job, catalogue, shape, format, folder, files: Vec::new() };
    write(&mut export)?;
    Ok(export.files)
}

struct Export<'a> {
    job: &'a Job<'a>,
    catalogue: Catalogue<'a>,
    shape: Shape,
    format: &'a str,
    folder: &'a Path,
    files: Vec<PathBuf>,
}

impl Export<'_> {
    fn file(
        &mut self,
        name: &str,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<(), Error> {
        self.job.begin(&format!("writing {name}"), 0);
        self.job.advance(0)?;
        let path = self.folder.join(name);
        write_file(&path, write)?;
        self.files.push(path);
        Ok(())
    }

    fn list(&mut self, name: &str, labels: &[String]) -> Result<(), Error> {
        let lines = |out: &mut BufWriter<File>| {
            labels.iter().try_for_each(|label| writeln!(out, "{}", tsv_cell(label)))
        };
        self.file(&format!("{name}.txt"), lines)
    }

    /// Writes the labels of one side, and returns them.
    fn labels(&mut self, matrix: &Matrix<'_>, side: Side) -> Result<Vec<String>, Error> {
        let label = |item| match side {
            Side::Peptides => Peptide(matrix.rows().peptides()[item]).letters(self.shape.k),
            Side::Proteins => self.catalogue.name(item),
        };
        let labels: Vec<String> = (0..matrix.size(side)).map(label).collect();
        let name = if side == Side::Peptides { "peptides" } else { "proteins" };
        if !self.files.iter().any(|file| file.file_stem().is_some_and(|stem| stem == name)) {
            self.list(name, &labels)?;
        }
        Ok(labels)
    }

    fn matrix(&mut self, columns: Side) -> Result<(), Error> {
        let blocks = Blocks::all(self.job)?;
        let matrix = blocks.matrix(self.shape)?;
        let name = if columns == Side::Proteins { "matrix" } else { "transpose" };
        if self.format == "mtx" {
            self.file(&format!("{name}.mtx"), |out| sparse::matrix_market(out, &matrix, columns))?;
        } else {
            self.file(&format!("{name}.rua"), |out| sparse::harwell_boeing(out, &matrix, columns))?;
        }
        self.labels(&matrix, Side::Peptides)?;
        self.labels(&matrix, Side::Proteins).map(drop)
    }

    /// Writes a dense matrix that has a row for each label.
    fn table(&mut self, name: &str, labels: &[String], rows: &Coordinates) -> Result<(), Error> {
        if self.format == "tsv" {
            return self.file(&format!("{name}.tsv"), |out| dense::tsv(out, labels, rows));
        }
        self.file(&format!("{name}.npy"), |out| {
            dense::npy_header(out, rows.items, rows.dimensions())?;
            let column = |dimension| (0..rows.items).map(move |item| rows.get(item)[dimension]);
            dense::npy_values(out, (0..rows.dimensions()).flat_map(column))
        })
    }

    /// Writes one side's vectors with their labels. As .npy they are never all in memory.
    fn side(
        &mut self,
        name: &str,
        (matrix, factors): (&Matrix<'_>, &dyn Factors),
        side: Side,
    ) -> Result<(), Error> {
        let (labels, rank) = (self.labels(matrix, side)?, factors.rank());
        if self.format == "tsv" {
            let all: Vec<usize> = (0..labels.len()).collect();
            return self.table(
                name,
                &labels,
                &factors.vectors(matrix, side, &all, rank, self.job)?,
            );
        }
        self.file(&format!("{name}.npy"), |out| {
            dense::npy_header(out, labels.len(), rank)?;
            (0..rank.div_ceil(LANES)).try_for_each(|panel| {
                let rows = factors.panel(matrix, side, panel);
                let lanes = 0..LANES.min(rank - panel * LANES);
                dense::npy_values(
                    out,
                    lanes.flat_map(|lane| rows.iter().map(move |row| row.0[lane])),
                )
            })
        })
    }

    fn singular(&mut self, of: (&Matrix<'_>, &dyn Factors), values: &[f64]) -> Result<(), Error> {
        let labels: Vec<String> = (1..=values.len()).map(|number| number.to_string()).collect();
        self.table("s", &labels, &Coordinates { items: values.len(), values: values.to_vec() })?;
        self.side("u", of, Side::Peptides)?;
        self.side("v", of, Side::Proteins)
    }

    /// Writes pivots, R and Q under the three names.
    fn pivoted(
        &mut self,
        names: [&str; 3],
        matrix: &Matrix<'_>,
        pivots: &Pivots<'_>,
    ) -> Result<(), Error> {
        let (labels, rank) = (self.labels(matrix, pivots.side)?, pivots.rank());
        let chosen: Vec<String> =
            pivots.chosen.iter().map(|&it| labels[it as usize].clone()).collect();
        self.list(names[0], &chosen)?;
        let values = (0..rank * rank).map(|at| pivots.r(at / rank, at % rank)).collect();
        self.table(names[1], &chosen, &Coordinates { items: rank, values })?;
        self.side(names[2], (matrix, pivots), pivots.side.other())
    }

    fn factors(&mut self) -> Result<(), Error> {
        let factored = Factored::new(self.job)?;
        factored.with_matrix(|matrix, _| match &factored.stored {
            Stored::Qr(qr) => self.pivoted(["pivots", "r", "q"], matrix, &qr.pivots()),
            Stored::Svd(svd) => {
                self.singular((matrix, &svd.svd().factors(Vectors::Unit)), &svd.svd().values)
            }
        })
    }

    fn two_sided(&mut self) -> Result<(), Error> {
        let factored = Factored::new(self.job)?;
        let Stored::Qr(qr) = &factored.stored else {
            return Err(Error::analysis(
                "`two-sided` joins two QR factorizations: add --method qr",
            ));
        };
        factored.with_matrix(|matrix, _| {
            let by_peptides = qr.pivots();
            let by_proteins = Pivots::of_proteins(matrix, factored.rank(), self.job)?;
            self.pivoted(["protein_pivots", "protein_r", "p"], matrix, &by_proteins)?;
            let both = TwoSided::new(matrix, &by_proteins, &by_peptides, self.job)?;
            self.singular((matrix, &both), both.values())
        })
    }

    fn vectors(&mut self) -> Result<(), Error> {
        let (factored, names) = (Factored::new(self.job)?, self.job.snapshot.names());
        self.table("genome_vectors", names, &factored.genomes)?;
        self.list("genomes", names)?;
        factored.with_matrix(|matrix, factors| {
            self.side("protein_vectors", (matrix, factors), Side::Proteins)
        })
    }
}
