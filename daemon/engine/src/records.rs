//! A job's use of the store: each record is made once, and again when its stamp differs.
//!
//! A damaged record counts as a missing one, and so is made again.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use copep_model::options::Method;
use copep_model::{Digest, GenomeId, Hasher, Options, Progress};
use copep_store::{Batch, Mapped, Record, Slot, Store};
use rayon::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::code::CODE;
use crate::contents::Genes;
use crate::key::{Derived, Key, is_ours};
use crate::{Error, Genome, Job};

/// Finds the records of one key, which is hashed once for them all.
struct Finder<'a> {
    store: &'a Store,
    key: &'a Key,
    stamp: Digest,
}

impl Finder<'_> {
    fn find(&self, genome: Option<GenomeId>) -> Option<Mapped> {
        let stored = |kind| match genome {
            Some(genome) => self.store.of_genome(genome, kind),
            None => self.store.get(&Slot::of_collection(kind)),
        };
        let mut found = self.key.kinds().filter_map(stored);
        found.find_map(|it| (it.stamp() == self.stamp).then(|| it.open().ok())?)
    }
}

/// Finds and keeps values of genomes, each under a key of its own, from many threads.
pub(crate) struct Keeper<'a> {
    store: &'a Store,
    batch: Batch<'a>,
    has_kept: AtomicBool,
    is_one_off: bool,
}

impl Keeper<'_> {
    pub fn find<T: DeserializeOwned>(&self, genome: GenomeId, key: &Key) -> Option<T> {
        Finder { store: self.store, key, stamp: key.stamp() }.find(Some(genome))?.value(0).ok()
    }

    pub fn keep(&self, genome: GenomeId, key: &Key, value: &impl Serialize) -> Result<(), Error> {
        self.has_kept.store(true, Relaxed);
        let slot = Slot::of_genome(genome, key.kind_if(self.is_one_off));
        Ok(self.batch.add(slot, key.stamp(), &Record::default().value(value))?)
    }
}

