//! What can go wrong in the engine.

use std::io;
use std::path::PathBuf;

use copep_model::Cancelled;
use copep_model::options::Method;

/// Why an update or an analysis has no result.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    #[error("cannot read the folder {}: {cause}", path.display())]
    Folder { path: PathBuf, cause: io::Error },
    #[error(
        "the folder {} is empty and is not the one that held the genomes: is its disk mounted? \
         To start afresh, put a file in it", .0.display()
    )]
    Unmounted(PathBuf),
    #[error(
        "a tree needs at least three genomes, and the folder has {0}: \
         `copep status` lists the files that were rejected or skipped, and `split` in copep.toml \
         (for files, `--split`) parts a file that holds many genomes"
    )]
    TooFewGenomes(usize),
    #[error(
        "`{method}` on {genomes} genomes needs about {} MB of memory, and the budget is {} MB: \
         raise --memory, or use fewer genomes",
        needed.div_ceil(1_000_000), limit / 1_000_000
    )]
    Memory { method: Method, genomes: usize, needed: u64, limit: u64 },
    #[error(
        "`{method}` on {genomes} genomes was stopped, since the heap outgrew the budget of {} MB: \
         raise --memory, or use fewer --threads or genomes",
        limit / 1_000_000
    )]
    Outgrown { method: Method, genomes: usize, limit: u64 },
    #[error("{0}")]
    Settings(String),
    #[error(transparent)]
    Store(#[from] copep_store::Error),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
    /// An analysis that cannot be done on these genomes with these options.
    #[error("{0}")]
    Analysis(Box<dyn std::error::Error + Send + Sync>),
}

impl Error {
    /// Whether the store's disk is full.
    #[doc(hidden)]
    pub fn is_full(&self) -> bool {
        matches!(self, Self::Store(error) if error.is_full())
    }

    /// Wraps a message, or the error of another crate.
    pub fn analysis(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        Self::Analysis(cause.into())
    }
}

impl From<copep_host::Error> for Error {
    fn from(error: copep_host::Error) -> Self {
        match error {
            copep_host::Error::Cancelled(cancelled) => Self::Cancelled(cancelled),
            other => Self::analysis(other),
        }
    }
}
