//! The log of generations. Replaying it gives the members of the newest.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::time::{SystemTime, UNIX_EPOCH};

use copep_model::GenomeId;
use copep_store::{Batch, Store, Table};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Genome};

/// One change to the set of genomes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The generation that it made, from 1.
    pub generation: u64,
    /// When it was committed, in seconds since 1970.
    pub time: u64,
    /// The number of genomes after it.
    pub genomes: usize,
    /// Genomes that arrived.
    pub added: Vec<String>,
    /// Genomes that left.
    pub removed: Vec<String>,
    /// Genomes whose contents changed.
    pub replaced: Vec<String>,
    /// Genomes whose names changed, from the first to the second.
    pub renamed: Vec<(String, String)>,
}

/// A generation as the catalogue holds it.
#[derive(Serialize, Deserialize)]
pub(crate) struct Entry {
    time: u64,
    left: Vec<(String, GenomeId)>,
    arrived: Vec<(String, GenomeId)>,
}

/// The newest generation and its members.
#[derive(Default)]
pub(crate) struct Roll {
    pub generation: u64,
    /// The last generation with too few genomes for a tree, or 0.
    pub last_barren: u64,
    members: HashMap<String, GenomeId>,
}

impl Roll {
    pub fn load(store: &Store) -> Result<Self, Error> {
        let mut roll = Self::default();
        for entry in entries(store)? {
            roll.apply(entry);
        }
        Ok(roll)
    }

    fn is_member(&self, genome: &Genome) -> bool {
        self.members.get(&genome.name) == Some(&genome.id)
    }

    /// Whether these are the members.
    pub fn matches(&self, genomes: &[Genome]) -> bool {
        genomes.len() == self.members.len() && genomes.iter().all(|it| self.is_member(it))
    }

    /// Adds to `batch` the generation that has `genomes` as its members, unless this one has.
    pub fn propose(&self, genomes: &[Genome], batch: &mut Batch<'_>) -> Option<Entry> {
        let (stayed, arrived): (Vec<_>, Vec<_>) =
            genomes.par_iter().with_min_len(4096).partition(|it| self.is_member(it));
        let mut arrived = Vec::from_iter(arrived.iter().map(|it| (it.name.clone(), it.id)));
        let mut left = Vec::new();
        if stayed.len() < self.members.len() {
            let stayed: HashSet<&String> = stayed.iter().map(|genome| &genome.name).collect();
            let gone = self.members.iter().filter(|(name, _)| !stayed.contains(name));
            left.extend(gone.map(|(name, id)| (name.clone(), *id)));
        }
        left.sort();
        arrived.sort();
        (!left.is_empty() || !arrived.is_empty()).then(|| {
            let entry = Entry { time: seconds_now(), left, arrived };
            batch.set(Table::Generations, &(self.generation + 1), &entry);
            entry
        })
    }

    /// Moves on to the next generation.
    pub fn apply(&mut self, entry: Entry) -> Change {
        self.generation += 1;
        let mut change =
            Change { generation: self.generation, time: entry.time, ..Change::default() };
        let mut left: BTreeMap<_, _> = entry.left.into_iter().collect();
        left.keys().for_each(|name| _ = self.members.remove(name));
        self.members.extend(entry.arrived.iter().cloned());
        change.genomes = self.members.len();
        if change.genomes < FEWEST_GENOMES {
            self.last_barren = self.generation;
        }

        let (replaced, arrived): (Vec<_>, Vec<_>) =
            entry.arrived.into_iter().partition(|(name, _)| left.remove(name).is_some());
        change.replaced = replaced.into_iter().map(|(name, _)| name).collect();
        let mut old_names: HashMap<GenomeId, Vec<String>> = HashMap::new();
        for (name, id) in left {
            old_names.entry(id).or_default().push(name);
        }
        for (name, id) in arrived {
            match old_names.get_mut(&id).and_then(Vec::pop) {
                Some(old) => change.renamed.push((old, name)),
                None => change.added.push(name),
            }
        }
        change.removed = old_names.into_values().flatten().collect();
        change.removed.sort();
        change
    }
}

fn entries(store: &Store) -> Result<impl Iterator<Item = Entry>, Error> {
    let mut entries: Vec<(u64, Entry)> = store.entries(Table::Generations)?;
    entries.sort_by_key(|(generation, _)| *generation);
    Ok(entries.into_iter().map(|(_, entry)| entry))
}

pub(crate) fn history(store: &Store) -> Result<Vec<Change>, Error> {
    let mut roll = Roll::default();
    Ok(entries(store)?.map(|entry| roll.apply(entry)).collect())
}

pub(crate) fn seconds_now() -> u64 {
    SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_secs())
}
