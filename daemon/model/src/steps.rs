//! The account of how a tree was made: the steps that were really taken, in their order.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::options::Method;
use crate::refinement::Likelihood;

/// One step on the way to a tree.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "step", rename_all = "snake_case")]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Step {
    /// So many gene families were found, and each genome was aligned to them.
    Families { families: usize },
    /// The matrix of peptides of length `k` was factored.
    Factors { method: Method, k: usize, rank: usize },
    /// Distances were measured.
    Distances { by: Tool, on: Characters },
    /// The matrices of the families were made one.
    Combination { by: Tool },
    /// One or more trees were built.
    Building { by: Tool, from: Basis },
    /// The trees of so many dimensions, from `first` to `last`, were joined by consensus.
    Consensus { trees: usize, first: usize, last: usize },
    /// So many incomplete genomes were kept from the builder, and added to its tree afterwards.
    Insertion { genomes: usize },
    /// The tree was built in regions of at most so many genomes.
    Regions { size: usize },
    /// So many genomes were placed on a frozen tree of the others.
    Frozen { placed: usize },
    /// So many clades, of so many members together, each got a tree from all that it shares.
    Clades { clades: usize, members: usize, by: Tool },
    /// So many lineages, of so many genomes together, each got a tree from its SNPs.
    Lineages { lineages: usize, genomes: usize, masked: bool },
    /// Branch lengths were fitted to the distances of `core`.
    FittedLengths,
    /// Branch support was counted in so many replicates.
    Replicates { replicates: usize, resampling: Resampling },
    /// Branch support is the share of the families' trees that agree.
    Concordance,
    /// So many genomes were partial, so the best `families` went to a builder that copes.
    Uneven { partial: usize, families: usize },
    /// A tree was refined on the aligned sites: the user's, or else one from distances. The `facts`
    /// are all that the builder stated.
    Refinement {
        by: Tool,
        on: Characters,
        from_given: bool,
        likelihood: Option<Likelihood>,
        facts: BTreeMap<String, String>,
    },
    /// The trees of so many further clades and lineages were refined too, under these models.
    GroupRefinement { by: Tool, groups: usize, models: Vec<String> },
    /// That builder gave branch support from so many replicates.
    SiteSupport { by: Tool, replicates: usize },
    /// Each branch was also sought in the trees of so many families, built from these distances.
    GeneConcordance { families: usize, by: Tool },
    /// The tree only stands in, until the exact one is ready.
    Provisional,
    /// A step that only a later copep knows.
    #[serde(other)]
    Unknown,
}

/// The plugin that took a step.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tool {
    /// Its name.
    pub name: String,
    /// Whether it is copep's own. A user's library can take the name of one that is.
    pub built_in: bool,
}

impl Tool {
    /// A plugin of this name.
    pub fn new(name: &str, built_in: bool) -> Self {
        Self { name: name.to_owned(), built_in }
    }
}

/// What distances are measured on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Characters {
    /// The aligned residues of all families.
    Residues,
    /// The bases behind them.
    Bases,
    /// The alignment of each family apart.
    EachFamily,
    /// A sample of each genome's peptides.
    Peptides,
    /// The genomes' vectors.
    Vectors,
}

/// What a builder starts from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Basis {
    /// One matrix of distances.
    Distances,
    /// The distances at each of several dimensions.
    EachDimension,
    /// The distances of each family.
    EachFamily,
    /// The families' alignments, end to end.
    Concatenation,
    /// The families' trees.
    FamilyTrees,
}

/// How a replicate is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Resampling {
    /// Single columns, with replacement.
    Columns,
    /// Whole families, with replacement.
    Families,
    /// Runs of columns, without replacement.
    Blocks,
    /// At each depth of the tree, what was compared there, with replacement.
    EachDepth,
}
