//! The record in each slot, held in memory.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use copep_model::GenomeId;
use rustc_hash::FxHashMap;

use crate::catalogue::Catalogue;
use crate::folder::Folder;
use crate::pack::{Pack, Place};
use crate::{Error, Slot, Stored, Table};

/// By kind first, since one kind is mostly wanted for every genome.
#[derive(Default)]
pub(crate) struct Index(BTreeMap<String, FxHashMap<Option<GenomeId>, Stored>>);

impl Index {
    pub fn load(catalogue: &Catalogue, folder: &Folder) -> Result<Self, Error> {
        folder.require_same()?;
        let (mut index, mut packs) = (Self::default(), HashMap::new());
        for (slot, place) in catalogue.read_all::<Slot, Place>(Table::Records)? {
            let open = || Arc::new(Pack::open(folder.pack(place.pack)));
            let pack = Arc::clone(packs.entry(place.pack).or_insert_with(open));
            index.insert(slot, Stored::new(pack, place));
        }
        Ok(index)
    }

    pub fn get(&self, genome: Option<GenomeId>, kind: &str) -> Option<&Stored> {
        self.0.get(kind)?.get(&genome)
    }

    pub fn insert(&mut self, slot: Slot, stored: Stored) {
        self.0.entry(slot.kind).or_default().insert(slot.genome, stored);
    }

    pub fn remove(&mut self, slot: &Slot) {
        if let Some(records) = self.0.get_mut(&slot.kind) {
            records.remove(&slot.genome);
            if records.is_empty() {
                self.0.remove(&slot.kind);
            }
        }
    }

    pub fn kinds(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    pub fn records(&self) -> impl Iterator<Item = &Stored> {
        self.0.values().flat_map(FxHashMap::values)
    }

    /// Every record, in the order of their slots.
    pub fn sorted(&self) -> Vec<(Slot, Stored)> {
        let mut sorted = Vec::from_iter(self.0.iter().flat_map(|(kind, records)| {
            records.iter().map(|(&genome, it)| (Slot { genome, kind: kind.clone() }, it.clone()))
        }));
        sorted.sort_by(|a, b| a.0.cmp(&b.0));
        sorted
    }
}
