//! What pictures and pages need besides a tree.

use std::collections::BTreeMap;

use copep_model::options::Method;
use copep_model::style::Style;
use serde::{Deserialize, Serialize};

use crate::Query;
use crate::history::Generation;

/// How a folder's settings want its trees shown.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Presentation {
    /// The genomes to root them on.
    pub outgroup: Vec<String>,
    /// The style of their pictures.
    pub figure: Style,
    /// The methods that `keep` names, which the report compares.
    pub keep: Vec<Method>,
}

/// Asks for each genome's row of the names table, without the analysis that `genomes` waits for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct MetadataQuery {}

impl Query for MetadataQuery {
    const NAME: &'static str = "metadata";
    type Answer = BTreeMap<String, BTreeMap<String, String>>;
}

/// Asks for the generations, without the comparison of trees that `history` takes its time for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct GenerationsQuery {}

impl Query for GenerationsQuery {
    const NAME: &'static str = "generations";
    type Answer = Generations;
}

/// The generations of a collection.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Generations {
    /// The oldest first.
    pub generations: Vec<Generation>,
    /// The numbers of those whose tree of the default method the store holds, in order.
    pub with_tree: Vec<u64>,
}

/// Asks for the alignment of some genomes, as FASTA: the variable sites of their lineage if they are
/// all in one, and else the proteins of the core.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct AlignmentQuery {
    /// Their names, in the order wanted.
    pub genomes: Vec<String>,
}

impl Query for AlignmentQuery {
    const NAME: &'static str = "alignment";
    type Answer = String;
}
