//! One version of a plugin library, and the workers that have it loaded.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, io};

use copep_model::Digest;

use crate::Description;
use crate::call::{Failure, Job};
use crate::worker::{Launcher, Process};

/// Changes whenever a file is replaced or written to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Stamp {
    inode: (u64, u64),
    size: u64,
    changed: (i64, i64),
}

impl Stamp {
    pub fn of(file: &Path) -> io::Result<Self> {
        let facts = fs::metadata(file)?;
        if !facts.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let changed = (facts.ctime(), facts.ctime_nsec());
        Ok(Self { inode: (facts.dev(), facts.ino()), size: facts.size(), changed })
    }

    /// Its part of a hash.
    pub fn bytes(self) -> Vec<u8> {
        let Self { inode, size, changed } = self;
        let numbers = [inode.0, inode.1, size, changed.0 as u64, changed.1 as u64];
        numbers.map(u64::to_le_bytes).concat()
    }
}

const CHANGED: &str = "its file changed while it was in use; ask again";

pub(crate) struct Library {
    pub file: PathBuf,
    /// The hash of the file's contents.
    pub digest: Digest,
    pub descriptions: Vec<Arc<Description>>,
    stamp: Stamp,
    launcher: Launcher,
    idle: Mutex<Vec<Process>>,
}

impl Library {
    /// Has a worker load a file, whose path is absolute.
    pub fn open(file: &Path, launcher: Launcher, time_limit: Duration) -> Result<Self, String> {
        let stamp = Stamp::of(file).map_err(|error| error.to_string())?;
        let digest = Digest::of(fs::read(file).map_err(|error| error.to_string())?);
        let (worker, descriptions) = Process::start(&launcher, file, time_limit)?;
        let library = Self {
            file: file.to_owned(),
            digest,
            descriptions: descriptions.into_iter().map(Arc::new).collect(),
            stamp,
            launcher,
            idle: Mutex::new(vec![worker]),
        };
        if library.is_current() { Ok(library) } else { Err(CHANGED.to_owned()) }
    }

    /// Whether its file is still as it was.
    pub fn is_current(&self) -> bool {
        Stamp::of(&self.file).is_ok_and(|stamp| stamp == self.stamp)
    }

    /// Calls its `plugin`th plugin in an idle worker, or in a new one.
    pub fn call(&self, plugin: usize, job: Job, time_limit: Duration) -> Result<usize, Failure> {
        let mut worker = self.worker(time_limit).map_err(Failure::Fault)?;
        let outcome = worker.call(plugin, job, time_limit);
        if !matches!(outcome, Err(Failure::Fault(_))) {
            self.idle().push(worker);
        }
        outcome
    }

    fn worker(&self, time_limit: Duration) -> Result<Process, String> {
        let mut idle = self.idle();
        idle.retain(Process::is_alive);
        if let Some(worker) = idle.pop() {
            return Ok(worker);
        }
        drop(idle);
        let started = Process::start(&self.launcher, &self.file, time_limit);
        // Results of other code must not be cached under this digest.
        if self.is_current() { Ok(started?.0) } else { Err(CHANGED.to_owned()) }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Process>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
