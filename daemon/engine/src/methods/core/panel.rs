//! The panel, its families, and the record of a genome's row.

use std::sync::OnceLock;

use copep_families::{Candidate, Families, Row, choose_panel, gc_rich_share};
use copep_model::Alignment;
use copep_model::options::Method;
use copep_store::portable::Loose;
use copep_store::{Mapped, Record};

use crate::key::{Derived, Key};
use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Genome, Job};

/// The sections of a row's record.
pub(super) const RESIDUES: usize = 0;
pub(super) const BASES: usize = 1;
pub(super) const MEMBERS: usize = 2;
pub(super) const SUMMARY: usize = 3;
pub(super) const DOUBLES: usize = 4;
pub(super) const PRINTS: usize = 5;

/// Whether a record from a pack is a row that this code could have made.
pub(crate) fn is_row(record: &Loose) -> bool {
    let check = || {
        let are_states = |section, states| {
            Some(
                record
                    .array::<u8>(section)?
                    .iter()
                    .all(|&it| it < states || it == Alignment::MISSING),
            )
        };
        let families = record.array::<u32>(MEMBERS)?.len();
        record.value::<Summary>(SUMMARY)?;
        let doubles = record.array::<u32>(DOUBLES)?;
        let are_families = doubles.iter().all(|&it| (it as usize) < families)
            && record.array::<u32>(PRINTS)?.len() == families + doubles.len();
        Some(are_families && are_states(RESIDUES, 20)? && are_states(BASES, 4)?)
    };
    check().unwrap_or(false)
}

/// A row's columns with a residue, its fit, and its genome's share of GC-rich proteins.
pub(super) type Summary = (usize, f32, f64);

pub(super) fn candidate(genome: &Genome) -> Candidate {
    Candidate { id: genome.id, residues: genome.size().residues as usize }
}

/// A panel and its families, ready to align genomes to.
pub(super) struct Panel {
    pub genomes: Vec<usize>,
    pub row_key: Key,
    pub stored: Mapped,
    decoded: OnceLock<Result<Families, copep_store::Error>>,
}

impl Panel {
    /// Draws it from the genomes that `may_join`, and that are neither guests nor newer than a frozen tree.
    pub fn draw(job: &Job<'_>, may_join: impl Fn(usize) -> bool) -> Result<Self, Error> {
        job.find_genes()?;
        let (all, is_host) = (job.genomes(), job.hosts()?);
        let mut eligible = Vec::from_iter((0..all.len()).filter(|&it| may_join(it) && is_host[it]));
        if eligible.len() < FEWEST_GENOMES {
            eligible = (0..all.len()).collect();
        }
        let drawn = choose_panel(
            &Vec::from_iter(eligible.iter().map(|&it| candidate(&all[it]))),
            job.seed(),
        );
        let genomes = Vec::from_iter(drawn.into_iter().map(|it| eligible[it]));
        let sequences = Vec::from_iter(genomes.iter().map(|&it| all[it].id.sequences));
        let key = |derived| {
            job.key(derived, Method::Core, |options| {
                (options.seed.unwrap_or(0), options.frozen.clone())
            })
            .with(&sequences)
        };

        let decoded = OnceLock::new();
        let stored = job.per_collection(&key(Derived::Families), |_| {
            let proteins = genomes.iter().map(|&genome| all[genome].proteins());
            let found = Families::find(&proteins.collect::<Result<Vec<_>, _>>()?, job)?;
            let record = Record::default().value(&found.ends()).value(&found);
            decoded.get_or_init(|| Ok(found));
            Ok(record)
        })?;
        Ok(Self { genomes, row_key: key(Derived::Row), stored, decoded })
    }

    /// The rows of some of the job's genomes, from the store as far as they are there.
    pub fn rows<'a>(
        &self,
        job: &Job<'a>,
        genomes: impl IntoIterator<Item = &'a Genome>,
    ) -> Result<Vec<Mapped>, Error> {
        job.per_genome(genomes, &self.row_key, "aligning genomes", |genome| {
            let families = self.decoded.get_or_init(|| self.stored.value::<Families>(1));
            let families = families.as_ref().map_err(|error| Error::analysis(error.to_string()))?;
            let proteins = genome.proteins()?;
            let (Row { residues, bases, members, fit }, [doubles, prints]) =
                families.row_and_doubles(proteins);
            let columns = residues.iter().filter(|&&state| state != Alignment::MISSING).count();
            let summary: Summary = (columns, fit, gc_rich_share(proteins));
            Ok(Record::default()
                .array(residues)
                .array(bases)
                .array(members)
                .value(&summary)
                .array(doubles)
                .array(prints))
        })
    }
}
