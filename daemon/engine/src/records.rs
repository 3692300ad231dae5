//! A job's use of the store: each record is made once, and again when its stamp differs.

use copep_model::{Digest, GenomeId, Hasher, Progress};
use copep_store::{Mapped, Record, Slot};
use rayon::prelude::*;

use crate::{Error, Genome, Job};

impl<'a> Job<'a> {
    /// Begins the stamp of a record that depends on every genome.
    pub fn stamp(&self) -> Hasher {
        let ids = self.genomes().iter().flat_map(|it| [it.id.sequences.0, it.id.details.0]);
        Hasher::default().with(Vec::from_iter(ids).as_flattened()).clone()
    }

    /// A record of this kind for each of these genomes, which are in the snapshot's order. Those
    /// that the store lacks, or holds with another stamp, are made in parallel under the progress
    /// label `stage`, and stored.
    pub(crate) fn per_genome(
        &self,
        genomes: impl IntoIterator<Item = &'a Genome>,
        (kind, stamp): (&str, Digest),
        stage: &str,
        make: impl Fn(&'a Genome) -> Result<Record<'a>, Error> + Sync,
    ) -> Result<Vec<Mapped>, Error> {
        let genomes = Vec::from_iter(genomes);
        let _pass = self.engine.gates.enter(kind, self)?;
        let stored = |genome: &&Genome| self.of_genome(genome.id, kind, stamp);
        let found: Vec<Option<Mapped>> = genomes.par_iter().map(stored).collect();
        let lacking = genomes.iter().zip(&found).filter(|(_, record)| record.is_none());
        let mut lacking = Vec::from_iter(lacking.map(|(&genome, _)| genome));
        lacking.dedup_by_key(|genome| genome.id);
        if lacking.is_empty() {
            return Ok(found.into_iter().flatten().collect());
        }

        self.begin(stage, lacking.len() as u64);
        let batch = self.engine.store.batch();
        let made = lacking.par_iter().with_max_len(1).try_for_each(|genome| {
            batch.add(Slot::of_genome(genome.id, kind), stamp, &make(genome)?)?;
            Ok::<_, Error>(self.advance(1)?)
        });
        // What a cancelled job finished serves the next one.
        let added = batch.commit_soon();
        made?;
        let added = added?;
        let new = |genome: &Genome| added[&Slot::of_genome(genome.id, kind)].open();
        let records =
            genomes.iter().zip(found).map(|(it, found)| found.map_or_else(|| new(it), Ok));
        Ok(records.collect::<Result<_, _>>()?)
    }

    /// The record of a genome that may have left. Such records last until the store is next tidied.
    ///
    /// Here and below, a damaged record counts as a missing one, and so is made again.
    pub(crate) fn of_genome(&self, genome: GenomeId, kind: &str, stamp: Digest) -> Option<Mapped> {
        self.engine.store.of_genome(genome, kind).filter(|it| it.stamp() == stamp)?.open().ok()
    }

    /// The collection's record of this kind. If the stored one has another stamp, `make` gets it
    /// to start from, and its result takes that one's place.
    pub(crate) fn per_collection<'r>(
        &self,
        kind: &str,
        stamp: Digest,
        make: impl FnOnce(Option<Mapped>) -> Result<Record<'r>, Error>,
    ) -> Result<Mapped, Error> {
        let (store, slot) = (&self.engine.store, Slot::of_collection(kind));
        let current = || store.get(&slot).filter(|it| it.stamp() == stamp)?.open().ok();
        if let Some(current) = current() {
            return Ok(current);
        }
        let _pass = self.engine.gates.enter(kind, self)?;
        match current() {
            Some(current) => Ok(current),
            None => Ok(store.put(slot, stamp, &make(self.earlier(kind))?)?.open()?),
        }
    }

    /// The collection's record of this kind, whatever genomes and options it was made for.
    pub(crate) fn earlier(&self, kind: &str) -> Option<Mapped> {
        self.engine.store.get(&Slot::of_collection(kind))?.open().ok()
    }
}
