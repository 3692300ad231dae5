//! Changes to a store: write, sync, rename, then one commit.

use std::collections::HashMap;
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use copep_model::Digest;
use serde::Serialize;

use crate::catalogue::{Edit, encode};
use crate::pack::{Draft, Pack, Place};
use crate::record::word;
use crate::{Error, Record, Slot, Store, Stored, Table};

/// The size at which a pack is committed and another begun, so that a kill costs little work.
const PACK_BYTES: u64 = 256 << 20;

/// The largest pack whose commit may be put off, for the same reason.
const DEFERRED_BYTES: u64 = 4 << 20;

/// Records that can be read, and that the next commit will make durable.
pub(crate) struct Deferred {
    draft: Draft,
    places: Vec<(Slot, Place)>,
}

#[derive(Default)]
struct Pending {
    draft: Option<Draft>,
    places: Vec<(Slot, Place)>,
    committed: HashMap<Slot, Stored>,
}

/// A set of changes. Entries and removals take effect together, in [`Batch::commit`]; records may
/// be committed sooner, which is harmless because each stands alone.
pub struct Batch<'a> {
    store: &'a Store,
    pending: Mutex<Pending>,
    edits: Vec<Edit>,
    emptied: Vec<Slot>,
}

impl<'a> Batch<'a> {
    pub(crate) fn new(store: &'a Store) -> Self {
        Self { store, pending: Mutex::default(), edits: Vec::new(), emptied: Vec::new() }
    }

    /// Fills a slot. Many threads may add at once.
    pub fn add(&self, slot: Slot, stamp: Digest, record: &Record<'_>) -> Result<(), Error> {
        let header = record.header();
        let mut pending = self.pending.lock().unwrap_or_else(PoisonError::into_inner);
        pending.append(self.store, slot, stamp, &header, record.body())?;
        if let Some(mut draft) = pending.draft.take_if(|draft| draft.length >= PACK_BYTES) {
            let places = std::mem::take(&mut pending.places);
            drop(pending);
            draft.sync()?;
            let mut turn = self.store.turn_to_commit();
            let done = self.store.commit(&mut turn, Some(draft), places, Vec::new(), &[])?;
            self.pending.lock().unwrap_or_else(PoisonError::into_inner).committed.extend(done);
        }
        Ok(())
    }

    /// Copies a record that is already stored into this batch's pack.
    pub(crate) fn copy(&self, slot: Slot, stored: &Stored) -> Result<(), Error> {
        let mut pending = self.pending.lock().unwrap_or_else(PoisonError::into_inner);
        pending.append(self.store, slot, stored.stamp(), stored.bytes()?, std::iter::empty())
    }

    /// Empties a slot.
    pub fn empty(&mut self, slot: Slot) {
        self.emptied.push(slot);
    }

    /// Sets an entry of a table.
    pub fn set(&mut self, table: Table, key: &impl Serialize, value: &impl Serialize) {
        self.edits.push(Edit { table, key: encode(key), value: Some(encode(value)) });
    }

    /// Removes an entry of a table.
    pub fn unset(&mut self, table: Table, key: &impl Serialize) {
        self.edits.push(Edit { table, key: encode(key), value: None });
    }

    /// Makes the changes durable and visible, and returns the records that were added.
    pub fn commit(mut self) -> Result<HashMap<Slot, Stored>, Error> {
        self.sync()?;
        let mut turn = self.store.turn_to_commit();
        self.commit_synced(&mut turn)
    }

    /// Like [`Self::commit`], but a few records alone are made visible at once, and durable by the
    /// store's next commit. That spares four syncs, and suits what can be made again.
    pub fn commit_soon(mut self) -> Result<HashMap<Slot, Stored>, Error> {
        let pending = self.pending.get_mut().unwrap_or_else(PoisonError::into_inner);
        let is_plain = self.edits.is_empty() && self.emptied.is_empty();
        let small = pending.draft.take_if(|draft| is_plain && draft.length <= DEFERRED_BYTES);
        let Some(mut draft) = small else { return self.commit() };
        let pack = Arc::new(draft.map(&self.store.folder)?);
        let places = std::mem::take(&mut pending.places);

        let mut turn = self.store.turn_to_commit();
        pending.committed.extend(self.store.show(&pack, &places));
        turn.push(Deferred { draft, places });
        Ok(std::mem::take(&mut pending.committed))
    }

