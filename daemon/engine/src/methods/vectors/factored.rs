//! The factors of a collection, by either method.

use std::ops::RangeInclusive;

use copep_factors::qr::Residual;
use copep_factors::{Coordinates, Factors, Matrix};
use copep_model::options::{Method, Vectors};
use copep_model::steps::Step;

use super::counts::Blocks;
use super::qr::StoredQr;
use super::settings::Settings;
use super::svd::StoredSvd;
use crate::{Error, Job};

/// Trees from fewer dimensions than this are mostly noise.
pub(super) const FIRST_DIMENSION: usize = 10;

pub(super) enum Stored {
    Qr(StoredQr),
    Svd(StoredSvd),
}

pub(super) struct Factored<'a> {
    pub job: &'a Job<'a>,
    pub settings: Settings,
    pub stored: Stored,
    /// The vector of each genome.
    pub genomes: Coordinates,
}

impl<'a> Factored<'a> {
    /// Brings the factors up to date, and says how much of the matrix they hold.
    pub fn new(job: &'a Job<'a>) -> Result<Self, Error> {
        let settings = Settings::of(job)?;
        if job.genomes().is_empty() {
            return Err(Error::TooFewGenomes(0));
        }
        job.used("method", settings.method);
        let (stored, genomes) = if settings.method == Method::Qr {
            let qr = StoredQr::current(job, &settings)?;
            let genomes = qr.genome_vectors(job.genomes().len());
            (Stored::Qr(qr), genomes)
        } else {
            let (svd, vectors) = (StoredSvd::current(job, &settings)?, job.options.vectors);
            let genomes =
                svd.svd().genome_vectors(job.genomes().len(), vectors.unwrap_or_default());
            (Stored::Svd(svd), genomes)
        };
        let factored = Self { job, settings, stored, genomes };
        if factored.rank() == 0 {
            return Err(Error::analysis(format!(
                "the peptide matrix is all zeros: the proteins have no peptide of {} standard \
                 residues, or all have the same ones",
                settings.shape.k
            )));
        }
        factored.remark()?;
        Ok(factored)
    }

    fn remark(&self) -> Result<(), Error> {
        let (job, rank) = (self.job, self.rank());
        job.used("rank", rank);
        job.took([Step::Factors { method: self.settings.method, k: self.settings.shape.k, rank }]);
        match &self.stored {
            Stored::Qr(qr) => {
                let (bound, residual) = match qr.residual()? {
                    Residual::Exact(residual) => ("", residual),
                    Residual::AtMost(residual) => ("at most ", (residual * 1e3).ceil() / 1e3),
                };
                job.note(format!(
                    "rank {rank} leaves {bound}{residual:.3} of the matrix's Frobenius norm"
                ));
                if let Some(tolerance) = self.settings.tolerance {
                    job.used("tolerance", tolerance);
                    if residual >= tolerance && rank == self.settings.rank {
                        job.warn(None, "the rank was reached before the tolerance: raise --rank");
                    }
                }
            }
            Stored::Svd(svd) => {
                job.used("vectors", self.vectors());
                job.note(format!(
                    "rank {rank} holds {:.1}% of the data",
                    100.0 * svd.shares()[rank - 1]
                ));
            }
        }
        for genome in
            (0..self.genomes.items).filter(|&it| self.genomes.get(it).iter().all(|&x| x == 0.0))
        {
            job.warn(Some(genome), "it has no part in any dimension, so its place means nothing");
        }
        Ok(())
    }

    pub fn rank(&self) -> usize {
        self.genomes.dimensions()
    }

    fn vectors(&self) -> Vectors {
        self.job.options.vectors.unwrap_or_default()
    }

    /// Calls `analysis` with the matrix, and with the factors that give protein vectors.
    pub fn with_matrix<T>(
        &self,
        analysis: impl FnOnce(&Matrix<'_>, &dyn Factors) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let blocks = Blocks::all(self.job)?;
        let matrix = blocks.matrix(self.settings.shape)?;
        match &self.stored {
            Stored::Qr(qr) => analysis(&matrix, &qr.pivots()),
            Stored::Svd(svd) => analysis(&matrix, &svd.svd().factors(self.vectors())),
        }
    }

    /// The dimensions that are used unless the options choose others.
    pub fn all_dimensions(&self) -> RangeInclusive<usize> {
        FIRST_DIMENSION.min(self.rank())..=self.rank()
    }
}
