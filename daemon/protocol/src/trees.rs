//! Trees, and the distances behind them.

use std::collections::BTreeMap;

use copep_model::Options;
use copep_model::options::{Method, Shard};
use copep_model::refinement::Branch;
use copep_model::steps::Step;
use serde::{Deserialize, Serialize};

use crate::lineages::Lineage;
use crate::presentation::Presentation;
use crate::{Grown, Query};

/// Asks for the tree of the collection.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TreeQuery {
    /// Choices that override the folder's settings.
    pub options: Options,
    /// An earlier generation, whose published tree is wanted.
    pub at: Option<u64>,
    /// Whether to keep negative branch lengths, which are otherwise raised to zero.
    pub negative_lengths: bool,
}

impl Query for TreeQuery {
    const NAME: &'static str = "tree";
    type Answer = TreeAnswer;
}

/// The tree of one generation.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct TreeAnswer {
    /// The tree, with support as percentages.
    pub newick: String,
    /// The method.
    pub method: Method,
    /// The number of leaves.
    pub genomes: usize,
    /// The generation that it shows.
    pub generation: u64,
    /// Whether the exact tree is still to come.
    pub provisional: bool,
    /// The time since it was published.
    pub age_seconds: u64,
    /// What the method used, defaults and values chosen from the data included.
    pub settings: BTreeMap<String, String>,
    /// What the method has to say about the tree.
    pub notes: Vec<String>,
}

impl Grown for TreeQuery {
    type More = TreeMore;
}

/// The further fields of a [`TreeAnswer`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct TreeMore {
    /// How the tree was made.
    pub steps: Vec<Step>,
    /// Its lineages, with their trees in SNPs. A tree that is given as it was published has none.
    pub lineages: Vec<Lineage>,
    /// How the settings want it shown. The tree of this answer is not rooted for that.
    pub presentation: Presentation,
    /// What a builder such as `ml` found beside the tree.
    #[serde(flatten)]
    pub fit: Fit,
}

/// How well a tree fits the sites. What its builder does not give is left out.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Fit {
    /// The natural logarithm of its likelihood.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log_likelihood: Option<f64>,
    /// The model of substitution, such as `LG+F+G4`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub model: Option<String>,
    /// Each inner branch with every kind of its support.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub branches: Vec<Branch<String>>,
}

impl Fit {
    /// The fit of a tree of these taxa that was made by these steps.
    pub fn of(steps: &[Step], branches: &[Branch<usize>], names: &[String]) -> Self {
        let fact = |key: &str| {
            steps.iter().find_map(|step| match step {
                Step::Refinement { facts, .. } => facts.get(key),
                _ => None,
            })
        };
        Self {
            log_likelihood: fact("log_likelihood").and_then(|text| text.parse().ok()),
            model: fact("model").cloned(),
            branches: branches.iter().map(|branch| branch.named(names)).collect(),
        }
    }
}

/// Asks for the distances behind the tree.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DistancesQuery {
    /// Choices that override the folder's settings.
    pub options: Options,
    /// Whether `lower` is to come ahead of the answer, as one [`Part`](crate::Reply::Part) a row.
    /// Otherwise the answer of a large collection is a line of gigabytes.
    pub in_parts: bool,
}

impl Query for DistancesQuery {
    const NAME: &'static str = "distances";
    type Answer = Distances;
}

/// Distances between taxa.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Distances {
    /// The taxa.
    pub names: Vec<String>,
    /// The lower triangle, row by row: (1,0), (2,0), (2,1), … Null marks a pair with no distance.
    #[serde(deserialize_with = "nulls_as_nan")]
    pub lower: Vec<f64>,
}

/// Asks for one genome's row of the distances behind the tree. Null marks a pair with no distance.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct DistancesFromQuery {
    /// The genome's name.
    pub genome: String,
}

impl Query for DistancesFromQuery {
    const NAME: &'static str = "distances_from";
    type Answer = BTreeMap<String, Option<f64>>;
}

/// Asks for the distances behind the tree as whole rows, if a matrix of them would be large and the
/// method can do without. Its [parts](crate::Reply::Part) are then the names, and a [`DistanceRow`] for
/// each. The answer says whether they came.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct DistanceRowsQuery {
    /// Choices that override the folder's settings.
    pub options: Options,
}

impl Query for DistanceRowsQuery {
    const NAME: &'static str = "distance_rows";
    type Answer = bool;
}

/// One row of [`Distances::lower`].
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct DistanceRow(#[serde(deserialize_with = "nulls_as_nan")] pub Vec<f64>);

fn nulls_as_nan<'de, D: serde::Deserializer<'de>>(input: D) -> Result<Vec<f64>, D::Error> {
    #[derive(Deserialize)]
    #[serde(from = "Option<f64>")]
    struct Distance(f64);

    impl From<Option<f64>> for Distance {
        fn from(distance: Option<f64>) -> Self {
            Self(distance.unwrap_or(f64::NAN))
        }
    }

    Ok(Vec::<Distance>::deserialize(input)?.into_iter().map(|distance| distance.0).collect())
}

/// Asks for one shard of the replicate trees behind `support`.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReplicatesQuery {
    /// Choices that override the folder's settings.
    #[serde(default)]
    pub options: Options,
    /// Which part of them.
    pub shard: Shard,
}

impl Query for ReplicatesQuery {
    const NAME: &'static str = "replicates";
    type Answer = Replicates;
}

/// One shard of replicate trees.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Replicates {
    /// The hash of the genomes and options, which all shards of one run share.
    pub run: String,
    /// The trees, in Newick.
    pub trees: Vec<String>,
}
