//! The redb database: small entries, and the one commit point.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use redb::backends::InMemoryBackend;
use redb::{
    Database, ReadableDatabase, ReadableTable, StorageBackend, TableDefinition, TableError,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Error;
use crate::folder::Folder;

const CACHE_BYTES: usize = 8 << 20;

/// A table of the catalogue. Keys and values are in postcard's encoding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Table {
    /// Where the record of each slot lies. The store keeps this one itself.
    Records,
    /// What each input file held when it was last read.
    Files,
    /// What changed in each generation.
    Generations,
    /// The folder that the store follows.
    Origin,
}

impl Table {
    fn definition(self) -> TableDefinition<'static, &'static [u8], &'static [u8]> {
        TableDefinition::new(match self {
            Self::Records => "records",
            Self::Files => "files",
            Self::Generations => "generations",
            Self::Origin => "origin",
        })
    }
}

/// A new value for a key, or its removal.
pub(crate) struct Edit {
    pub table: Table,
    pub key: Vec<u8>,
    pub value: Option<Vec<u8>>,
}

pub(crate) fn encode(value: &impl Serialize) -> Vec<u8> {
    postcard::to_stdvec(value).expect("stored types have a postcard encoding")
}

pub(crate) struct Catalogue {
    path: PathBuf,
    is_read_only: bool,
    /// Closed after a failure: redb refuses all work from then on until it is opened again.
    database: Mutex<Option<Database>>,
}

impl Catalogue {
    pub fn open(folder: &mut Folder) -> Result<Self, Error> {
        let path = folder.catalogue();
        if !path.exists() {
            // Made under another name, so that a kill leaves a whole catalogue or none.
            let draft = path.with_extension("draft");
            folder.remove(&draft)?;
            let created = Database::create(&draft).and_then(Database::close);
            created.map_err(|error| describe(&path, error.into()))?;
            folder.rename(&draft, &path)?;
        }
        folder.mark_catalogue()?;
        Ok(Self { path, is_read_only: folder.is_read_only(), database: Mutex::default() })
    }

    pub fn read_all<K, V>(&self, table: Table) -> Result<Vec<(K, V)>, Error>
    where
        K: DeserializeOwned,
        V: DeserializeOwned,
    {
        self.with(|database| {
            let table = match database.begin_read()?.open_table(table.definition()) {
                Err(TableError::TableDoesNotExist(_)) => return Ok(Vec::new()),
                table => table?,
            };
            let entries = table.iter()?.map(|entry| {
                let (key, value) = entry?;
                Ok((decode(key.value())?, decode(value.value())?))
            });
            entries.collect()
        })
    }

    pub fn commit(&self, edits: &[Edit]) -> Result<(), Error> {
        self.with(|database| {
            let mut transaction = database.begin_write()?;
            transaction.set_quick_repair(true);
            for edits in edits.chunk_by(|a, b| a.table == b.table) {
                let mut table = transaction.open_table(edits[0].table.definition())?;
                for Edit { key, value, .. } in edits {
                    match value {
                        Some(value) => table.insert(&key[..], &value[..])?,
                        None => table.remove(&key[..])?,
                    };
                }
            }
            Ok(transaction.commit()?)
        })
    }

    /// Opens the database afresh, which checks every page.
    pub fn check(&self) -> Result<(), Error> {
        self.database.lock().unwrap_or_else(PoisonError::into_inner).take();
        self.with(|_| Ok(()))
    }

    fn with<T>(&self, work: impl FnOnce(&Database) -> Result<T, redb::Error>) -> Result<T, Error> {
        let mut kept = self.database.lock().unwrap_or_else(PoisonError::into_inner);
        let attempt = || {
            let database = match kept.take() {
                Some(database) => database,
                None => {
                    let mut builder = Database::builder();
                    builder.set_cache_size(CACHE_BYTES).set_check_integrity_on_open(true);
                    match self.is_read_only {
                        true => builder.create_with_backend(copy_of(&self.path)?)?,
                        false => builder.open(&self.path)?,
                    }
                }
            };
            work(kept.insert(database))
        };
        // redb asserts on some kinds of damage where we need an error.
        let result = std::panic::catch_unwind(std::panic::AssertUnwindSafe(attempt))
            .unwrap_or_else(|_| Err(redb::Error::Corrupted("its pages make no sense".into())));
        result.map_err(|error| {
            kept.take();
            describe(&self.path, error)
        })
    }
}

/// The catalogue of a read-only store is used from a copy. That needs no lock, so its owner's daemon
/// may be running, and redb can recover a file that was never closed.
fn copy_of(path: &Path) -> io::Result<InMemoryBackend> {
    let (copy, changed) = (InMemoryBackend::new(), || path.metadata()?.modified());
    for _ in 0..100 {
        let (before, bytes) = (changed()?, fs::read(path)?);
        if changed()? == before {
            copy.set_len(bytes.len() as u64)?;
            copy.write(0, &bytes)?;
            return Ok(copy);
        }
    }
    Err(io::Error::other("it keeps changing"))
}

fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, redb::Error> {
    postcard::from_bytes(bytes).map_err(|error| redb::Error::Corrupted(error.to_string()))
}

fn describe(path: &Path, error: redb::Error) -> Error {
    let is_damage = |kind| matches!(kind, ErrorKind::InvalidData | ErrorKind::UnexpectedEof);
    match error {
        redb::Error::Io(cause) if !is_damage(cause.kind()) => {
            Error::Io { path: path.to_owned(), cause }
        }
        redb::Error::Io(_) | redb::Error::Corrupted(_) | redb::Error::UpgradeRequired(_) => {
            Error::damaged(path, error)
        }
        other => Error::Io { path: path.to_owned(), cause: std::io::Error::other(other) },
    }
}
