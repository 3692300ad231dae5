//! Locks on keys, so that two jobs that need the same record compute it once. A job that is stuck
//! holds up none that needs another.

use std::collections::HashSet;
use std::sync::{Condvar, Mutex, PoisonError};
use std::time::Duration;

use copep_model::{Cancelled, Digest, Progress};

use crate::key::Key;
use crate::lock;

/// How often a waiting job asks whether it is still wanted.
const PATIENCE: Duration = Duration::from_millis(50);

#[derive(Default)]
pub(crate) struct Gates {
    taken: Mutex<HashSet<(String, Digest)>>,
    freed: Condvar,
}

pub(crate) struct Pass<'a> {
    gates: &'a Gates,
    name: (String, Digest),
}

impl Gates {
    pub fn enter(&self, key: &Key, progress: &dyn Progress) -> Result<Pass<'_>, Cancelled> {
        let (name, mut announced) = ((key.kind().to_owned(), key.stamp()), false);
        loop {
            let mut taken = lock(&self.taken);
            if taken.insert(name.clone()) {
                return Ok(Pass { gates: self, name });
            }
            drop(self.freed.wait_timeout(taken, PATIENCE).unwrap_or_else(PoisonError::into_inner));
            if !std::mem::replace(&mut announced, true) {
                progress.begin("waiting for work in progress", 0);
            }
            progress.advance(0)?;
        }
    }
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        lock(&self.gates.taken).remove(&self.name);
        self.gates.freed.notify_all();
    }
}
