//! Where a collection is, and who has its store.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use clap::Args;
use copep_protocol::socket::Connection;

use crate::output;

/// A folder of genomes and its store.
#[derive(Args, Clone, Default)]
pub struct Place {
    /// The folder of genomes [default: the one that --store followed last, else this one]
    #[arg(value_name = "DIR", help_heading = None::<&str>)]
    pub folder: Option<PathBuf>,
    /// The store's folder [default: DIR/.copep]
    #[arg(long, value_name = "PATH", help_heading = "Collection")]
    pub store: Option<PathBuf>,
}

impl Place {
    /// The folder, unless the store is to say which it is.
    pub fn folder(&self) -> Option<&Path> {
        self.folder.as_deref().or(self.store.is_none().then_some(Path::new(".")))
    }

    pub fn store(&self) -> PathBuf {
        let within = || self.folder().unwrap_or(Path::new(".")).join(".copep");
        self.store.clone().unwrap_or_else(within)
    }

    /// Connects to the daemon, for a command that has no meaning without one.
    pub fn daemon(&self) -> Result<Connection> {
        let store = self.store();
        Connection::open(&store).with_context(|| {
            format!(
                "no daemon is running on the store {}: `copep watch` starts one",
                store.display()
            )
        })
    }

    /// Finds the store's daemon, or else takes the store with `open`, waiting while a client has it.
    pub fn claim<T>(
        &self,
        open: impl Fn(Option<&Path>, &Path) -> Result<T, copep_service::Error>,
    ) -> Result<Claim<T>> {
        let (store, mut since) = (self.store(), Some(Instant::now()));
        loop {
            if let Some(connection) = Connection::open(&store) {
                return Ok(Claim::Daemon(connection));
            }
            match open(self.folder(), &store) {
                Err(busy) if busy.is_busy() => {
                    if since.take_if(|since| since.elapsed() > Duration::from_millis(500)).is_some()
                    {
                        output::note(&format!("{busy}; waiting for it"));
                    }
                    std::thread::sleep(Duration::from_millis(20));
                }
                opened => return Ok(Claim::Ours(opened?)),
            }
        }
    }
}

/// Who has a store.
pub enum Claim<T> {
    Daemon(Connection),
    Ours(T),
}