impl<'a> Job<'a> {
    /// Does work that keeps values. They are stored together at its end, even if it fails.
    pub(crate) fn keeping<T>(
        &self,
        work: impl FnOnce(&Keeper<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let store = &self.engine.store;
        let (has_kept, is_one_off) = (AtomicBool::new(false), self.snapshot.is_choice);
        let keeper = Keeper { store, batch: store.batch(), has_kept, is_one_off };
        let result = work(&keeper);
        let stored = keeper.has_kept.into_inner().then(|| keeper.batch.commit_soon()).transpose();
        result.and_then(|result| Ok(stored.map(|_| result)?))
    }

    /// Finds the genes of every genome that awaits them, as far as the store has not.
    #[doc(hidden)]
    pub fn find_genes(&self) -> Result<(), Error> {
        self.find_genes_of(self.genomes())
    }

    pub(crate) fn find_genes_of(
        &self,
        genomes: impl IntoIterator<Item = &'a Genome>,
    ) -> Result<(), Error> {
        let waiting = Vec::from_iter(genomes.into_iter().filter(|genome| genome.awaits_genes()));
        if waiting.is_empty() {
            return Ok(());
        }
        let records =
            self.per_genome(waiting.iter().copied(), &Genes::key(), "finding genes", |genome| {
                Ok(Genes::record(Genes::find(&genome.contents.dna()?, genome.genetic_code)))
            })?;
        for (genome, record) in waiting.into_iter().zip(records) {
            genome.contents.genes.get_or_init(|| Genes::Stored(record));
        }
        Ok(())
    }

    /// Begins the stamp of a record that depends on every genome.
    pub fn stamp(&self) -> Hasher {
        Hasher::default().with(CODE.0).with(self.snapshot.digest().0).clone()
    }

    /// The key of a record that depends on what `settings` picks from the job's options. It is a
    /// one-off if the folder's own options for `method` would give something else.
    pub(crate) fn key<S: Serialize + PartialEq>(
        &self,
        derived: Derived,
        method: Method,
        settings: impl Fn(&Options) -> S,
    ) -> Key {
        let own = settings(&self.options);
        let usual = settings(&self.snapshot.settings.options_of(method));
        let part = if self.is_part { "/trunk" } else { "" };
        let is_one_off = own != usual || self.snapshot.is_choice;
        Key::new(derived, format_args!("{method}{part}")).with(&own).one_off_if(is_one_off)
    }

    fn finder<'k>(&'k self, key: &'k Key) -> Finder<'k> {
        Finder { store: &self.engine.store, key, stamp: key.stamp() }
    }

    /// A record for each of these genomes, which are in the snapshot's order. Those that the store
    /// lacks are made in parallel under the progress label `stage`, and stored.
    pub(crate) fn per_genome(
        &self,
        genomes: impl IntoIterator<Item = &'a Genome>,
        key: &Key,
        stage: &str,
        make: impl Fn(&'a Genome) -> Result<Record<'a>, Error> + Sync,
    ) -> Result<Vec<Mapped>, Error> {
        let (genomes, finder) = (Vec::from_iter(genomes), self.finder(key));
        let _pass = self.engine.gates.enter(key, self)?;
        let found: Vec<_> = genomes.par_iter().map(|it| finder.find(Some(it.id))).collect();
        let lacking = genomes.iter().zip(&found).filter(|(_, record)| record.is_none());
        let mut lacking = Vec::from_iter(lacking.map(|(&genome, _)| genome));
        lacking.dedup_by_key(|genome| genome.id);
        if lacking.is_empty() {
            return Ok(found.into_iter().flatten().collect());
        }

        self.begin(stage, lacking.len() as u64);
        let batch = self.engine.store.batch();
        let slot = |genome: &Genome| Slot::of_genome(genome.id, key.kind());
        let made = lacking.par_iter().with_max_len(1).try_for_each(|genome| {
            batch.add(slot(genome), finder.stamp, &make(genome)?)?;
            Ok::<_, Error>(self.advance(1)?)
        });
        // What a cancelled job finished serves the next one.
        let added = batch.commit_soon();
        made?;
        let added = added?;
        let records = (genomes.iter().zip(found))
            .map(|(genome, found)| found.map_or_else(|| added[&slot(genome)].open(), Ok));
        Ok(records.collect::<Result<_, _>>()?)
    }

    /// The records of genomes that have left, which last until the store is next tidied.
    pub(crate) fn of_departed(&self, genomes: &[GenomeId], key: &Key) -> Option<Vec<Mapped>> {
        let finder = self.finder(key);
        genomes.iter().map(|&genome| finder.find(Some(genome))).collect()
    }

    /// The collection's record. If the store lacks it, `make` gets the [earlier](Self::earlier) one
    /// to start from, and its result takes that one's place.
    pub(crate) fn per_collection<'r>(
        &self,
        key: &Key,
        make: impl FnOnce(Option<Mapped>) -> Result<Record<'r>, Error>,
    ) -> Result<Mapped, Error> {
        let finder = self.finder(key);
        if let Some(current) = finder.find(None) {
            return Ok(current);
        }
        let _pass = self.engine.gates.enter(key, self)?;
        finder.find(None).map_or_else(|| self.put(key, &make(self.earlier(key))?), Ok)
    }

    fn put(&self, key: &Key, record: &Record<'_>) -> Result<Mapped, Error> {
        Ok(self.engine.store.put(Slot::of_collection(key.kind()), key.stamp(), record)?.open()?)
    }

    /// The record in the key's slot, whatever genomes and options this code made it for.
    pub(crate) fn earlier(&self, key: &Key) -> Option<Mapped> {
        let stored = self.engine.store.get(&Slot::of_collection(key.kind()));
        stored.filter(|stored| is_ours(stored.stamp()))?.open().ok()
    }

    /// Every record of the collection that this code has made of one kind, for whichever owner.
    pub(crate) fn all_of(&self, derived: Derived) -> Vec<Mapped> {
        let store = &self.engine.store;
        let slots = store.kinds().into_iter().map(|kind| Slot::of_collection(&kind));
        let stored = slots.filter(|slot| derived.is_in(slot)).filter_map(|slot| store.get(&slot));
        stored.filter(|it| is_ours(it.stamp())).filter_map(|it| it.open().ok()).collect()
    }

    /// Stores a record of the collection that need not outlast a kill.
    pub(crate) fn put_soon(&self, key: &Key, record: &Record<'_>) -> Result<(), Error> {
        let batch = self.engine.store.batch();
        batch.add(Slot::of_collection(key.kind()), key.stamp(), record)?;
        Ok(batch.commit_soon().map(drop)?)
    }

    /// Keeps the answer to a query, in place of the last one.
    #[doc(hidden)]
    pub fn remember(&self, query: &str, answer: &[u8]) -> Result<(), Error> {
        self.put(&self.answer_key(query), &Record::default().array(answer)).map(drop)
    }

    /// The last answer to a query, if it was about these genomes.
    #[doc(hidden)]
    pub fn recall(&self, query: &str) -> Option<Vec<u8>> {
        Some(self.finder(&self.answer_key(query)).find(None)?.array(0).to_vec())
    }

    /// Answers hold names, so a renamed genome outdates them too.
    fn answer_key(&self, query: &str) -> Key {
        Key::new(Derived::Answer, query).with(&self.snapshot.digest()).with(&self.snapshot.names())
    }
}
