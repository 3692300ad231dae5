//! How a collection and its tree have changed.

use copep_model::options::Method;
use copep_model::words::some_of;
use serde::{Deserialize, Serialize};

use crate::lineages::ClusterChange;
use crate::{GrownItems, Query};

/// Asks for the generations, oldest first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct HistoryQuery {
    /// The method whose trees are compared.
    pub method: Option<Method>,
    /// How many of the newest generations to give; all by default.
    pub last: Option<usize>,
}

impl Query for HistoryQuery {
    const NAME: &'static str = "history";
    type Answer = Vec<Step>;
}

impl GrownItems for HistoryQuery {
    type Item = Step;
    type More = StepMore;
}

/// The further fields of a [`Step`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct StepMore {
    /// What happened to the clusters of the folder's `cluster_snps`.
    pub clusters: Vec<ClusterChange>,
}

/// One change to the set of genomes.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Generation {
    /// Its number, from 1.
    pub generation: u64,
    /// When it was committed, in seconds since 1970.
    pub time: u64,
    /// The number of genomes after it.
    pub genomes: usize,
    /// Genomes that arrived.
    pub added: Vec<String>,
    /// Genomes that left.
    pub removed: Vec<String>,
    /// Genomes whose contents changed.
    pub replaced: Vec<String>,
    /// Genomes whose names changed, from the first to the second.
    pub renamed: Vec<(String, String)>,
}

impl Generation {
    /// What arrived and left, one phrase for each kind of change.
    pub fn phrases(&self) -> Vec<String> {
        let renamed: Vec<_> =
            self.renamed.iter().map(|(old, new)| format!("{old} to {new}")).collect();
        let kinds = [
            ("added", &self.added),
            ("replaced", &self.replaced),
            ("renamed", &renamed),
            ("removed", &self.removed),
        ];
        let happened = kinds.into_iter().filter(|(_, names)| !names.is_empty());
        happened.map(|(verb, names)| format!("{verb} {}", some_of(names))).collect()
    }
}

/// A generation, and what it did to the tree.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Step {
    /// The change to the genomes.
    #[serde(flatten)]
    pub generation: Generation,
    /// Whether the store holds this generation's tree.
    pub has_tree: bool,
    /// How that tree differs from the last one before it, if there are both.
    pub tree_change: Option<TreeChange>,
}

/// How a tree differs from an earlier one.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TreeChange {
    /// The generation of the earlier tree.
    pub since: u64,
    /// Where each newcomer attached.
    pub attached: Vec<Attachment>,
    /// Groups of shared genomes that only the later tree has.
    pub gained: Vec<Vec<String>>,
    /// Groups of shared genomes that only the earlier tree has.
    pub lost: Vec<Vec<String>>,
}

/// Where a newcomer attached.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Attachment {
    /// The newcomer.
    pub genome: String,
    /// Its sister group.
    pub beside: Vec<String>,
}
