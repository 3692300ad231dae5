//! What a daemon reports as it works.

use std::path::PathBuf;

use copep_model::options::Method;
use serde::{Deserialize, Serialize};

use crate::Query;
use crate::collection::FileNote;
use crate::history::Generation;
use crate::lineages::ClusterChange;

/// Asks a daemon for its events from now on. The answer, null, comes when it stops.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct EventsQuery {}

impl Query for EventsQuery {
    const NAME: &'static str = "events";
    type Answer = ();
}

/// Something that happened in a daemon.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(tag = "event", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Event {
    /// The daemon is listening. Every stream of events starts with this.
    Watching {
        /// The folder of genomes.
        folder: PathBuf,
        /// The daemon's process id.
        pid: u32,
    },
    /// The set of genomes changed.
    Generation {
        /// The change.
        #[serde(flatten)]
        change: Generation,
        /// The number of files that had to be read.
        files_read: usize,
        /// The time that reading and storing them took.
        milliseconds: u64,
    },
    /// A file cannot be read.
    Rejected(FileNote),
    /// A tree was published.
    Tree {
        /// The method.
        method: Method,
        /// The generation that it shows.
        generation: u64,
        /// The number of leaves.
        genomes: usize,
        /// Whether the exact tree is still to come.
        provisional: bool,
        /// The time since work on it began.
        milliseconds: u64,
        /// The tree.
        newick: String,
    },
    /// A newcomer joined a cluster of the folder's `cluster_snps`, or clusters merged or split.
    Cluster(ClusterChange),
    /// Something that the user should know. The daemon carries on.
    Warning {
        /// What happened.
        message: String,
    },
    /// The daemon has ended.
    Stopped,
    /// The metadata or the settings changed, and the set of genomes did not.
    Described,
}
