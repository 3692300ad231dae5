//! What explains a `qr` or `svd` tree: motifs, dimensions, gene trees, and the matrix itself.
//!
//! A query whose options name no method uses the folder's if that is `qr`, and else `svd`.
//! Dimensions are counted from 1. A protein is named `GENOME|ID`, where `ID` is the first word of
//! its header; a query may leave out the genome if no other has that `ID`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use copep_model::Options;
use serde::{Deserialize, Serialize};

use crate::Query;

/// A peptide, a string of peptides, a protein or a genome, with its weight or cosine.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Weighted {
    /// Its letters or its name.
    pub name: String,
    /// Its weight or cosine.
    pub weight: f64,
}

/// Asks what the dimensions stand for.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct MotifsQuery {
    /// Choices that override the folder's settings. Without `dims`, every dimension is listed.
    pub options: Options,
    /// Lists just the dimensions along which this protein reaches farthest.
    pub protein: Option<String>,
    /// The length of each list; 20 by default.
    pub top: Option<usize>,
}

impl Query for MotifsQuery {
    const NAME: &'static str = "motifs";
    type Answer = Motifs;
}

/// The motifs of some dimensions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Motifs {
    /// One for each dimension.
    pub motifs: Vec<Motif>,
    /// What was used, defaults included.
    pub settings: BTreeMap<String, String>,
}

/// One dimension, as a unit vector over peptides. Each list starts with its heaviest.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Motif {
    /// The dimension.
    pub dimension: usize,
    /// Its singular value, or for `qr` its diagonal entry of R.
    pub strength: f64,
    /// How far the protein that was asked about reaches along it.
    pub protein_weight: Option<f64>,
    /// Its heaviest peptides, joined where they overlap.
    pub strings: Vec<Weighted>,
    /// Its heaviest peptides.
    pub peptides: Vec<Weighted>,
    /// The proteins that carry it.
    pub proteins: Vec<Weighted>,
    /// The genomes that carry it.
    pub genomes: Vec<Weighted>,
}

/// What [`AlikeQuery`] compares with the others of its kind.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Subject {
    /// The letters of a peptide.
    Peptide(String),
    /// The name of a protein.
    Protein(String),
}

/// Asks for the peptides or proteins whose vectors are most like one's.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct AlikeQuery {
    /// Choices that override the folder's settings. Vectors end at the top of `dims`.
    #[serde(default)]
    pub options: Options,
    /// The one to compare with.
    pub to: Subject,
    /// How many to list; 20 by default.
    #[serde(default)]
    pub top: Option<usize>,
}

impl Query for AlikeQuery {
    const NAME: &'static str = "alike";
    /// Each with its cosine, the most alike first.
    type Answer = Vec<Weighted>;
}

/// Where the family of each protein comes from.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Labels {
    /// The families that `core` finds.
    #[default]
    Families,
    /// The gene names in the headers.
    Headers,
    /// A table of proteins and their families, by its absolute path.
    Table(PathBuf),
}

/// Asks how the trees change from one dimension to the next.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct DimensionsQuery {
    /// Choices that override the folder's settings.
    pub options: Options,
    /// The families whose runs are counted.
    pub labels: Labels,
}

impl Query for DimensionsQuery {
    const NAME: &'static str = "dimensions";
    type Answer = Dimensions;
}

/// A survey of the dimensions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dimensions {
    /// The dimensions in ascending order.
    pub dimensions: Vec<Dimension>,
    /// The number of families in the gene trees, which is the fewest runs there can be.
    pub families: usize,
    /// The first and last of the dimensions that keep families together best.
    pub well: Option<(usize, usize)>,
    /// What was used, defaults included.
    pub settings: BTreeMap<String, String>,
    /// What there is to say about the survey.
    pub notes: Vec<String>,
}

/// The trees from the first so many dimensions.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Dimension {
    /// The number of dimensions.
    pub dimension: usize,
    /// The share of the matrix's Frobenius norm that they hold.
    pub share: f64,
    /// The unbroken runs of one family along the gene tree's leaves.
    pub runs: Option<usize>,
    /// The Robinson-Foulds distance from the species tree to that of the next row.
    pub to_next: Option<usize>,
    /// The Robinson-Foulds distance from the species tree to the consensus.
    pub to_consensus: usize,
}

/// Asks for the tree of the proteins themselves.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct GeneTreeQuery {
    /// Choices that override the folder's settings. Vectors end at the top of `dims`.
    pub options: Options,
    /// Only the proteins of these genomes, if any are named.
    pub genomes: Vec<String>,
    /// Only the proteins of this family.
    pub family: Option<String>,
    /// The families, for `family` and for counting runs.
    pub labels: Option<Labels>,
}

impl Query for GeneTreeQuery {
    const NAME: &'static str = "gene_tree";
    type Answer = GeneTree;
}

/// A tree of proteins.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct GeneTree {
    /// The tree.
    pub newick: String,
    /// The number of leaves.
    pub proteins: usize,
    /// The unbroken runs of one family along the leaves, if labels were asked for.
    pub runs: Option<usize>,
    /// What was used, defaults included.
    pub settings: BTreeMap<String, String>,
    /// What there is to say about the tree.
    pub notes: Vec<String>,
}

/// Asks for files to be written.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ExportQuery {
    /// Choices that override the folder's settings.
    #[serde(default)]
    pub options: Options,
    /// `matrix`, `transpose`, `factors`, `two-sided`, `vectors` or `snps`.
    pub what: String,
    /// `mtx` (the default) or `hb` for the first two, and `npy` (the default) or `tsv` for the rest.
    #[serde(default)]
    pub format: Option<String>,
    /// The absolute path of the folder to write into. It is made if it is missing.
    pub folder: PathBuf,
}

impl Query for ExportQuery {
    const NAME: &'static str = "export";
    /// The files that were written.
    type Answer = Vec<PathBuf>;
}
