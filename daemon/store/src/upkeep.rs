//! Giving space back, and checking the catalogue.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::Ordering;

use crate::index::Index;
use crate::{Error, Slot, Store, Stored, folder};

/// Packs under this size are merged once there are too many, since each costs a mapping.
const SMALL_BYTES: u64 = 4 << 20;
const MOST_SMALL_PACKS: usize = 64;

impl Store {
    /// Empties the slots that `keep` refuses, rewrites the packs of which over a third is unused,
    /// merges small ones, and removes those that hold nothing. Says whether any pack went.
    pub fn tidy(&self, keep: impl Fn(&Slot) -> bool) -> Result<bool, Error> {
        let mut turn = self.turn_to_commit();
        // What was deferred joins the catalogue first, or else leaves the index in doubt.
        let _ = self.batch().commit_synced(&mut turn);
        if self.in_doubt.load(Ordering::Relaxed) {
            *self.index_mut() = Index::load(&self.catalogue, &self.folder)?;
            self.in_doubt.store(false, Ordering::Relaxed);
        }
        let mut batch = self.batch();
        let mut packs: BTreeMap<(u64, u64), Vec<(Slot, Stored)>> = BTreeMap::new();
        for (slot, stored) in self.records() {
            if keep(&slot) {
                packs.entry(stored.pack()).or_default().push((slot, stored));
            } else {
                batch.empty(slot);
            }
        }
        let small = packs.keys().filter(|(_, size)| *size < SMALL_BYTES).count();
        for ((_, size), records) in packs {
            let used: u64 = records.iter().map(|(_, stored)| stored.size()).sum();
            let rewrite = 3 * used < 2 * size || (size < SMALL_BYTES && small > MOST_SMALL_PACKS);
            // Damage stays where it is, for `verify` to report.
            if rewrite && records.iter().all(|(_, stored)| stored.open().is_ok()) {
                records.into_iter().try_for_each(|(slot, stored)| batch.copy(slot, &stored))?;
            }
        }
        batch.sync()?;
        batch.commit_synced(&mut turn)?;

        let used: HashSet<u64> = self.index().records().map(|stored| stored.pack().0).collect();
        let mut unused = self.folder.packs()?;
        unused.retain(|pack| !used.contains(pack));
        unused.iter().try_for_each(|&pack| folder::remove(&self.folder.pack(pack)))?;
        Ok(!unused.is_empty())
    }

    /// Checks every page of the catalogue.
    pub fn verify_catalogue(&self) -> Result<(), Error> {
        self.catalogue.check()
    }
}
