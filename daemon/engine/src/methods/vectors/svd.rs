//! The stored SVD, and its update.

use copep_factors::svd::{Earlier, Svd};
use copep_factors::{Coordinates, Matrix, Peptide, Side};
use copep_model::GenomeId;
use copep_model::options::Vectors;
use copep_store::{Mapped, Record};
use serde::{Deserialize, Serialize};

use super::counts::Blocks;
use super::settings::{Settings, Shape};
use crate::methods::provisional::MOST_NEWCOMERS;
use crate::{Error, Job};

// The record's sections.
const HEADER: usize = 0;
const VALUES: usize = 1;
const PANELS: usize = 2;
const GENOME_VECTORS: usize = 3;
/// The peptide of each row of U, or else the number of each genome's rows of V.
const ROWS: usize = 4;

#[derive(Serialize, Deserialize)]
struct Header {
    shape: Shape,
    genomes: Vec<GenomeId>,
    holds_u: bool,
    squared_norm: f64,
}

/// A mapped SVD.
pub(super) struct StoredSvd {
    header: Header,
    record: Mapped,
}

impl StoredSvd {
    fn open(record: Mapped) -> Result<Self, Error> {
        Ok(Self { header: record.value(HEADER)?, record })
    }

    /// The SVD of the job's genomes.
    pub fn current(job: &Job<'_>, settings: &Settings) -> Result<Self, Error> {
        let shape = settings.shape;
        Self::open(job.per_collection(&Settings::key(job), |stored| {
            let blocks = Blocks::all(job)?;
            let matrix = blocks.matrix(shape)?;
            let stored = stored.map(Self::open).transpose()?.filter(|it| it.header.shape == shape);
            let earlier = stored.as_ref().map(|stored| stored.renumbered(job, &matrix));
            let svd = Svd::of(&matrix, settings.rank, earlier.as_ref(), job)?;

            let holds_u = svd.side == Side::Peptides;
            let sizes = job.genomes().iter().map(|genome| genome.size().proteins as u32);
            let rows = if holds_u { matrix.rows().peptides().to_vec() } else { sizes.collect() };
            let squared_norm = matrix.squared_norm();
            let record = Record::default().value(&Header {
                shape,
                genomes: job.snapshot.ids(),
                holds_u,
                squared_norm,
            });
            Ok(record.array(svd.values).array(svd.panels).array(svd.genomes).array(rows))
        })?)
    }

    /// The genomes' vectors from the last SVD, with a few newcomers folded in, if that is outdated so little.
    pub fn folded(job: &Job<'_>, settings: &Settings) -> Result<Option<Coordinates>, Error> {
        let stored = job.earlier(&Settings::key(job)).map(Self::open).transpose()?;
        let is_outdated = |it: &Self| {
            it.header.shape == settings.shape && it.header.genomes != job.snapshot.ids()
        };
        let Some(stored) = stored.filter(is_outdated) else { return Ok(None) };
        let numbers = job.snapshot.numbers_among(&stored.header.genomes);
        let newcomers = numbers.iter().filter(|number| number.is_none()).count();
        if newcomers > MOST_NEWCOMERS.min(numbers.len() / 2) || stored.svd().values.is_empty() {
            return Ok(None);
        }
        let blocks = Blocks::all(job)?;
        let matrix = blocks.matrix(settings.shape)?;
        let mut earlier = stored.renumbered(job, &matrix);
        let known = earlier.svd.genome_vectors(stored.header.genomes.len(), Vectors::Scaled);
        let vector = |(genome, number): (usize, &Option<usize>)| {
            number.map_or_else(|| earlier.fold_in(&matrix, genome), |it| known.get(it).to_vec())
        };
        earlier.svd.genomes = Vec::from_iter(numbers.iter().enumerate().flat_map(vector)).into();
        Ok(Some(earlier.svd.genome_vectors(numbers.len(), job.options.vectors.unwrap_or_default())))
    }

    pub fn svd(&self) -> Svd<'_> {
        Svd {
            side: if self.header.holds_u { Side::Peptides } else { Side::Proteins },
            values: self.record.array(VALUES).into(),
            panels: self.record.array(PANELS).into(),
            genomes: self.record.array(GENOME_VECTORS).into(),
        }
    }

    /// The share of the data in the first d dimensions, for each d.
    pub fn shares(&self) -> Vec<f64> {
        self.svd().shares(self.header.squared_norm)
    }

    /// These factors as the start for the job's matrix.
    fn renumbered(&self, job: &Job<'_>, matrix: &Matrix<'_>) -> Earlier<'_> {
        let rows = self.record.array::<u32>(ROWS).iter().copied();
        let renumbering = if self.header.holds_u {
            rows.map(|code| matrix.rows().find(Peptide(code))).collect()
        } else {
            let mut firsts = vec![None; self.header.genomes.len()];
            for (genome, number) in
                job.snapshot.numbers_among(&self.header.genomes).iter().enumerate()
            {
                number.inspect(|&number| firsts[number] = Some(matrix.proteins_of(genome).start));
            }
            let columns = |(size, first): (u32, Option<usize>)| {
                (0..size as usize).map(move |protein| Some(first? + protein))
            };
            rows.zip(firsts).flat_map(columns).collect()
        };
        Earlier { svd: self.svd(), renumbering }
    }
}

impl From<copep_factors::Error> for Error {
    fn from(error: copep_factors::Error) -> Self {
        match error {
            copep_factors::Error::Cancelled(cancelled) => Self::Cancelled(cancelled),
            other => Self::analysis(other),
        }
    }
}
