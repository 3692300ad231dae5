//! Sends one query's replies, and notices when nobody is listening.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use copep_model::{Cancelled, Progress};
use copep_protocol::{Reply, Stage};

/// The least time between two reports of progress.
pub(crate) const INTERVAL: Duration = Duration::from_millis(80);

/// A plugin's name for a stage is cut to this, so that a report is always a short line.
const LONGEST_STAGE: usize = 200;

/// Where replies go.
pub(crate) trait Listener: Sync {
    fn send(&self, reply: Reply);

    /// Whether the answer is still wanted.
    fn is_there(&self) -> bool;
}

/// Holds the stage that work has reached, for another thread to read, and a flag to stop it.
#[derive(Default)]
pub(crate) struct Meter {
    stage: Mutex<Stage>,
    cancelled: AtomicBool,
}

impl Meter {
    pub fn stage(&self) -> MutexGuard<'_, Stage> {
        self.stage.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }
}

impl Progress for Meter {
    fn begin(&self, stage: &str, steps: u64) {
        *self.stage() = Stage { name: stage.chars().take(LONGEST_STAGE).collect(), done: 0, steps };
    }

    fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        if steps > 0 {
            self.stage().done += steps;
        }
        if self.is_cancelled() { Err(Cancelled) } else { Ok(()) }
    }
}

/// The progress of one query.
pub(crate) struct Reporter<'a> {
    pub listener: &'a dyn Listener,
    pub meter: Meter,
    wants_progress: bool,
    reported: Mutex<Instant>,
}

impl<'a> Reporter<'a> {
    pub fn new(listener: &'a dyn Listener, wants_progress: bool) -> Self {
        Self { listener, meter: Meter::default(), wants_progress, reported: Instant::now().into() }
    }

    fn report(&self) {
        let stage = self.meter.stage().clone();
        if self.wants_progress && !stage.name.is_empty() {
            self.listener.send(Reply::Progress(stage));
        }
    }
}

impl Progress for Reporter<'_> {
    fn begin(&self, stage: &str, steps: u64) {
        self.meter.begin(stage, steps);
        self.report();
    }

    fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        if let Some(mut reported) =
            self.reported.try_lock().ok().filter(|it| it.elapsed() >= INTERVAL)
        {
            *reported = Instant::now();
            self.report();
            if !self.listener.is_there() {
                self.meter.cancel();
            }
        }
        self.meter.advance(steps)
    }
}
