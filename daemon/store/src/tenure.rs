//! Which process has a store, and whether the store is still the one that it took.

use std::fs::{File, TryLockError};
use std::io::ErrorKind;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use rustix::fs::{FlockOperation, fcntl_lock};
use rustix::process::{FlockType, fcntl_getlk};

use crate::Error;
use crate::error::At;

const LOCK_FILE: &str = "lock";

/// The system names the owner of a record lock, though not of a `flock`. A process id that was
/// merely written down could be stale, or that of another container or machine.
const HOLDER_FILE: &str = "holder";

/// The sole right to write to a store.
pub(crate) struct Tenure {
    _named: Option<File>,
    /// The files by which the store is known, the lock first. While they are open, no other gets their inodes.
    marks: Vec<(PathBuf, File)>,
}

impl Tenure {
    pub fn take(store: &Path) -> Result<Self, Error> {
        let open = |path: &Path| File::options().create(true).append(true).open(path);
        let path = store.join(LOCK_FILE);
        let lock = open(&path).at(&path)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(Error::Busy(store.to_owned())),
            Err(TryLockError::Error(cause)) => return Err(cause).at(&path),
        }
        // Without this, others merely cannot say for whom they wait.
        let named = open(&store.join(HOLDER_FILE)).ok();
        let named =
            named.filter(|it| fcntl_lock(it, FlockOperation::NonBlockingLockExclusive).is_ok());
        Ok(Self { _named: named, marks: vec![(path, lock)] })
    }

    /// Makes one more file a part of the store's identity.
    pub fn mark(&mut self, path: PathBuf) -> Result<(), Error> {
        let file = File::open(&path).at(&path)?;
        self.marks.push((path, file));
        Ok(())
    }

    /// Whether the store has been deleted, moved or replaced.
    pub fn is_lost(&self) -> bool {
        !self.marks.iter().all(|(path, file)| is_at(file, path))
    }
}

impl Drop for Tenure {
    fn drop(&mut self) {
        // Closing would not do while a process that we are starting still has our descriptors.
        let _ = self.marks[0].1.unlock();
    }
}

/// Whether an open file still has this name. A disk that merely fails to answer is believed.
pub(crate) fn is_at(file: &File, path: &Path) -> bool {
    match (file.metadata(), path.metadata()) {
        (Ok(ours), Ok(found)) => (ours.dev(), ours.ino()) == (found.dev(), found.ino()),
        (_, Err(error)) => !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory),
        (Err(_), Ok(_)) => true,
    }
}

/// The process that has a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Holder {
    /// Its id, unless it runs on another machine, in another container, or is an early copep.
    pub process: Option<u32>,
}

impl Holder {
    /// Who has the store in this folder, if anyone. That process itself must not ask: closing any
    /// descriptor of a file gives up the record locks on it.
    pub fn of(store: &Path) -> Option<Self> {
        let named = || {
            let file = File::open(store.join(HOLDER_FILE)).ok()?;
            let process = fcntl_getlk(file, &FlockType::WriteLock.into()).ok()??.pid?;
            u32::try_from(process.as_raw_nonzero().get()).ok()
        };
        let lock = File::open(store.join(LOCK_FILE)).ok()?;
        let is_taken = matches!(lock.try_lock_shared(), Err(TryLockError::WouldBlock));
        is_taken.then(|| Self { process: named() })
    }
}
