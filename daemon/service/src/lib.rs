//! The daemon: watches a folder, keeps its trees current and answers queries.
//!
//! A query has one code path and two hosts. [`Daemon`] serves it from a socket, and [`Local`] runs
//! it in the caller's process when no daemon is watching.

mod answers;
mod context;
mod daemon;
mod local;
mod reporter;

pub use answers::genes::influence_answer;
#[doc(hidden)]
pub use copep_engine::methods::Work;
pub use copep_engine::{Encoding, estimate_for_files, heap};
#[doc(hidden)]
pub use copep_store::Holder;
pub use daemon::{Daemon, confine_to_cores};
pub use local::Local;

/// Why a query has no answer, or a host cannot start.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    #[error(transparent)]
    Engine(#[from] copep_engine::Error),
    #[error("cannot open the daemon's socket: {0}")]
    Socket(std::io::Error),
    #[error("{0}")]
    Refused(String),
}

impl From<copep_store::Error> for Error {
    fn from(error: copep_store::Error) -> Self {
        Self::Engine(error.into())
    }
}

impl Error {
    /// Whether another process has the store, so that a later try may succeed.
    pub fn is_busy(&self) -> bool {
        matches!(self.store_error(), Some(copep_store::Error::Busy(_)))
    }

    /// Whether the store is damaged.
    pub fn is_damage(&self) -> bool {
        matches!(self.store_error(), Some(copep_store::Error::Damaged { .. }))
    }

    fn is_full(&self) -> bool {
        self.store_error().is_some_and(copep_store::Error::is_full)
    }

    fn store_error(&self) -> Option<&copep_store::Error> {
        match self {
            Self::Engine(copep_engine::Error::Store(error)) => Some(error),
            _ => None,
        }
    }

    /// Puts names in place of the numbers by which a plugin knows genomes.
    fn naming(self, snapshot: &copep_engine::Snapshot) -> Self {
        match self.store_error() {
            Some(_) => self,
            None => Self::Refused(copep_host::name_taxa(&self.to_string(), snapshot.names())),
        }
    }

    fn refused(cause: impl ToString) -> Self {
        Self::Refused(cause.to_string())
    }
}

/// Runs work whose panic must cost one result, not the process.
fn contained<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    std::panic::catch_unwind(std::panic::AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Err(Error::refused(format!("a fault in copep itself, please report it: {text}")))
    })
}
