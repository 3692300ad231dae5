//! The state of a collection, and the care of its store and daemon.

use std::path::PathBuf;

use copep_model::options::Method;
use serde::{Deserialize, Serialize};

use crate::{Grown, Query};

/// A file that gave no genome, and why.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileNote {
    /// Its path within the folder.
    pub file: String,
    /// The cause, with the line where there is one.
    pub reason: String,
}

/// Asks what the collection holds.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StatusQuery {}

impl Query for StatusQuery {
    const NAME: &'static str = "status";
    type Answer = Status;
}

/// What a collection holds.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Status {
    /// The folder of genomes.
    pub folder: PathBuf,
    /// The store's folder.
    pub store: PathBuf,
    /// The process id of the daemon, if one is watching.
    pub daemon: Option<u32>,
    /// The number of times that the set of genomes has changed.
    pub generation: u64,
    /// The number of genomes.
    pub genomes: usize,
    /// The number of their proteins.
    pub proteins: u64,
    /// The size of the store's records.
    pub store_bytes: u64,
    /// The newest tree of each method that has one.
    pub trees: Vec<PublishedTree>,
    /// Files that look like genomes and cannot be read.
    pub rejected: Vec<FileNote>,
    /// Files that are not genomes, or that repeat one in another form.
    pub skipped: Vec<FileNote>,
    /// Files that are still being written.
    pub pending: Vec<String>,
}

impl Grown for StatusQuery {
    type More = StatusMore;
}

/// The further fields of a [`Status`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StatusMore {
    /// The methods whose published tree is not the one that a query would give now, and those
    /// that a daemon has failed to give one.
    pub outdated: Vec<Outdated>,
    /// Files and subfolders that are out of reach for now. What they held before still counts.
    pub unreachable: Vec<FileNote>,
    /// Whether `proteins` is an estimate, since the genes of some bare DNA have not been looked at.
    pub estimated: bool,
    /// The samples of reads that a daemon has yet to assemble, by their first files.
    pub assembling: Vec<String>,
}

/// A method whose tree is not current.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Outdated {
    /// The method.
    pub method: Method,
    /// How the published tree falls short.
    pub reason: String,
    /// Why the daemon's last attempt at a new one failed, if it did.
    pub failure: Option<String>,
}

impl Outdated {
    /// A method's tree, and how it falls short.
    pub fn new(method: Method, reason: String) -> Self {
        Self { method, reason, failure: None }
    }
}

/// The newest tree of one method.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct PublishedTree {
    /// The method.
    pub method: Method,
    /// The generation that the tree shows.
    pub generation: u64,
    /// Whether the exact tree is still to come.
    pub provisional: bool,
    /// The Newick file that holds it.
    pub file: PathBuf,
}

/// Asks for the last answer to a `dimensions`, `motifs` or `influence` query, without computing
/// one. The answer is null if there is none for the present genomes.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RecallQuery {
    /// The name of that query.
    pub query: String,
}

impl Query for RecallQuery {
    const NAME: &'static str = "recall";
    type Answer = Option<serde_json::Value>;
}

/// Asks for a test of every checksum in the store.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct VerifyQuery {
    /// Whether to rebuild what is damaged from the input files.
    pub repair: bool,
}

impl Query for VerifyQuery {
    const NAME: &'static str = "verify";
    type Answer = Verdict;
}

/// The state of a store.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Verdict {
    /// The number of records tested.
    pub records: usize,
    /// Their size.
    pub bytes: u64,
    /// What was found damaged.
    pub damage: Vec<String>,
    /// Whether that damage has been repaired.
    pub repaired: bool,
}

/// Asks the daemon to end. The answer is its process id.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct StopQuery {}

impl Query for StopQuery {
    const NAME: &'static str = "stop";
    type Answer = u32;
}
