//! The memory budget: work that cannot fit is refused, jobs take turns at what there is, and one
//! that outgrows it all the same is stopped.

mod estimate;
pub mod heap;

use std::sync::Mutex;
use std::time::{Duration, Instant};

use copep_model::Cancelled;

pub use self::estimate::estimate_for_files;
pub(crate) use self::estimate::{Sizes, tree_bytes};
use crate::{Error, Job, lock};

/// How often a job looks at the heap, and at the budget while it waits for its turn.
const LOOK: Duration = Duration::from_millis(20);

/// The most that a job adds to its estimate in order to work on several things at once.
const MOST_EXTRA: u64 = 1 << 30;

/// The heap that the jobs of one engine may use between them.
pub(crate) struct Budget {
    pub limit: u64,
    reserved: Mutex<u64>,
}

impl Budget {
    /// So many bytes, or else the machine's.
    pub fn new(limit: Option<u64>) -> Self {
        let limit = limit.or_else(heap::of_machine).unwrap_or(u64::MAX);
        Self { limit, reserved: Mutex::default() }
    }
}

/// A job's part of the budget.
#[derive(Default)]
pub(crate) struct Share {
    reserved: u64,
    looked: Option<Instant>,
    is_outgrown: bool,
}

/// Bytes that go back to the budget when this is dropped.
pub(crate) struct Reservation<'a>(&'a Job<'a>, u64);

impl Drop for Reservation<'_> {
    fn drop(&mut self) {
        *lock(&self.0.engine.budget.reserved) -= self.1;
        lock(&self.0.share).reserved -= self.1;
    }
}

impl Job<'_> {
    /// Does work that needs as much memory as the method's tree, when that is free.
    pub fn within_budget<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        self.within(self.estimated_heap(), work)
    }

    /// The same for work that needs so many bytes.
    pub(crate) fn within<T>(
        &self,
        needed: u64,
        work: impl FnOnce() -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (method, genomes, limit) = (self.method(), self.genomes().len(), self.heap_limit());
        if needed > limit {
            return Err(Error::Memory { method, genomes, needed, limit });
        }
        let reserve = || self.reserve(|free| if free >= needed { needed } else { 0 });
        let mut reservation = reserve();
        if reservation.1 == 0 {
            self.progress.begin("waiting for memory", 0);
        }
        while reservation.1 == 0 {
            self.progress.advance(0)?;
            std::thread::sleep(LOOK);
            reservation = reserve();
        }
        work().map_err(|error| match lock(&self.share).is_outgrown {
            true => Error::Outgrown { method, genomes, limit: self.engine.budget.limit },
            false => error,
        })
    }

    /// How many tasks of so many bytes may run at once, up to `wanted`. The estimate covers one.
    pub(crate) fn side_by_side(&self, wanted: usize, each: u64) -> (usize, Reservation<'_>) {
        let (each, others) = (each.max(1), wanted.saturating_sub(1) as u64);
        let extra = self.reserve(|free| (free.min(MOST_EXTRA) / each).min(others) * each);
        (1 + (extra.1 / each) as usize, extra)
    }

    /// Whether so many bytes are to be had beyond the estimate.
    pub(crate) fn spare(&self, bytes: u64) -> Option<Reservation<'_>> {
        Some(self.side_by_side(2, bytes)).filter(|(tasks, _)| *tasks == 2).map(|(_, extra)| extra)
    }

    /// Adds to the estimate what only the work itself could tell, or refuses it. It does not wait
    /// for other jobs, which may be waiting for what this one holds.
    pub(crate) fn claim(&self, bytes: u64) -> Result<Reservation<'_>, Error> {
        let (needed, limit) = (lock(&self.share).reserved + bytes, self.heap_limit());
        if needed > limit {
            let (method, genomes) = (self.method(), self.genomes().len());
            return Err(Error::Memory { method, genomes, needed, limit });
        }
        Ok(self.reserve(|free| free.min(bytes)))
    }

    /// Reserves what `choose` takes of the bytes that are free.
    fn reserve(&self, choose: impl FnOnce(u64) -> u64) -> Reservation<'_> {
        let budget = &self.engine.budget;
        let (mut all, mut own) = (lock(&budget.reserved), lock(&self.share));
        let bytes = choose((budget.limit - *all).min(self.heap_limit() - own.reserved));
        *all += bytes;
        own.reserved += bytes;
        Reservation(self, bytes)
    }

    fn heap_limit(&self) -> u64 {
        self.memory_limit.unwrap_or(u64::MAX).min(self.engine.budget.limit)
    }

    /// Stops work under [`Self::within_budget`] once the process has more heap than the budget.
    pub(crate) fn check_heap(&self) -> Result<(), Cancelled> {
        let mut share = lock(&self.share);
        if share.reserved > 0 && share.looked.is_none_or(|looked| looked.elapsed() >= LOOK) {
            share.looked = Some(Instant::now());
            share.is_outgrown |= heap::exceeds(self.engine.budget.limit);
        }
        if share.is_outgrown { Err(Cancelled) } else { Ok(()) }
    }
}
