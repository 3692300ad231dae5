//! Giving space back, and checking what is on disk.

use std::collections::{BTreeMap, HashSet};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::batch::Turn;
use crate::index::Index;
use crate::{Error, Slot, Store, Stored};

/// Packs under this size are merged once there are too many, since each costs a mapping.
const SMALL_BYTES: u64 = 4 << 20;
const MOST_SMALL_PACKS: usize = 64;

/// After so many commits upkeep is overdue, however little they wrote.
const MOST_COMMITS: u64 = 256;

/// What has happened to a store since it was last tidied.
#[derive(Default)]
pub(crate) struct Wear {
    pub commits: AtomicU64,
    pub bytes: AtomicU64,
    /// The size of its records at that time.
    tidied_size: AtomicU64,
}

/// The records that a pack still holds.
struct Tenants {
    pack_size: u64,
    records: Vec<(Slot, Stored)>,
}

impl Tenants {
    fn size(&self) -> u64 {
        self.records.iter().map(|(_, stored)| stored.size()).sum()
    }

    fn is_sparse(&self) -> bool {
        3 * self.size() < 2 * self.pack_size
    }
}

impl Store {
    /// Whether anything was written since the last [`Self::tidy`].
    #[doc(hidden)]
    pub fn is_untidy(&self) -> bool {
        self.wear.commits.load(Relaxed) > 0 || self.wear.bytes.load(Relaxed) > 0
    }

    /// Whether so much was written that tidying must not wait for a quiet moment. That is in
    /// proportion to the store's size, as the work of tidying is.
    #[doc(hidden)]
    pub fn is_overgrown(&self) -> bool {
        let allowed = (self.wear.tidied_size.load(Relaxed) / 2).max(1 << 20);
        self.wear.bytes.load(Relaxed) > allowed || self.wear.commits.load(Relaxed) > MOST_COMMITS
    }

    /// Empties the slots that `keep` refuses, rewrites the packs of which over a third is unused,
    /// merges small ones, and removes those that hold nothing. Says whether any pack went.
    pub fn tidy(&self, keep: impl Fn(&Slot) -> bool) -> Result<bool, Error> {
        self.sift(|slot, _| keep(slot), |_| false)
    }

    /// The same, where the records that `can_lose` picks may be dropped if the disk has no room to
    /// move them.
    #[doc(hidden)]
    pub fn sift(
        &self,
        keep: impl Fn(&Slot, &Stored) -> bool,
        can_lose: impl Fn(&Slot) -> bool,
    ) -> Result<bool, Error> {
        let mut turn = self.turn_to_commit();
        let mut sift = || {
            self.settle(&mut turn)?;
            let (kept, refused): (Vec<_>, Vec<_>) =
                self.records().into_iter().partition(|(slot, stored)| keep(slot, stored));
            // This comes first, since it needs next to no room.
            let emptied = self.empty(refused, &mut turn)?;
            Ok(self.compact(kept, &can_lose, &mut turn)? || emptied)
        };
        let outcome = sift();
        // After a failure too, which would otherwise be repeated without a pause.
        self.wear.commits.store(0, Relaxed);
        self.wear.bytes.store(0, Relaxed);
        self.wear.tidied_size.store(self.size(), Relaxed);
        outcome
    }

    /// Makes the index and the catalogue agree.
    fn settle(&self, turn: &mut Turn<'_>) -> Result<(), Error> {
        // What was deferred joins the catalogue, or else leaves the index in doubt.
        let _ = self.batch().commit_synced(turn);
        if self.in_doubt.load(Relaxed) {
            *self.index_mut() = Index::load(&self.catalogue, &self.folder)?;
            self.in_doubt.store(false, Relaxed);
        }
        Ok(())
    }

    fn compact(
        &self,
        records: Vec<(Slot, Stored)>,
        can_lose: impl Fn(&Slot) -> bool,
        turn: &mut Turn<'_>,
    ) -> Result<bool, Error> {
        let mut packs = BTreeMap::new();
        for (slot, stored) in records {
            let (number, pack_size) = stored.pack();
            let tenants = packs.entry(number).or_insert(Tenants { pack_size, records: Vec::new() });
            tenants.records.push((slot, stored));
        }
        let mut packs = Vec::from_iter(packs.into_values());
        let is_small = |pack: &Tenants| pack.pack_size < SMALL_BYTES;
        let merges = packs.iter().filter(|pack| is_small(pack)).count() > MOST_SMALL_PACKS;
        packs.retain(|pack| pack.is_sparse() || (merges && is_small(pack)));
        // Damage stays where it is, for `verify` to report.
        packs.retain(|pack| pack.records.iter().all(|(_, stored)| stored.open().is_ok()));
        if packs.is_empty() {
            return Ok(false);
        }
        match self.rewrite(packs.iter().flat_map(|pack| &pack.records), turn) {
            Err(error) if error.is_full() => {}
            outcome => return outcome,
        }

        // One at a time from the emptiest, so that each makes room for the next.
        packs.retain(Tenants::is_sparse);
        packs.sort_by_cached_key(Tenants::size);
        let mut changed = false;
        for Tenants { records, .. } in packs {
            self.settle(turn)?;
            changed |= match self.rewrite(&records, turn) {
                Err(error) if error.is_full() => {
                    let (lost, kept): (Vec<_>, Vec<_>) =
                        records.into_iter().partition(|(slot, _)| can_lose(slot));
                    self.settle(turn)?;
                    self.empty(lost, turn)? | self.rewrite(&kept, turn)?
                }
                outcome => outcome?,
            };
        }
        Ok(changed)
    }

    /// Here and below: says whether any pack went as a result.
    fn empty(&self, records: Vec<(Slot, Stored)>, turn: &mut Turn<'_>) -> Result<bool, Error> {
        let mut batch = self.batch();
        records.into_iter().for_each(|(slot, _)| batch.empty(slot));
        batch.commit_synced(turn)?;
        self.remove_unused_packs()
    }

    /// Moves records to a new pack.
    fn rewrite<'a>(
        &self,
        records: impl IntoIterator<Item = &'a (Slot, Stored)>,
        turn: &mut Turn<'_>,
    ) -> Result<bool, Error> {
        let mut batch = self.batch();
        records.into_iter().try_for_each(|(slot, stored)| batch.copy(slot.clone(), stored))?;
        batch.sync()?;
        batch.commit_synced(turn)?;
        self.remove_unused_packs()
    }

    fn remove_unused_packs(&self) -> Result<bool, Error> {
        let used: HashSet<u64> = self.index().records().map(|stored| stored.pack().0).collect();
        let mut unused = self.folder.packs()?;
        unused.retain(|pack| !used.contains(pack));
        unused.iter().try_for_each(|&pack| self.folder.remove(&self.folder.pack(pack)))?;
        Ok(!unused.is_empty())
    }

    /// Checks every page of the catalogue.
    pub fn verify_catalogue(&self) -> Result<(), Error> {
        self.folder.require_same()?;
        self.catalogue.check()
    }

    /// Every record as the next process would find it. Our own mappings outlive their files.
    #[doc(hidden)]
    pub fn records_on_disk(&self) -> Result<Vec<(Slot, Stored)>, Error> {
        let mut turn = self.turn_to_commit();
        self.settle(&mut turn)?;
        Ok(Index::load(&self.catalogue, &self.folder)?.sorted())
    }
}
