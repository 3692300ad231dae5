//! Where a collection is, and who has its store.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use clap::Args;
use copep_protocol::socket::ADDRESS_FILE;
use copep_service::Holder;

use crate::daemon::Daemon;
use crate::output;

const LOOK: Duration = Duration::from_millis(20);

/// The wait for a store after which a client says for whom it waits.
const QUIET: Duration = Duration::from_millis(500);

/// How long it waits for a holder that is not going to let go by itself.
const PATIENCE: Duration = Duration::from_secs(14);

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
    pub fn daemon(&self) -> Result<Daemon> {
        let store = self.store();
        let mut wait = Wait::default();
        loop {
            match Daemon::find(&store) {
                Some(daemon) => return Ok(daemon),
                // One that has lost its socket is about to make it again.
                None if has_daemon(&store) => wait.a_moment(&store)?,
                None => bail!(self.no_daemon()),
            }
        }
    }

    pub fn no_daemon(&self) -> String {
        let store = self.store();
        format!("no daemon is running on the store {}: `copep watch` starts one", store.display())
    }

    /// Finds the store's daemon, or else takes the store with `open`, waiting while a client has it.
    pub fn claim<T>(
        &self,
        open: impl Fn(Option<&Path>, &Path) -> Result<T, copep_service::Error>,
    ) -> Result<Claim<T>> {
        let (store, mut wait) = (self.store(), Wait::default());
        loop {
            if let Some(daemon) = Daemon::find(&store) {
                return Ok(Claim::Daemon(daemon));
            }
            match open(self.folder(), &store) {
                Err(busy) if busy.is_busy() => wait.a_moment(&store)?,
                opened => return Ok(Claim::Ours(opened?)),
            }
        }
    }
}

fn has_daemon(store: &Path) -> bool {
    store.join(ADDRESS_FILE).exists() && Holder::of(store).is_some()
}

fn is_suspended(process: u32) -> bool {
    let stat = std::fs::read_to_string(format!("/proc/{process}/stat")).unwrap_or_default();
    stat.rsplit_once(") ").is_some_and(|(_, state)| state.starts_with('T'))
}

/// A wait for the process that has a store.
#[derive(Default)]
struct Wait {
    waited: Duration,
    /// For how long the holder has been in no state to let go.
    stuck: Duration,
    named: Option<Holder>,
}

impl Wait {
    fn a_moment(&mut self, store: &Path) -> Result<()> {
        std::thread::sleep(LOOK);
        self.waited += LOOK;
        let Some(holder) = (self.waited > QUIET).then(|| Holder::of(store)).flatten() else {
            return Ok(());
        };
        let who = holder.process.map_or("a copep elsewhere".into(), |id| format!("process {id}"));
        let busy = format!("the store {} is in use by {who}", store.display());
        if self.named.replace(holder) != Some(holder) {
            output::note(&format!("{busy}; waiting for it"));
        }
        let obstacle = match holder.process {
            Some(process) if is_suspended(process) => Some("which is suspended"),
            _ => has_daemon(store).then_some("a daemon whose socket is out of our reach"),
        };
        self.stuck = obstacle.map_or(Duration::ZERO, |_| self.stuck + LOOK);
        let obstacle = obstacle.unwrap_or_default();
        ensure!(self.stuck < PATIENCE, "{busy}, {obstacle}: `copep stop` ends it");
        Ok(())
    }
}

/// Who has a store.
pub enum Claim<T> {
    Daemon(Daemon),
    Ours(T),
}
