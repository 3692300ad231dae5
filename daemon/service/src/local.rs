//! The host that runs in a client's own process.

use std::path::Path;
use std::sync::Arc;

use copep_engine::{Engine, Scope, Snapshot};
use copep_host::Registry;
use copep_protocol::{Reply, Request, socket};

use crate::context::Host;
use crate::reporter::{Listener, Reporter};
use crate::{Error, answers};

/// A store opened by a client, which no daemon or other client can use meanwhile.
pub struct Local {
    engine: Engine,
    plugins: Registry,
}

impl Local {
    /// Opens a store. Without a `folder` it follows the one that it followed last. `memory` is
    /// the heap, in bytes, that its jobs may use.
    pub fn open(
        folder: Option<&Path>,
        store: &Path,
        plugins: Registry,
        memory: Option<u64>,
    ) -> Result<Self, Error> {
        let engine = Engine::open(folder, store, memory)?;
        // A daemon that was killed left this, and other clients would take us for it.
        let _ = engine.store().withdraw_file(socket::ADDRESS_FILE);
        Ok(Self { engine, plugins })
    }

    /// Sets aside a catalogue that is too damaged to open, so that the store starts afresh.
    pub fn reset(store: &Path) -> Result<(), Error> {
        Ok(copep_store::Store::set_catalogue_aside(store)?)
    }

    /// Answers a request as a daemon would. Replies before the last go to `listener`.
    pub fn answer(&self, request: &Request, listener: impl Fn(Reply) + Sync) -> Reply {
        self.answer_while(request, listener, || true)
    }

    /// The same, for as long as the answer `is_wanted`.
    #[doc(hidden)]
    pub fn answer_while(
        &self,
        request: &Request,
        listener: impl Fn(Reply) + Sync,
        is_wanted: impl Fn() -> bool + Sync,
    ) -> Reply {
        let last = answers::answer(
            self,
            request,
            &Reporter::new(&(&listener, is_wanted), request.progress),
        );
        if self.engine.store().is_read_only() {
            return last;
        }
        // After a failure too: a full disk is when space is wanted most.
        if let (Reply::Answer(_), Err(error)) = (&last, self.engine.tidy()) {
            listener(Reply::Warning(format!("unused space was not given back: {error}")));
        }
        last
    }
}

impl Host for Local {
    fn engine(&self) -> &Engine {
        &self.engine
    }

    fn plugins(&self) -> &Registry {
        &self.plugins
    }

    fn catch_up(&self, reporter: &Reporter<'_>) -> Result<Arc<Snapshot>, Error> {
        Ok(self.engine.catch_up(&Scope::default(), reporter)?.snapshot)
    }
}

impl<F: Fn(Reply) + Sync, W: Fn() -> bool + Sync> Listener for (F, W) {
    fn send(&self, reply: Reply) {
        self.0(reply);
    }

    fn is_there(&self) -> bool {
        self.1()
    }
}
