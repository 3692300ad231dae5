//! One sample of reads as work to be done, which needs no store.

use std::panic::{AssertUnwindSafe, catch_unwind};

use copep_formats::Reading;
use copep_model::{Cancelled, Digest, Progress};
use copep_reads::Refusal;

use super::reads::{self, Failure};
use super::scan::Listed;
use crate::Settings;

#[derive(Clone)]
pub(crate) struct Task {
    pub file: Listed,
    pub settings: Settings,
    /// The heap that it may take.
    pub memory: u64,
}

/// A task that has ended.
pub(crate) struct Assembled {
    pub task: Task,
    pub outcome: Made,
}

pub(crate) enum Made {
    /// With the hash of the files.
    Genome(Box<Reading>, Digest),
    Rejected(String),
    /// Rejected under this budget.
    TooLarge(String),
    Unreadable(String),
    /// The files changed meanwhile.
    Unsettled,
}

impl Task {
    pub fn run(self, progress: &dyn Progress) -> Result<Assembled, Cancelled> {
        let files = Vec::from_iter(self.file.paths().cloned());
        let assemble = || reads::assemble(&files, &self.settings, self.memory, progress);
        let outcome = match catch_unwind(AssertUnwindSafe(assemble)) {
            Ok(Err(Failure::Cancelled(cancelled))) => return Err(cancelled),
            Ok(Ok(reading)) => match self.file.hash() {
                Ok(bytes) => Made::Genome(Box::new(reading), bytes),
                Err(cause) => Made::Unreadable(format!("cannot be read: {cause}")),
            },
            Ok(Err(Failure::File(_, error))) if error.is_io() => Made::Unreadable(error.reason()),
            Ok(Err(Failure::Refused(refusal @ Refusal::TooLarge { .. }))) => {
                Made::TooLarge(refusal.to_string())
            }
            Ok(Err(failure)) => Made::Rejected(failure.to_string()),
            Err(_) => {
                Made::Rejected("its reads met a fault in copep itself; please report it".into())
            }
        };
        let outcome = if self.file.is_unchanged() { outcome } else { Made::Unsettled };
        Ok(Assembled { task: self, outcome })
    }
}

impl Assembled {
    /// Whether another task would come to the same.
    pub fn answers(&self, task: &Task) -> bool {
        let (ours, theirs) = (&self.task, task);
        (ours.file.stat, &ours.file.named_as, ours.settings.goal, &ours.settings.reading)
            == (
                theirs.file.stat,
                &theirs.file.named_as,
                theirs.settings.goal,
                &theirs.settings.reading,
            )
    }
}
