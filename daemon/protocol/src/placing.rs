//! Where genomes from outside would hang on a collection's tree.

use std::path::PathBuf;

use copep_model::Options;
use serde::{Deserialize, Serialize};

use crate::Query;

/// Asks for the places of some genomes, which are not added.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PlaceQuery {
    /// Choices that override the folder's settings. `start` is a tree to place them on in place of
    /// the folder's own, and `support` the number of replicates behind their confidence.
    pub options: Options,
    /// Their files and folders, as absolute paths.
    pub files: Vec<PathBuf>,
}

impl Query for PlaceQuery {
    const NAME: &'static str = "place";
    type Answer = Placements;
}

/// The places of some genomes.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Placements {
    /// The tree that they were placed on, with each branch's number in braces, as jplace has it.
    pub tree: String,
    /// In the order of their names.
    pub placements: Vec<Placement>,
}

/// The place of one genome.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Placement {
    /// The genome.
    pub name: String,
    /// The leaves on the smaller side of the branch that it hangs from, sorted.
    pub sister: Vec<String>,
    /// The leaf with the shortest path to it.
    pub nearest: String,
    /// The share of replicates in which it hangs there, from 0 to 1, if there were any.
    pub confidence: Option<f64>,
    /// The number of that branch.
    pub branch: usize,
    /// How far it hangs from the end of that branch that is further from the root.
    pub distal_length: f64,
    /// The length of its own branch.
    pub pendant_length: f64,
}
