//! Close relatives: lineages, the SNPs and identities between pairs, and clusters.

use std::fmt;

use copep_model::Options;
use serde::{Deserialize, Serialize};

use crate::Query;

/// Asks for the lineages, largest first.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LineagesQuery {
    /// Choices that override the folder's settings.
    pub options: Options,
}

impl Query for LineagesQuery {
    const NAME: &'static str = "lineages";
    type Answer = Vec<Lineage>;
}

/// Genomes so close that their whole DNA is compared.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lineage {
    /// `lineage1` is the largest.
    pub name: String,
    /// Its genomes.
    pub members: Vec<String>,
    /// The member that most of its reference comes from.
    pub reference: String,
    /// The genome that rooted its tree; without one, the root is the midpoint.
    pub outgroup: Option<String>,
    /// The bases that are compared. A branch's length times this is its number of SNPs.
    pub bases: u32,
    /// The number of variable sites.
    pub sites: usize,
    /// The number of tracts that were masked as recombination.
    pub tracts: usize,
    /// Its rooted tree, with lengths in SNPs.
    pub newick: String,
}

/// What is measured between two genomes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Measure {
    /// The SNPs between two members of a lineage.
    #[default]
    Snps,
    /// Average nucleotide identity, in percent.
    Ani,
    /// Average amino acid identity, in percent.
    Aai,
}

copep_model::spell!(Measure { Snps = "snps", Ani = "ani", Aai = "aai" });

/// Asks for each pair that has a value of a measure.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PairsQuery {
    /// Choices that override the folder's settings.
    pub options: Options,
    /// The measure.
    pub measure: Measure,
    /// Only pairs with at most so many SNPs, or with at least this identity.
    pub within: Option<f64>,
    /// Only the pairs of this genome.
    pub genome: Option<String>,
}

impl Query for PairsQuery {
    const NAME: &'static str = "pairs";
    type Answer = Pairs;
}

/// The pairs that have a value.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pairs {
    /// All genomes, sorted.
    pub names: Vec<String>,
    /// Sorted by their names.
    pub pairs: Vec<Pair>,
}

/// Two genomes and their value.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pair {
    /// Their places among the names.
    pub genomes: [usize; 2],
    /// The count or the percentage.
    pub value: f64,
    /// The percentage of the smaller genome that the value rests on.
    pub aligned: f64,
    /// For SNPs, the further differences that were put down to recombination.
    pub recombined: Option<u32>,
}

/// Asks for single-linkage clusters, by default at the folder's `cluster_snps`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ClustersQuery {
    /// Choices that override the folder's settings.
    pub options: Options,
    /// Link genomes that are at most so many SNPs apart.
    pub snps: Option<u32>,
    /// Or link those with at least this ANI, in percent.
    pub ani: Option<f64>,
}

impl Query for ClustersQuery {
    const NAME: &'static str = "clusters";
    type Answer = Clusters;
}

/// The clusters of the genomes that have DNA.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Clusters {
    /// What the threshold is of.
    pub measure: Measure,
    /// The threshold.
    pub threshold: f64,
    /// Largest first. A genome that is near no other is a cluster by itself.
    pub clusters: Vec<Cluster>,
    /// All that has happened to the clusters of this threshold, oldest first.
    pub changes: Vec<ClusterChange>,
}

/// One cluster.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Cluster {
    /// It keeps this as it grows.
    pub name: String,
    /// Its genomes, sorted.
    pub members: Vec<String>,
    /// The most complete member, of those that seem clean if any does.
    pub representative: String,
}

/// Something that happened to a cluster. One of `joined`, `absorbed` and `split_from` says what.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct ClusterChange {
    /// The generation in which it was seen.
    pub generation: u64,
    /// The cluster.
    pub cluster: String,
    /// A newcomer.
    pub joined: Option<String>,
    /// The member that is nearest to the newcomer.
    pub beside: Option<String>,
    /// The SNPs between them, in clusters by SNPs.
    pub snps: Option<u32>,
    /// A cluster that was merged into this one.
    pub absorbed: Option<String>,
    /// The cluster that this one broke away from.
    pub split_from: Option<String>,
}

impl fmt::Display for ClusterChange {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cluster, joined, beside, snps, absorbed, split_from, .. } = self;
        match (joined.as_ref().zip(beside.as_ref()), absorbed, split_from) {
            (Some((genome, beside)), ..) => {
                let apart = snps.map(|snps| copep_model::words::counted(snps, "SNP") + " from");
                write!(
                    f,
                    "{genome} joined {cluster}, {} {beside}",
                    apart.as_deref().unwrap_or("beside")
                )
            }
            (_, Some(other), _) => write!(f, "{other} merged into {cluster}"),
            (.., Some(other)) => write!(f, "{cluster} split from {other}"),
            _ => write!(f, "{cluster} changed"),
        }
    }
}
