//! The genomes of a collection.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{GrownItems, Query};

/// Asks for the genomes, in the order of their names.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct GenomesQuery {}

impl Query for GenomesQuery {
    const NAME: &'static str = "genomes";
    type Answer = Vec<GenomeSummary>;
}

impl GrownItems for GenomesQuery {
    type Item = GenomeSummary;
    type More = GenomeMore;
}

/// Asks for the names of the genomes that a request's `include` and `exclude` leave. A daemon that
/// would not heed those refuses this.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ChosenQuery {}

impl Query for ChosenQuery {
    const NAME: &'static str = "chosen";
    type Answer = Vec<String>;
}

/// The further fields of a [`GenomeSummary`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct GenomeMore {
    /// The deepest comparison that it takes part in: `lineage`, `clade` or `collection`.
    pub depth: String,
    /// Whether its DNA is known. Without it, a genome is in no lineage.
    pub has_dna: bool,
    /// The share of the collection's widespread families that it has, from 0 to 1.
    pub completeness: Option<f64>,
    /// The share of its single-copy families that it has twice, or of its DNA that seems foreign.
    pub contamination: Option<f64>,
    /// The organism that its own files name.
    pub organism: Option<String>,
    /// What was found in its reads, if it was given as such.
    pub reads: Option<OfReads>,
}

/// What was found in a sample's raw reads.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct OfReads {
    /// Their number.
    pub count: u64,
    /// The mean number of them over a base.
    pub depth: f64,
    /// The bases that the genome seems to have.
    pub genome_size: u64,
    /// The share of those that were called, from 0 to 1.
    pub share_called: f64,
    /// The places outside repeats where they have two alleles.
    pub mixed_sites: u64,
}

/// One genome.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GenomeSummary {
    /// Its name in every output.
    pub name: String,
    /// Its file, within the folder.
    pub file: String,
    /// The hash of its proteins, or of a large genome's bare DNA.
    pub hash: String,
    /// What the proteins were taken from.
    pub source: String,
    /// The genetic code, where copep translated the genes.
    pub genetic_code: Option<u8>,
    /// The number of proteins.
    pub proteins: u64,
    /// Their summed length.
    pub residues: u64,
    /// The share of the core's columns that it has, from 0 to 1.
    pub core_share: Option<f64>,
    /// What is unusual about it: `duplicate`, `fragment`, `outsider`, `contaminated`; and for reads
    /// `low-depth`, `mixture`, `second-species`.
    pub flags: Vec<String>,
    /// What was noticed on reading it.
    pub warnings: Vec<String>,
    /// Its row of the names table, by column.
    pub metadata: BTreeMap<String, String>,
}
