//! What the daemon's threads have in common, and what they tell its loop.

use std::collections::BTreeMap;
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use copep_engine::{Engine, Published, Snapshot, Standing, Update};
use copep_host::Registry;
use copep_model::Progress;
use copep_model::options::Method;
use copep_protocol::events::Event;
use crossbeam::channel::{self, RecvTimeoutError, Sender};

use crate::Error;
use crate::answers::cluster_changes;
use crate::context::{Host, Watcher};
use crate::reporter::{INTERVAL, Meter, Reporter};

pub(super) type Waiter = Sender<Result<Arc<Snapshot>, String>>;

pub(super) enum Message {
    /// Something happened in the folder; with no event, we do not know what.
    Hint(Option<notify::Event>),
    /// A query wants the folder as it is now.
    CatchUp(Waiter),
    Scanned(Result<Scan, Error>),
    /// The work on a sample of reads has ended.
    Assembled,
    Keep(Method),
    /// A worker has ended, with its tree's warnings or else the reason why there is no tree.
    Finished(Method, Result<Vec<String>, String>),
    Announce(Event),
    Subscribe(Sender<Event>),
    /// From a client that waits for the end, or from a signal.
    Stop(Option<UnixStream>),
    /// The store is no longer ours.
    Lost(Error),
}

/// What a look at the folder found.
pub(super) struct Scan {
    pub update: Update,
    pub time: Duration,
    pub standings: BTreeMap<Method, Standing>,
}

/// Only the main loop changes any of this.
pub(super) struct Shared {
    pub engine: Engine,
    pub plugins: Registry,
    pub inbox: Sender<Message>,
    /// The progress of the running update. It is cancelled when the daemon stops.
    pub updating: Meter,
    /// The same for the sample of reads that is being assembled, and the number that have been.
    pub assembling: Meter,
    pub assembled: AtomicUsize,
    /// Why the last attempt at a method's tree failed.
    failures: Mutex<BTreeMap<Method, String>>,
}

impl Shared {
    pub fn new(engine: Engine, plugins: Registry, inbox: Sender<Message>) -> Self {
        let (updating, assembling, assembled, failures) = Default::default();
        Self { engine, plugins, inbox, updating, assembling, assembled, failures }
    }

    pub fn failures(&self) -> MutexGuard<'_, BTreeMap<Method, String>> {
        self.failures.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A message that comes after the loop has ended is of no use to anyone.
    pub fn tell(&self, message: Message) {
        let _ = self.inbox.send(message);
    }

    pub fn greeting(&self) -> Event {
        Event::Watching { folder: self.engine.folder().to_owned(), pid: std::process::id() }
    }
}

impl Host for Shared {
    fn engine(&self) -> &Engine {
        &self.engine
    }

    fn plugins(&self) -> &Registry {
        &self.plugins
    }

    fn catch_up(&self, reporter: &Reporter<'_>) -> Result<Arc<Snapshot>, Error> {
        let (sender, outcome) = channel::bounded(1);
        self.tell(Message::CatchUp(sender));
        loop {
            match outcome.recv_timeout(INTERVAL) {
                Ok(outcome) => return outcome.map_err(Error::Refused),
                Err(RecvTimeoutError::Disconnected) => {
                    return Err(Error::refused("the daemon is stopping"));
                }
                Err(RecvTimeoutError::Timeout) => {
                    reporter.meter.stage().clone_from(&self.updating.stage());
                    reporter.advance(0).map_err(copep_engine::Error::from)?;
                }
            }
        }
    }

    /// A sample that keeps growing is waited for once.
    fn await_reads(
        &self,
        mut snapshot: Arc<Snapshot>,
        reporter: &Reporter<'_>,
    ) -> Result<Arc<Snapshot>, Error> {
        let (awaited, first) = (snapshot.assembling.clone(), self.assembled.load(Relaxed));
        let mut seen = first;
        while seen <= first + awaited.len()
            && snapshot.assembling.iter().any(|it| awaited.contains(it))
        {
            for _ in 0..12 {
                reporter.meter.stage().clone_from(&self.assembling.stage());
                reporter.advance(0).map_err(copep_engine::Error::from)?;
                if self.assembled.load(Relaxed) > seen {
                    break;
                }
                std::thread::sleep(INTERVAL);
            }
            seen = self.assembled.load(Relaxed);
            snapshot = self.catch_up(reporter)?;
        }
        Ok(snapshot)
    }

    fn watcher(&self) -> Option<&dyn Watcher> {
        Some(self)
    }
}

impl Watcher for Shared {
    fn keep(&self, method: Method) {
        self.tell(Message::Keep(method));
    }

    fn failure(&self, method: Method) -> Option<String> {
        self.failures().get(&method).cloned()
    }

    fn announce(&self, method: Method, tree: &Published, milliseconds: u64) {
        let Published { generation, genomes, provisional, newick, .. } = tree.clone();
        let event = Event::Tree { method, generation, genomes, provisional, milliseconds, newick };
        self.tell(Message::Announce(event));
        if method == Method::Core && !provisional {
            let changes = cluster_changes(&self.engine, &self.engine.snapshot().settings);
            let news = changes.into_iter().flatten().filter(|it| it.generation == generation);
            news.for_each(|change| self.tell(Message::Announce(Event::Cluster(change))));
        }
        // The loop is woken on this core, and would wait there for a time slice of further work.
        std::thread::yield_now();
    }
}
