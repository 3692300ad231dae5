//! The options that shape the matrix and its factors, with their defaults.

use copep_factors::PEPTIDE_LENGTHS;
use copep_model::Options;
use copep_model::options::{Dims, Method, Weighting};
use serde::{Deserialize, Serialize};

use crate::key::{Derived, Key};
use crate::{Error, Job};

const DEFAULT_K: usize = 4;
const DEFAULT_RANK: usize = 400;

pub(super) fn peptide_length(options: &Options) -> usize {
    options.k.unwrap_or(DEFAULT_K)
}

/// What fixes the peptide matrix of a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Shape {
    pub k: usize,
    pub weighting: Weighting,
    pub scale_columns: bool,
}

impl Shape {
    fn under(options: &Options) -> Self {
        Self {
            k: peptide_length(options),
            weighting: options.weighting.unwrap_or_default(),
            scale_columns: options.scale_columns.unwrap_or(false),
        }
    }

    pub fn of(job: &Job<'_>) -> Result<Self, Error> {
        let shape = Self::under(&job.options);
        if !PEPTIDE_LENGTHS.contains(&shape.k) {
            let (least, most) = PEPTIDE_LENGTHS.into_inner();
            return Err(Error::analysis(format!(
                "the peptide matrix takes a --k from {least} to {most}, not {}",
                shape.k
            )));
        }
        job.used("k", shape.k);
        job.used("weighting", shape.weighting);
        job.used("scale_columns", shape.scale_columns);
        Ok(shape)
    }
}

/// The rank that is asked for, or else the default for so many proteins.
pub(super) fn rank(options: &Options, proteins: usize) -> usize {
    let top = if let Some(Dims::Range(_, top)) = options.dims { top } else { 1 };
    options.rank.unwrap_or(DEFAULT_RANK.min(proteins / 2).max(top))
}

/// What fixes the factors.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(super) struct Settings {
    pub method: Method,
    pub shape: Shape,
    pub rank: usize,
    pub tolerance: Option<f64>,
}

impl Settings {
    pub fn of(job: &Job<'_>) -> Result<Self, Error> {
        let (method, options) = (job.method(), &job.options);
        let refusal = match method {
            Method::Qr | Method::Svd if options.rank == Some(0) => Some("--rank is at least 1"),
            Method::Qr if options.tolerance.is_some_and(|share| !(0.0..1.0).contains(&share)) => {
                Some("--tolerance is a share of the matrix's norm, from 0 to under 1")
            }
            Method::Qr | Method::Svd => None,
            _ => Some("only `qr` and `svd` have factors: choose one of them with --method"),
        };
        refusal.map_or(Ok(()), |cause| Err(Error::analysis(cause)))?;
        Shape::of(job)?;
        job.find_genes()?;
        Ok(Self::under(job, options))
    }

    fn under(job: &Job<'_>, options: &Options) -> Self {
        let proteins: u64 = job.genomes().iter().map(|genome| genome.size().proteins).sum();
        let (method, rank) = (job.method(), rank(options, proteins as usize));
        let tolerance = options.tolerance.filter(|_| method == Method::Qr);
        Self { method, shape: Shape::under(options), rank, tolerance }
    }

    /// The key of the factors' record.
    pub fn key(job: &Job<'_>) -> Key {
        let key = job.key(Derived::Factors, job.method(), |options| Self::under(job, options));
        key.with(&job.snapshot.digest())
    }
}
