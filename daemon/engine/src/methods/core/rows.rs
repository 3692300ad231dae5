//! The families of the panel and every genome's row, as the store keeps them.

use std::ops::Range;
use std::sync::OnceLock;

use copep_families::{
    Candidate, Families, Measures, Purity, Quality, Row, assess, choose_panel, purity,
};
use copep_model::options::Method;
use copep_model::{Alignment, Alphabet, Digest};
use copep_store::{Mapped, Record};

use crate::key::Derived;
use crate::{Doubt, Error, Job};

/// The sections of a row's record.
const RESIDUES: usize = 0;
const BASES: usize = 1;
const MEMBERS: usize = 2;
const SUMMARY: usize = 3;
const DOUBLES: usize = 4;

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
}

impl Core {
    /// Finds the families of the job's seed and aligns each genome, as far as the store has not.
    pub fn of(job: &Job<'_>) -> Result<Self, Error> {
        job.find_genes()?;
        let genomes = job.genomes();
        let candidates: Vec<Candidate> = (genomes.iter())
            .map(|genome| Candidate { id: genome.id, residues: genome.size().residues as usize })
            .collect();
        let panel = choose_panel(&candidates, job.seed());
        let sequences = Vec::from_iter(panel.iter().map(|&it| genomes[it].id.sequences));
        let key = |derived| {
            job.key(derived, Method::Core, |options| options.seed.unwrap_or(0)).with(&sequences)
        };

        let decoded = OnceLock::new();
        let stored = job.per_collection(&key(Derived::Families), |_| {
            let proteins = panel.iter().map(|&genome| genomes[genome].proteins());
            let found = Families::find(&proteins.collect::<Result<Vec<_>, _>>()?, job)?;
            let record = Record::default().value(&found.ends()).value(&found);
            decoded.get_or_init(|| Ok(found));
            Ok(record)
        })?;
        let rows = job.per_genome(genomes, &key(Derived::Row), "aligning genomes", |genome| {
            let families = decoded.get_or_init(|| stored.value::<Families>(1));
            let families = families.as_ref().map_err(|error| Error::analysis(error.to_string()))?;
            let (Row { residues, bases, members, fit }, doubles) =
                families.row_and_doubles(genome.proteins()?);
            let columns = residues.iter().filter(|&&state| state != Alignment::MISSING).count();
            let row = Record::default().array(residues).array(bases).array(members);
            Ok(row.value(&(columns, fit)).array(doubles))
        })?;

        let measures = candidates.into_iter().zip(&rows).map(|(genome, row)| {
            row.value(SUMMARY).map(|(columns, fit)| Measures { genome, columns, fit })
        });
        let measures = measures.collect::<Result<Vec<_>, _>>()?;
        Ok(Self {
            panel,
            stamp: key(Derived::Row).stamp(),
            ends: stored.value(0)?,
            rows,
            quality: assess(&measures),
            measures,
        })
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
        let holdings = self.rows.iter().map(|it| (it.array(MEMBERS), it.array(DOUBLES)));
        let all = purity(&Vec::from_iter(holdings));
        for (genome, (purity, quality)) in all.iter().zip(&self.quality).enumerate() {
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
