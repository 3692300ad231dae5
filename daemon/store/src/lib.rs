//! A redb catalogue of immutable, memory-mapped records.
//!
//! A [`Record`] is a list of arrays. It fills a [`Slot`], replacing what was there, and carries a
//! stamp: the hash of whatever it was computed from. Records are written side by side into pack
//! files that never change, and one catalogue commit makes them visible. `docs/store.md` gives the
//! format.

mod batch;
mod catalogue;
mod error;
mod folder;
mod index;
mod pack;
pub mod portable;
mod record;
mod reserve;
mod tenure;
mod upkeep;

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Mutex, PoisonError, RwLock, RwLockReadGuard, RwLockWriteGuard};

use copep_model::{Digest, GenomeId};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

pub use batch::Batch;
use catalogue::Catalogue;
pub use catalogue::Table;
pub use error::Error;
use folder::Folder;
use index::Index;
pub use record::{Mapped, Record, Stored};
#[doc(hidden)]
pub use tenure::Holder;

/// The version of the store's format.
pub const FORMAT: u32 = 1;

/// Where a record belongs. A slot holds one record.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Slot {
    /// The genome that the record describes, or none for the collection as a whole.
    pub genome: Option<GenomeId>,
    /// What the record holds. A kind keeps its layout for ever; a new layout takes a new name.
    pub kind: String,
}

impl Slot {
    /// The slot for one kind of record about one genome.
    pub fn of_genome(genome: GenomeId, kind: &str) -> Self {
        Self { genome: Some(genome), kind: kind.to_owned() }
    }

    /// The slot for one kind of record about the collection.
    pub fn of_collection(kind: &str) -> Self {
        Self { genome: None, kind: kind.to_owned() }
    }
}

/// An open store. It admits one process at a time, and any number of its threads.
pub struct Store {
    catalogue: Catalogue,
    index: RwLock<Index>,
    /// A commit that fails may still have reached the disk, or have lost deferred records. Then the
    /// index differs from the catalogue.
    in_doubt: AtomicBool,
    next_pack: AtomicU64,
    /// Held from a pack's rename to its commit, so that upkeep never sees one without the other.
    committing: Mutex<Vec<batch::Deferred>>,
    wear: upkeep::Wear,
    /// Last, so that its lock outlives the catalogue.
    folder: Folder,
}

impl Store {
    /// Opens the store in `path`, creating it if there is none. One that may not be written is
    /// opened to be read, beside whoever has it.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let mut folder = Folder::open(path)?;
        let catalogue = Catalogue::open(&mut folder)?;
        let index = Index::load(&catalogue, &folder)?;
        let known = index.records().map(|stored| stored.pack().0);
        let last_pack = known.chain(folder.packs()?).max().unwrap_or(0);
        Ok(Self {
            index: RwLock::new(index),
            in_doubt: AtomicBool::new(false),
            next_pack: AtomicU64::new(last_pack + 1),
            committing: Mutex::default(),
            wear: upkeep::Wear::default(),
            catalogue,
            folder,
        })
    }

    /// Whether `path` is the folder of a store.
    pub fn is_at(path: &Path) -> bool {
        matches!(folder::check_format(path), Ok(true) | Err(Error::Newer { .. }))
    }

    /// Moves a damaged catalogue out of the way, so that the store opens empty.
    pub fn set_catalogue_aside(path: &Path) -> Result<(), Error> {
        Folder::open(path)?.set_catalogue_aside()
    }

    /// The store's folder.
    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Whether it can only be read.
    #[doc(hidden)]
    pub fn is_read_only(&self) -> bool {
        self.folder.is_read_only()
    }

    /// Fails unless it can be written, and is still the store that was opened.
    #[doc(hidden)]
    pub fn require_tenure(&self) -> Result<(), Error> {
        self.folder.require_tenure()
    }

    /// The record in a slot. It stays readable whatever happens to the slot afterwards.
    pub fn get(&self, slot: &Slot) -> Option<Stored> {
        self.index().get(slot.genome, &slot.kind).cloned()
    }

    /// The same for a genome's slot, at less cost.
    pub fn of_genome(&self, genome: GenomeId, kind: &str) -> Option<Stored> {
        self.index().get(Some(genome), kind).cloned()
    }

    /// Every kind of which there is a record, in order.
    pub fn kinds(&self) -> Vec<String> {
        self.index().kinds().map(str::to_owned).collect()
    }

    /// Every record, in the order of their slots.
    pub fn records(&self) -> Vec<(Slot, Stored)> {
        self.index().sorted()
    }

    /// The summed size of the records.
    pub fn size(&self) -> u64 {
        self.index().records().map(Stored::size).sum()
    }

    /// Every entry of a catalogue table, in no useful order.
    pub fn entries<K, V>(&self, table: Table) -> Result<Vec<(K, V)>, Error>
    where
        K: DeserializeOwned,
        V: DeserializeOwned,
    {
        self.folder.require_same()?;
        self.catalogue.read_all(table)
    }

    /// Starts a set of changes.
    pub fn batch(&self) -> Batch<'_> {
        Batch::new(self)
    }

    /// Fills one slot, in a commit of its own.
    pub fn put(&self, slot: Slot, stamp: Digest, record: &Record<'_>) -> Result<Stored, Error> {
        let batch = self.batch();
        batch.add(slot.clone(), stamp, record)?;
        Ok(batch.commit()?.remove(&slot).expect("a commit returns what was added"))
    }

    /// Replaces a plain file in the store's folder, so that a reader sees the old text or the new.
    pub fn publish_file(&self, name: &str, text: &str) -> Result<(), Error> {
        self.folder.replace(name, text, self.take_number())
    }

    /// The same for a text that is soon replaced, and so need not outlast a power cut.
    pub fn publish_interim_file(&self, name: &str, text: &str) -> Result<(), Error> {
        self.folder.replace_hastily(name, text, self.take_number())
    }

    /// Removes a file that [`Self::publish_file`] wrote, if it is there.
    pub fn withdraw_file(&self, name: &str) -> Result<(), Error> {
        self.folder.remove(&self.path().join(name))
    }

    fn index(&self) -> RwLockReadGuard<'_, Index> {
        self.index.read().unwrap_or_else(PoisonError::into_inner)
    }

    fn index_mut(&self) -> RwLockWriteGuard<'_, Index> {
        self.index.write().unwrap_or_else(PoisonError::into_inner)
    }

    fn take_number(&self) -> u64 {
        self.next_pack.fetch_add(1, Ordering::Relaxed)
    }
}

impl Drop for Store {
    fn drop(&mut self) {
        // Deferred records can be made again if this fails.
        let _ = self.batch().commit();
    }
}
