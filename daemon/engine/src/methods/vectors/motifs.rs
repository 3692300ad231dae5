//! What the dimensions stand for, and which peptides or proteins are alike.

use copep_factors::qr::Pivots;
use copep_factors::{Factors, Matrix, Peptide, Side, motifs};
use copep_model::options::Vectors;

use super::factored::{Factored, Stored};
use super::proteins::Catalogue;
use super::settings::Shape;
use crate::{Error, Job};

/// Strings are joined from this many of a motif's heaviest peptides.
const JOINED: usize = 200;

/// Letters or a name, with a weight or a cosine.
pub type Weighted = (String, f64);

/// One dimension, as a unit vector over peptides. Each list starts with its heaviest.
#[derive(Clone, Debug)]
pub struct Motif {
    /// The dimension, counted from 1.
    pub dimension: usize,
    /// Its singular value, or its diagonal entry of R.
    pub strength: f64,
    /// How far the protein that was asked about reaches along it.
    pub protein_weight: Option<f64>,
    /// Its heaviest peptides, joined where they overlap.
    pub strings: Vec<Weighted>,
    /// Its heaviest peptides.
    pub peptides: Vec<Weighted>,
    /// The proteins that carry it.
    pub proteins: Vec<Weighted>,
    /// The genomes that carry it.
    pub genomes: Vec<Weighted>,
}

fn named(items: &[motifs::Weighted], name: impl Fn(usize) -> String) -> Vec<Weighted> {
    items.iter().map(|&(item, weight)| (name(item), weight)).collect()
}

impl Factored<'_> {
    /// Calls `analysis` with the matrix, the factors that give peptide vectors, and the strength of
    /// each dimension. For `qr` those come from the factorization of A itself.
    fn with_peptide_vectors<T>(
        &self,
        vectors: Vectors,
        analysis: impl FnOnce(&Matrix<'_>, &dyn Factors, &[f64]) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.with_matrix(|matrix, _| match &self.stored {
            Stored::Svd(svd) => analysis(matrix, &svd.svd().factors(vectors), &svd.svd().values),
            Stored::Qr(_) => {
                let pivots = Pivots::of_proteins(matrix, self.rank(), self.job)?;
                let diagonal = (0..pivots.rank()).map(|step| pivots.r(step, step));
                analysis(matrix, &pivots, &diagonal.collect::<Vec<_>>())
            }
        })
    }
}

/// The motif of each dimension that the options choose, or of every one. With a `protein`, those
/// of them along which it reaches farthest. No list is longer than `top`.
pub fn motifs(job: &Job<'_>, protein: Option<&str>, top: usize) -> Result<Vec<Motif>, Error> {
    let (factored, catalogue) = (Factored::new(job)?, Catalogue::of(job)?);
    let protein = protein.map(|name| catalogue.find(name)).transpose()?;
    let range =
        if job.options.dims.is_some() { factored.dimensions()? } else { 1..=factored.rank() };
    let k = factored.settings.shape.k;
    factored.with_peptide_vectors(Vectors::Unit, |matrix, factors, strengths| {
        let mut dimensions: Vec<(usize, Option<f64>)> = match protein {
            None => (0..factors.rank()).map(|dimension| (dimension, None)).collect(),
            Some(protein) => {
                let reaches = motifs::of_protein(matrix, factors, protein, job)?;
                reaches.into_iter().map(|(dimension, weight)| (dimension, Some(weight))).collect()
            }
        };
        dimensions.retain(|(dimension, _)| range.contains(&(dimension + 1)));
        dimensions.truncate(if protein.is_some() { top } else { usize::MAX });
        let numbers: Vec<usize> = dimensions.iter().map(|it| it.0).collect();
        let found = motifs::motifs(matrix, factors, &numbers, top.max(JOINED), job)?;

        let peptide = |row: usize| Peptide(matrix.rows().peptides()[row]);
        let motif = |(mut found, (dimension, protein_weight)): (motifs::Motif, (usize, _))| {
            let heaviest = found.peptides.iter().take(JOINED);
            let heaviest: Vec<_> = heaviest.map(|&(row, weight)| (peptide(row), weight)).collect();
            for list in [&mut found.peptides, &mut found.proteins, &mut found.genomes] {
                list.truncate(top);
            }
            Motif {
                dimension: dimension + 1,
                strength: strengths[dimension],
                protein_weight,
                strings: motifs::join(&heaviest, k).into_iter().take(top).collect(),
                peptides: named(&found.peptides, |row| peptide(row).letters(k)),
                proteins: named(&found.proteins, |column| catalogue.name(column)),
                genomes: named(&found.genomes, |genome| job.genomes()[genome].name.clone()),
            }
        };
        Ok(found.into_iter().zip(dimensions).map(motif).collect())
    })
}

/// The `top` peptides whose vectors have the largest cosines with this one's.
pub fn peptides_like(job: &Job<'_>, letters: &str, top: usize) -> Result<Vec<Weighted>, Error> {
    let k = Shape::of(job)?.k;
    let peptide = Peptide::parse(letters, k).ok_or_else(|| {
        Error::analysis(format!("`{letters}` is not {k} standard amino acids: --k sets the length"))
    })?;
    let factored = Factored::new(job)?;
    let (dimensions, vectors) = (*factored.dimensions()?.end(), job.options.vectors);
    factored.with_peptide_vectors(vectors.unwrap_or_default(), |matrix, factors, _| {
        let row = matrix.rows().find(peptide);
        let row = row.ok_or_else(|| Error::analysis(format!("no protein holds `{letters}`")))?;
        let subject = (Side::Peptides, row);
        let alike = motifs::most_alike(matrix, factors, subject, dimensions, top, job)?;
        Ok(named(&alike, |row| Peptide(matrix.rows().peptides()[row]).letters(k)))
    })
}

/// The `top` proteins whose vectors have the largest cosines with this one's.
pub fn proteins_like(job: &Job<'_>, name: &str, top: usize) -> Result<Vec<Weighted>, Error> {
    let (factored, catalogue) = (Factored::new(job)?, Catalogue::of(job)?);
    let (subject, dimensions) =
        ((Side::Proteins, catalogue.find(name)?), *factored.dimensions()?.end());
    factored.with_matrix(|matrix, factors| {
        let alike = motifs::most_alike(matrix, factors, subject, dimensions, top, job)?;
        Ok(named(&alike, |column| catalogue.name(column)))
    })
}
