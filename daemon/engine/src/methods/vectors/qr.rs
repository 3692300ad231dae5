//! The stored QR factorization, and its update.

use copep_factors::qr::{Gram, Origin, Pivots, Qr, Residual};
use copep_factors::{Census, Coordinates, Rows, Side};
use copep_model::GenomeId;
use copep_store::{Mapped, Record};
use serde::{Deserialize, Serialize};

use super::counts::Blocks;
use super::settings::{Settings, Shape};
use crate::{Error, Job};

// The record's sections. Those from `TALLIES` on are there when the header has a `gram`.
const HEADER: usize = 0;
const PIVOTS: usize = 1;
const TRIANGLE: usize = 2;
const GENOME_VECTORS: usize = 3;
const TALLIES: usize = 4;
const TRACKED: usize = 5;
const PRODUCTS: usize = 6;
const SUMS: usize = 7;

#[derive(Serialize, Deserialize)]
struct Header {
    shape: Shape,
    genomes: Vec<GenomeId>,
    residual: f64,
    is_exact: bool,
    /// The census's number of proteins, and the Gram matrix's fractional bits.
    gram: Option<(usize, i32)>,
}

/// The mapped factorization of the job's genomes.
pub(super) struct StoredQr(Mapped);

impl StoredQr {
    pub fn current(job: &Job<'_>, settings: &Settings) -> Result<Self, Error> {
        let record = job.per_collection(&Settings::key(job), |earlier| {
            let updated = earlier.map(|earlier| update(job, settings, &earlier)).transpose()?;
            updated.flatten().map_or_else(|| afresh(job, settings), Ok)
        });
        record.map(Self)
    }

    pub fn pivots(&self) -> Pivots<'_> {
        let (chosen, triangle) = (self.0.array(PIVOTS).into(), self.0.array(TRIANGLE).into());
        Pivots { side: Side::Peptides, chosen, triangle }
    }

    pub fn genome_vectors(&self, items: usize) -> Coordinates {
        Coordinates { items, values: self.0.array(GENOME_VECTORS).to_vec() }
    }

    pub fn residual(&self) -> Result<Residual, Error> {
        let Header { residual, is_exact, .. } = self.0.value(HEADER)?;
        Ok(if is_exact { Residual::Exact(residual) } else { Residual::AtMost(residual) })
    }
}

fn afresh(job: &Job<'_>, settings: &Settings) -> Result<Record<'static>, Error> {
    let blocks = Blocks::all(job)?;
    let (matrix, census) = blocks.matrix_and_census(settings.shape)?;
    let (qr, gram) = Qr::of(&matrix, settings.rank, settings.tolerance, job)?;
    Ok(record(job, settings.shape, qr, gram.map(|gram| (census, gram))))
}

/// Updates an earlier record from the genomes that have joined and left, if that can be done.
fn update(
    job: &Job<'_>,
    settings: &Settings,
    earlier: &Mapped,
) -> Result<Option<Record<'static>>, Error> {
    let (header, shape) = (earlier.value::<Header>(HEADER)?, settings.shape);
    let is_usable = header.shape == shape && settings.tolerance.is_none();
    let Some((proteins, bits)) = header.gram.filter(|_| is_usable) else { return Ok(None) };

    let numbers = job.snapshot.numbers_among(&header.genomes);
    let mut left: Vec<_> = header.genomes.iter().copied().map(Some).collect();
    numbers.iter().flatten().for_each(|&kept| left[kept] = None);
    let left: Vec<GenomeId> = left.into_iter().flatten().collect();
    let joined = job.genomes().iter().zip(&numbers).filter(|(_, number)| number.is_none());
    let joined: Vec<_> = joined.map(|(genome, _)| genome).collect();
    // After so great a change the tracked peptides will hardly be the right ones.
    if 2 * (joined.len() + left.len()) > numbers.len() {
        return Ok(None);
    }
    let Some(left) = Blocks::departed(job, &left) else { return Ok(None) };
    let joined = Blocks::of(job, joined)?;
    let (joined, left) = (joined.views()?, left.views()?);

    let census = Census { proteins, tallies: earlier.array(TALLIES).to_vec() };
    let census = census.updated(&joined, &left);
    let rows = Rows::new(&census, shape.weighting);
    let mut newcomers = joined.iter().copied().map(Origin::Joined);
    let origin = |number: &Option<usize>| number.map(Origin::Kept).or_else(|| newcomers.next());
    let origins: Vec<Origin<'_>> = numbers.iter().filter_map(origin).collect();
    let gram = Gram {
        peptides: earlier.array(TRACKED).to_vec(),
        bits,
        products: earlier.array(PRODUCTS).to_vec(),
        sums: earlier.array(SUMS).to_vec(),
    };
    let gram = gram.updated(&rows, &origins, &left, job)?;
    let qr = Qr::from_gram(&rows, &gram, settings.rank, job)?;
    Ok(qr.map(|qr| record(job, shape, qr, Some((census, gram)))))
}

fn record(job: &Job<'_>, shape: Shape, qr: Qr, kept: Option<(Census, Gram)>) -> Record<'static> {
    let (Residual::Exact(residual) | Residual::AtMost(residual)) = qr.residual;
    let is_exact = matches!(qr.residual, Residual::Exact(_));
    let gram = kept.as_ref().map(|(census, gram)| (census.proteins, gram.bits));
    let record = Record::default()
        .value(&Header { shape, genomes: job.snapshot.ids(), residual, is_exact, gram })
        .array(qr.pivots.chosen)
        .array(qr.pivots.triangle)
        .array(qr.genomes.values);
    let Some((census, gram)) = kept else { return record };
    record.array(census.tallies).array(gram.peptides).array(gram.products).array(gram.sums)
}