    pub(crate) fn sync(&mut self) -> Result<(), Error> {
        let pending = self.pending.get_mut().unwrap_or_else(PoisonError::into_inner);
        pending.draft.as_mut().map_or(Ok(()), Draft::sync)
    }

    pub(crate) fn commit_synced(self, turn: &mut Turn<'_>) -> Result<HashMap<Slot, Stored>, Error> {
        let Pending { draft, places, mut committed } =
            self.pending.into_inner().unwrap_or_else(PoisonError::into_inner);
        committed.extend(self.store.commit(turn, draft, places, self.edits, &self.emptied)?);
        Ok(committed)
    }
}

impl Pending {
    fn append<'b>(
        &mut self,
        store: &Store,
        slot: Slot,
        stamp: Digest,
        head: &'b [u8],
        rest: impl Iterator<Item = &'b [u8]>,
    ) -> Result<(), Error> {
        // A failed write gives up the draft and all that is in it: its offsets cannot be trusted.
        let mut places = std::mem::take(&mut self.places);
        let mut draft = match self.draft.take() {
            Some(draft) => draft,
            None => Draft::create(store.take_number(), &store.folder)?,
        };
        let offset = draft.length;
        std::iter::once(head).chain(rest).try_for_each(|bytes| draft.write(bytes))?;
        let (pack, length) = (draft.number, draft.length - offset);
        places.push((slot, Place { stamp, pack, offset, length, checksum: word(head, 0) }));
        (self.draft, self.places) = (Some(draft), places);
        Ok(())
    }
}

/// The sole right to commit, and the records that wait for it.
pub(crate) type Turn<'a> = MutexGuard<'a, Vec<Deferred>>;

impl Store {
    pub(crate) fn turn_to_commit(&self) -> Turn<'_> {
        self.committing.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn commit(
        &self,
        turn: &mut Turn<'_>,
        draft: Option<Draft>,
        places: Vec<(Slot, Place)>,
        mut edits: Vec<Edit>,
        emptied: &[Slot],
    ) -> Result<Vec<(Slot, Stored)>, Error> {
        let edit = |slot: &Slot, value| Edit { table: Table::Records, key: encode(slot), value };
        let fill = |(slot, place): &(Slot, Place)| edit(slot, Some(encode(place)));
        let write = || {
            for Deferred { mut draft, places } in turn.drain(..) {
                draft.sync()?;
                draft.seal(&self.folder)?;
                edits.extend(places.iter().map(fill));
            }
            edits.extend(emptied.iter().map(|slot| edit(slot, None)));
            edits.extend(places.iter().map(fill));
            let mut pack = None;
            if let Some(mut draft) = draft {
                pack = Some(Arc::new(draft.map(&self.folder)?));
                draft.seal(&self.folder)?;
            }
            if !edits.is_empty() {
                self.wear.commits.fetch_add(1, Ordering::Relaxed);
                self.folder.require_tenure()?;
                self.catalogue.commit(&edits)?;
            }
            Ok(pack)
        };
        let pack = write().inspect_err(|_| self.in_doubt.store(true, Ordering::Relaxed))?;
        emptied.iter().for_each(|slot| self.index_mut().remove(slot));
        Ok(pack.map(|pack| self.show(&pack, &places)).unwrap_or_default())
    }

    /// Puts the records of a pack in the index.
    fn show(&self, pack: &Arc<Pack>, places: &[(Slot, Place)]) -> Vec<(Slot, Stored)> {
        self.wear.bytes.fetch_add(pack.size(), Ordering::Relaxed);
        let mut index = self.index_mut();
        let show = |(slot, place): &(Slot, Place)| {
            let stored = Stored::new(Arc::clone(pack), *place);
            index.insert(slot.clone(), stored.clone());
            (slot.clone(), stored)
        };
        places.iter().map(show).collect()
    }
}
