//! Each genome's stored block of peptide counts, and the matrix that the blocks make up.

use copep_factors::{Block, Census, Matrix, PEPTIDE_LENGTHS, PackedCounts, Rows};
use copep_model::options::Method;
use copep_model::{Digest, GenomeId, Proteins};
use copep_store::portable::Loose;
use copep_store::{Mapped, Record};
use rayon::prelude::*;

use super::settings::{Shape, peptide_length};
use crate::key::{Derived, Key};
use crate::{Error, Genome, Job};

/// The mapped counts of some genomes.
pub(super) struct Blocks {
    k: usize,
    records: Vec<Mapped>,
}

fn key(job: &Job<'_>) -> Key {
    job.key(Derived::Counts, Method::Qr, peptide_length)
}

/// Whether a record from a genome pack holds counts that this code could have made of these proteins.
pub(crate) fn can_adopt(kind: &str, stamp: Digest, record: &Loose, proteins: Proteins<'_>) -> bool {
    let is_for = |k: &usize| {
        let key = Key::new(Derived::Counts, Method::Qr).with(k);
        key.stamp() == stamp && key.kinds().any(|ours| ours == kind)
    };
    let block = || {
        let k = PEPTIDE_LENGTHS.into_iter().find(is_for)?;
        Block::packed(k, record.array(0)?, record.array(1)?).ok()
    };
    block().is_some_and(|block| block.proteins() == proteins.len())
}

impl Blocks {
    /// Every genome's.
    pub fn all(job: &Job<'_>) -> Result<Self, Error> {
        Self::of(job, job.genomes())
    }

    /// Those of some genomes, without so much as opening the others'.
    pub fn of<'a>(
        job: &Job<'a>,
        genomes: impl IntoIterator<Item = &'a Genome>,
    ) -> Result<Self, Error> {
        job.find_genes()?;
        let k = peptide_length(&job.options);
        let records = job.per_genome(genomes, &key(job), "counting peptides", |genome| {
            let PackedCounts { starts, steps } = PackedCounts::of(genome.proteins()?, k);
            Ok(Record::default().array(starts).array(steps))
        })?;
        Ok(Self { k, records })
    }

    /// Those of genomes that have left, if the store still holds them all.
    pub fn departed(job: &Job<'_>, genomes: &[GenomeId]) -> Option<Self> {
        let records = job.of_departed(genomes, &key(job))?;
        Some(Self { k: peptide_length(&job.options), records })
    }

    pub fn views(&self) -> Result<Vec<Block<'_>>, Error> {
        let views = self.records.par_iter();
        let views = views.map(|it| Block::packed(self.k, it.array(0), it.array(1)));
        views.collect::<Result<_, _>>().map_err(Error::analysis)
    }

    /// The matrix, and the census behind its weights.
    pub fn matrix_and_census(&self, shape: Shape) -> Result<(Matrix<'_>, Census), Error> {
        let blocks = self.views()?;
        let census = Census::of(&blocks);
        let rows = Rows::new(&census, shape.weighting);
        Ok((Matrix::new(rows, blocks, shape.scale_columns), census))
    }

    pub fn matrix(&self, shape: Shape) -> Result<Matrix<'_>, Error> {
        Ok(self.matrix_and_census(shape)?.0)
    }
}
