//! The JSON lines that copep's daemon and its clients exchange.
//!
//! A client writes one [`Request`] a line. The daemon writes any number of [`Reply`] lines, the
//! last of which is an answer or an error. `docs/protocol.md` describes each query.

pub mod collection;
pub mod events;
pub mod factors;
pub mod families;
pub mod genes;
pub mod genomes;
pub mod history;
pub mod lineages;
pub mod pangenome;
pub mod placing;
pub mod presentation;
pub mod socket;
pub mod trees;

use std::path::PathBuf;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

/// The version of the protocol.
pub const VERSION: u32 = 1;

/// The longest request line, in bytes.
pub const REQUEST_LIMIT: usize = 1 << 20;

/// The arguments of one kind of query.
pub trait Query: Serialize + DeserializeOwned {
    /// The query's name in a request.
    const NAME: &'static str;
    /// What it is answered with.
    type Answer: Serialize + DeserializeOwned;
}

/// A query whose answer has gained fields, for which its released type has no room.
pub trait Grown: Query {
    /// Those fields. Each has a default, which stands for it in the answer of an earlier daemon.
    type More: Serialize + DeserializeOwned;
}

/// The same query on the wire, for a client that wants all fields of its answer.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct InFull<Q>(pub Q);

impl<Q: Grown> Query for InFull<Q> {
    const NAME: &'static str = Q::NAME;
    type Answer = Full<Q::Answer, Q::More>;
}

/// A query for a list whose items have gained fields.
pub trait GrownItems: Query {
    /// The released type of an item.
    type Item: Serialize + DeserializeOwned;
    /// The further fields of each, as for [`Grown`].
    type More: Serialize + DeserializeOwned;
}

/// The same query on the wire, for a client that wants all fields of each item.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub struct EachInFull<Q>(pub Q);

impl<Q: GrownItems> Query for EachInFull<Q> {
    const NAME: &'static str = Q::NAME;
    type Answer = Vec<Full<Q::Item, Q::More>>;
}

/// An answer with all its fields, which are one object on the wire.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Full<A, M> {
    /// The fields that it always had.
    #[serde(flatten)]
    pub answer: A,
    /// Those that it has gained.
    #[serde(flatten)]
    pub more: M,
}

/// One line from a client.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Request {
    /// The version of the protocol that the client speaks.
    pub version: u32,
    /// The [`Query::NAME`].
    pub query: String,
    /// The query's arguments.
    #[serde(default)]
    pub arguments: serde_json::Map<String, serde_json::Value>,
    /// The folder that the client means. A daemon that watches another refuses.
    #[serde(default)]
    pub folder: Option<PathBuf>,
    /// Plugin libraries for this query alone, as absolute paths.
    #[serde(default)]
    pub plugins: Vec<PathBuf>,
    /// Further places to look for plugins, as absolute paths.
    #[serde(default)]
    pub plugin_path: Vec<PathBuf>,
    /// The seconds for which a plugin may stay silent before it is taken to hang.
    #[serde(default)]
    pub plugin_timeout: Option<f64>,
    /// Whether to answer from what is published, without a look at the folder.
    #[serde(default)]
    pub no_wait: bool,
    /// The most heap, in bytes, that the query may need. The daemon's own limit holds too.
    #[serde(default)]
    pub memory: Option<u64>,
    /// Whether to send progress lines.
    #[serde(default)]
    pub progress: bool,
    /// Names or patterns of the only genomes that the query is to see.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub include: Vec<String>,
    /// The same for those that it is not to see.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub exclude: Vec<String>,
}

impl Request {
    /// The request for a query. It fails only on a path that is not UTF-8.
    pub fn new<Q: Query>(query: &Q) -> serde_json::Result<Self> {
        Ok(Self {
            version: VERSION,
            query: Q::NAME.to_owned(),
            arguments: serde_json::from_value(serde_json::to_value(query)?)?,
            folder: None,
            plugins: Vec::new(),
            plugin_path: Vec::new(),
            plugin_timeout: None,
            no_wait: false,
            memory: None,
            progress: false,
            include: Vec::new(),
            exclude: Vec::new(),
        })
    }
}

/// One line from the daemon: an object with a single key.
#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reply {
    /// How far the work has come.
    Progress(Stage),
    /// A file that the answer leaves out.
    Rejected(collection::FileNote),
    /// Something that the user should know about the answer.
    Warning(String),
    /// Something that happened, for a client that asked for `events`.
    Event(events::Event),
    /// A piece of a large answer, for a query that asked to have it in pieces.
    Part(Box<RawValue>),
    /// The [`Query::Answer`], which ends the exchange.
    Answer(Box<RawValue>),
    /// Why there is no answer, which ends the exchange too.
    Error(String),
}

/// A stage of long work.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stage {
    /// What is being done.
    pub name: String,
    /// The steps that are finished.
    pub done: u64,
    /// All steps, or 0 if their number is not known.
    pub steps: u64,
}
