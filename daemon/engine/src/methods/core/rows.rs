//! The families of the panel and every genome's row, as the store keeps them.

use std::ops::Range;

use copep_families::{Holdings, Measures, Purity, Quality, Row, assess, purity};
use copep_model::{Alignment, Alphabet, Digest};
use copep_store::Mapped;
use rayon::prelude::*;

use super::panel::{BASES, DOUBLES, MEMBERS, PRINTS, Panel, RESIDUES, SUMMARY, Summary, candidate};
use crate::{Doubt, Error, Genome, Job};

/// With no more than these, as in a virus, a genome is judged by its columns: a median or a count over
/// families cannot tell that a gene is merely partial.
const FEW_FAMILIES: usize = 2;

/// The gene families that the collection shares, aligned over all its genomes.
pub struct Core {
    pub(super) panel: Vec<usize>,
    /// The hash of all that the families depend on.
    pub(super) stamp: Digest,
    /// The column at which each family ends.
    pub(super) ends: Vec<usize>,
    rows: Vec<Mapped>,
    measures: Vec<Measures>,
    quality: Vec<Quality>,
    gc_rich: Vec<f64>,
}

impl Core {
    /// Finds the families of the job's seed and aligns each genome, as far as the store has not.
    pub fn of(job: &Job<'_>) -> Result<Self, Error> {
        Self::among(job, |_| true)
    }

    /// The same with a panel of the genomes that `may_join` it.
    pub(crate) fn among(job: &Job<'_>, may_join: impl Fn(usize) -> bool) -> Result<Self, Error> {
        let panel = Panel::draw(job, may_join)?;
        let (rows, ends) = (panel.rows(job, job.genomes())?, panel.stored.value::<Vec<usize>>(0)?);
        let columns = ends.last().copied().unwrap_or(0);
        let measure = |(genome, row): (&Genome, &Mapped)| {
            let [residues, bases] = [RESIDUES, BASES].map(|section| row.array::<u8>(section).len());
            if (residues, row.array::<u32>(MEMBERS).len()) != (columns, ends.len())
                || ![0, 3 * columns].contains(&bases)
            {
                return Err(Error::analysis(format!(
                    "a pack has brought a row of {} that fits no family",
                    genome.name
                )));
            }
            let (held, mut fit, gc_rich) = row.value::<Summary>(SUMMARY)?;
            if ends.len() <= FEW_FAMILIES {
                fit *= columns as f32 / held.max(columns / 4).max(1) as f32;
            }
            Ok((Measures { genome: candidate(genome), columns: held, fit }, gc_rich))
        };
        let measured = job.genomes().par_iter().zip(&rows).with_min_len(1024).map(measure);
        let (measures, gc_rich): (Vec<_>, _) = measured.collect::<Result<_, _>>()?;
        let (stamp, quality) = (panel.row_key.stamp(), assess(&measures));
        Ok(Self { panel: panel.genomes, stamp, ends, rows, quality, measures, gc_rich })
    }

    /// The number of families.
    pub fn families(&self) -> usize {
        self.ends.len()
    }

    /// The number of columns of all families together.
    pub fn columns(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The name of a family, such as `family07`. Names sort as numbers do.
    pub fn name(&self, family: usize) -> String {
        format!("family{:01$}", family + 1, self.families().to_string().len())
    }

    /// The columns of a family within a row.
    pub fn range(&self, family: usize) -> Range<usize> {
        family.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[family]
    }

    /// A genome's residues in all families, end to end.
    pub fn row(&self, genome: usize) -> &[u8] {
        self.rows[genome].array(RESIDUES)
    }

    /// The three bases behind each column of a row, or nothing where the DNA is not known.
    pub(super) fn bases(&self, genome: usize) -> &[u8] {
        self.rows[genome].array(BASES)
    }

    /// The number of a genome's protein in a family, if it has one.
    pub fn member(&self, family: usize, genome: usize) -> Option<usize> {
        let protein = self.rows[genome].array::<u32>(MEMBERS)[family];
        (protein != Row::ABSENT).then_some(protein as usize)
    }

    /// The alignment of a family, with a row for every genome: all missing where it has no member.
    pub fn alignment(&self, family: usize) -> Alignment {
        let rows = (0..self.rows.len()).map(|genome| &self.row(genome)[self.range(family)]);
        Alignment::new(Alphabet::Protein, self.rows.len(), rows.collect::<Vec<_>>().concat())
    }

    /// The genomes that define the families.
    pub fn panel(&self) -> &[usize] {
        &self.panel
    }

    /// The share of the columns that a genome has, from 0 to 1.
    pub fn share(&self, genome: usize) -> f64 {
        self.measures[genome].columns as f64 / self.columns().max(1) as f64
    }

    /// Notes the genomes that are incomplete or contaminated, and gives the figures of all.
    pub(crate) fn raise_doubts(&self, job: &Job<'_>) -> Vec<Purity> {
        let holdings = self.rows.iter().zip(&self.gc_rich).map(|(row, &gc_rich)| Holdings {
            members: row.array(MEMBERS),
            doubles: row.array(DOUBLES),
            prints: row.array(PRINTS),
            gc_rich,
        });
        let mut all = purity(&Vec::from_iter(holdings));
        for (genome, (purity, quality)) in all.iter_mut().zip(&self.quality).enumerate() {
            if self.families() <= FEW_FAMILIES {
                purity.completeness = quality.relative_core.min(1.0);
            }
            if purity.is_contaminated {
                job.doubt(genome, Doubt::Contaminated, purity.contamination);
            }
            if quality.fragment {
                job.doubt(genome, Doubt::Incomplete, purity.completeness);
            }
        }
        all
    }

    /// What is unusual about each genome.
    pub fn quality(&self) -> &[Quality] {
        &self.quality
    }
}
