//! Keeps a store in step with a folder of genomes, and infers their trees.
//!
//! [`Engine::catch_up`] reads what changed and gives a [`Snapshot`]. A [`Job`] analyses one
//! snapshot, and keeps in the store whatever a later job can use.

mod choice;
mod code;
mod contents;
mod error;
mod exports;
mod folder;
mod gate;
mod generations;
mod job;
mod key;
mod memory;
pub mod methods;
mod pangenome;
mod published;
mod records;
mod remarks;
mod settings;
mod snapshot;
mod upkeep;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use copep_model::Progress;
use copep_store::Store;

pub use error::Error;
use folder::Follower;
#[doc(hidden)]
pub use folder::STILL;
pub use folder::{Encoding, Scope, is_input};
use gate::Gates;
pub use generations::Change;
pub use job::Job;
pub use memory::{estimate_for_files, heap};
pub use published::Published;
#[doc(hidden)]
pub use published::Standing;
use remarks::Doubt;
pub use remarks::Remarks;
pub use settings::{SETTINGS_FILE, Settings};
pub use snapshot::{FileNote, Genome, Size, Snapshot};
pub use upkeep::Inspection;

/// A folder of genomes and its store.
pub struct Engine {
    store: Store,
    folder: PathBuf,
    /// Locked for a whole update, so that updates and upkeep take turns.
    follower: Mutex<Follower>,
    snapshot: Mutex<Arc<Snapshot>>,
    shelf: Mutex<published::Shelf>,
    gates: Gates,
    budget: memory::Budget,
    backlog: Arc<folder::Backlog>,
}

/// What one look at the folder did.
pub struct Update {
    /// The collection afterwards.
    pub snapshot: Arc<Snapshot>,
    /// The new generation, if the set of genomes changed.
    pub change: Option<Change>,
    /// The number of files that were parsed.
    pub files_read: usize,
}

impl Engine {
    /// Opens a store. Without a `folder` it follows the one that it followed last, or else the
    /// current one. No genome is read until [`Self::catch_up`].
    ///
    /// `memory` is the heap, in bytes, that jobs may use between them. The default is the machine's.
    pub fn open(folder: Option<&Path>, store: &Path, memory: Option<u64>) -> Result<Self, Error> {
        let folder = folder.map(folder::locate).transpose()?;
        let store = Store::open(&std::path::absolute(store).unwrap_or_else(|_| store.into()))?;
        let budget = memory::Budget::new(memory);
        let mut follower = Follower::load(&store, folder, budget.limit)?;
        let shelf = published::Shelf::load(&store, follower.last_barren())?;
        Ok(Self {
            folder: follower.folder().to_owned(),
            snapshot: Mutex::new(follower.recall(&store)),
            follower: Mutex::new(follower),
            shelf: Mutex::new(shelf),
            gates: Gates::default(),
            backlog: Arc::default(),
            budget,
            store,
        })
    }

    /// The folder of genomes, as a canonical path.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The store.
    pub fn store(&self) -> &Store {
        &self.store
    }

    /// The collection as the last update left it.
    pub fn snapshot(&self) -> Arc<Snapshot> {
        Arc::clone(&lock(&self.snapshot))
    }

    /// Fails unless there are good settings to work with, from now or from earlier.
    pub fn require_settings(&self) -> Result<(), Error> {
        lock(&self.follower).require_settings()
    }

    /// Scans the folder, reads the files that changed, and commits the result.
    pub fn catch_up(&self, scope: &Scope, progress: &dyn Progress) -> Result<Update, Error> {
        let mut follower = lock(&self.follower);
        let mut update = follower.catch_up(&self.store, self.snapshot(), scope, progress);
        if update.as_ref().is_err_and(Error::is_full)
            && let Some(staying) = follower.staying_genomes()
        {
            // The cure for a full disk must not need the room that it is to make.
            self.store.spend_reserve();
            let _ = self.keep_only(&staying, &mut follower);
            update = follower.catch_up(&self.store, self.snapshot(), scope, progress);
        }
        let update = update?;
        *lock(&self.snapshot) = Arc::clone(&update.snapshot);
        lock(&self.shelf).withdraw(&self.store, follower.last_barren());
        Ok(update)
    }

    /// From now on an update only lists the samples of reads that are [`Snapshot::assembling`].
    #[doc(hidden)]
    pub fn defer_reads(&self) {
        lock(&self.follower).backlog = Some(Arc::clone(&self.backlog));
    }

    /// Assembles one of those, for the next update to take in.
    #[doc(hidden)]
    pub fn assemble_next(&self, progress: &dyn Progress) {
        self.backlog.work(progress);
    }

    /// Every generation, oldest first.
    pub fn history(&self) -> Result<Vec<Change>, Error> {
        generations::history(&self.store)
    }
}

/// Locks state that is whole between any two statements, so a panic elsewhere does not spoil it.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
