//! The host that watches a folder and serves a socket.

mod connection;
mod cores;
mod hints;
mod main_loop;
mod server;
mod worker;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use copep_engine::{Engine, Published, Snapshot};
use copep_host::Registry;
use copep_model::Progress;
use copep_model::options::Method;
use copep_protocol::events::Event;
use copep_protocol::{Reply, socket};
use crossbeam::channel::{self, Receiver, RecvTimeoutError, Sender};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::Error;
use crate::context::{Host, Watcher};
use crate::reporter::{INTERVAL, Meter, Reporter};
pub use cores::confine_to_cores;
use main_loop::{MainLoop, Message};
use server::Server;

/// How long cancelled work gets to end by itself. Leaving it behind loses nothing committed.
const GRACE: Duration = Duration::from_secs(3);

/// A daemon that holds its store and its socket, and is ready to run.
pub struct Daemon {
    shared: Arc<Shared>,
    inbox: Receiver<Message>,
    server: Server,
    signals: Signals,
}

/// What the daemon's threads have in common. All that changes belongs to the main loop.
struct Shared {
    engine: Engine,
    plugins: Registry,
    inbox: Sender<Message>,
    /// The progress of the running update. It is cancelled when the daemon stops.
    updating: Meter,
}

impl Daemon {
    /// Opens the store and the socket. Without a `folder` it follows the store's last.
    /// `memory` is the heap, in bytes, that its jobs may use between them.
    pub fn start(
        folder: Option<&Path>,
        store: &Path,
        plugins: Registry,
        memory: Option<u64>,
    ) -> Result<Self, Error> {
        let engine = Engine::open(folder, store, memory)?;
        engine.require_settings()?;
        let signals = Signals::new([SIGINT, SIGTERM]).map_err(Error::refused)?;
        let (sender, inbox) = channel::unbounded();
        let shared =
            Arc::new(Shared { engine, plugins, inbox: sender, updating: Meter::default() });
        Ok(Self { server: Server::start(&shared)?, shared, inbox, signals })
    }

    /// Serves until a `stop` query, SIGINT or SIGTERM, and passes every event to `log`.
    pub fn run(self, mut log: impl FnMut(&Event)) {
        let Self { shared, inbox, server, mut signals } = self;
        let (sender, signal_handle) = (shared.inbox.clone(), signals.handle());
        std::thread::spawn(move || {
            signals.forever().for_each(|_| drop(sender.send(Message::Stop(None))))
        });

        copep_engine::heap::keep_lean();
        let stopper = MainLoop::new(&shared, &mut log).run(&inbox);
        shared.updating.cancel();
        server.stop();
        signal_handle.close();
        let mut stoppers: Vec<_> = stopper.into_iter().collect();
        let deadline = Instant::now() + GRACE;
        while Arc::strong_count(&shared) > 1 && Instant::now() < deadline {
            // Dropping a message releases the thread that waits on it.
            if let Ok(Message::Stop(stopper)) = inbox.recv_timeout(Duration::from_millis(2)) {
                stoppers.extend(stopper);
            }
        }
        drop(shared);
        log(&Event::Stopped);
        // Only now is the store free for whatever these clients run next.
        for stopper in stoppers {
            if let Ok(pid) = serde_json::value::to_raw_value(&std::process::id()) {
                let _ = socket::write_line(&stopper, &Reply::Answer(pid));
            }
        }
    }
}

impl Shared {
    /// A message that comes after the loop has ended is of no use to anyone.
    fn tell(&self, message: Message) {
        let _ = self.inbox.send(message);
    }

    fn greeting(&self) -> Event {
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

    fn watcher(&self) -> Option<&dyn Watcher> {
        Some(self)
    }
}

impl Watcher for Shared {
    fn keep(&self, method: Method) {
        self.tell(Message::Keep(method));
    }

    fn announce(&self, method: Method, tree: &Published, milliseconds: u64) {
        let Published { generation, genomes, provisional, newick, .. } = tree.clone();
        let event = Event::Tree { method, generation, genomes, provisional, milliseconds, newick };
        self.tell(Message::Announce(event));
        // The loop is woken on this core, and would wait there for a time slice of further work.
        std::thread::yield_now();
    }
}
