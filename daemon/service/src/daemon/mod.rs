//! The host that watches a folder and serves a socket.

mod assembler;
mod connection;
mod hints;
mod main_loop;
mod server;
mod shared;
mod signals;
mod worker;

use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use copep_engine::Engine;
use copep_host::Registry;
use copep_protocol::events::Event;
use copep_protocol::{Reply, socket};
use crossbeam::channel::{self, Receiver};
use signal_hook::iterator::Signals;

use crate::Error;
use main_loop::MainLoop;
use server::Server;
use shared::{Message, Shared};

/// How long cancelled work gets to end by itself. Leaving it behind loses nothing committed.
const GRACE: Duration = Duration::from_secs(3);

/// A daemon that holds its store and its socket, and is ready to run.
pub struct Daemon {
    shared: Arc<Shared>,
    inbox: Receiver<Message>,
    server: Server,
    signals: Signals,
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
        engine.defer_reads();
        let signals = Signals::new(signals::that_stop_it()).map_err(Error::refused)?;
        let (sender, inbox) = channel::unbounded();
        let shared = Arc::new(Shared::new(engine, plugins, sender));
        Ok(Self { server: Server::start(&shared)?, shared, inbox, signals })
    }

    /// [`Self::serve`], where the reason for an early end only reaches the log.
    #[deprecated = "`serve` also says whether the daemon had to end early"]
    pub fn run(self, log: impl FnMut(&Event)) {
        let _ = self.serve(log);
    }

    /// Serves until a `stop` query, SIGINT, SIGTERM or SIGHUP, and passes every event to `log`,
    /// which must never wait for a reader. It fails if the store is deleted, moved or replaced.
    pub fn serve(self, mut log: impl FnMut(&Event)) -> Result<(), Error> {
        let Self { shared, inbox, server, mut signals } = self;
        let (sender, signal_handle) = (shared.inbox.clone(), signals.handle());
        std::thread::spawn(move || {
            signals.forever().for_each(|_| drop(sender.send(Message::Stop(None))))
        });

        copep_engine::heap::keep_lean();
        let (mut stoppers, outcome) = match MainLoop::new(&shared, &mut log).run(&inbox) {
            Ok(stopper) => (Vec::from_iter(stopper), Ok(())),
            Err(error) => (Vec::new(), Err(error)),
        };
        shared.updating.cancel();
        shared.assembling.cancel();
        server.stop();
        signal_handle.close();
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
                let patience = stopper.set_write_timeout(Some(Duration::from_millis(100)));
                let _ = patience.and_then(|()| socket::write_line(&stopper, &Reply::Answer(pid)));
            }
        }
        outcome
    }
}

/// Keeps this process to so many cores, where the system allows that.
///
/// A daemon has a pool of threads for each method and one for queries, so that none holds up
/// another. Their sizes alone would not limit their sum.
pub fn confine_to_cores(count: usize) {
    copep_system::confine_to_cores(count);
}
