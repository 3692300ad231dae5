//! What can go wrong with a store.

use std::io;
use std::path::{Path, PathBuf};

/// Why a store cannot be read or written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Error {
    #[error("the store {} is in use by another copep", .0.display())]
    Busy(PathBuf),
    #[error(
        "the store {} has format {found}, and this copep reads up to {}: \
         upgrade copep, or choose another --store",
        path.display(), crate::FORMAT
    )]
    Newer { path: PathBuf, found: u64 },
    #[error("{} is not a copep store's format file: choose another --store", .0.display())]
    Foreign(PathBuf),
    #[error("{} is damaged ({cause}): run `copep verify --repair`", path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error("cannot use {}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
    #[error("cannot make the store {}: {cause}: choose a place for it with --store", path.display())]
    NoPlace { path: PathBuf, cause: io::Error },
    #[error("the store {} is read-only: for new work, choose another --store", .0.display())]
    ReadOnly(PathBuf),
    #[error("the store {} was deleted, moved or replaced while it was in use", .0.display())]
    Lost(PathBuf),
}

impl Error {
    /// Whether the store's disk, or the user's share of it, is full.
    pub fn is_full(&self) -> bool {
        use io::ErrorKind::{QuotaExceeded, StorageFull};
        matches!(self, Self::Io { cause, .. } if matches!(cause.kind(), StorageFull | QuotaExceeded))
    }

    pub(crate) fn damaged(path: &Path, cause: impl ToString) -> Self {
        Self::Damaged { path: path.to_owned(), cause: cause.to_string() }
    }
}

/// Adds the path to an I/O error.
pub(crate) trait At<T> {
    fn at(self, path: &Path) -> Result<T, Error>;
}

impl<T> At<T> for io::Result<T> {
    fn at(self, path: &Path) -> Result<T, Error> {
        self.map_err(|cause| Error::Io { path: path.to_owned(), cause })
    }
}
