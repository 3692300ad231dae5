//! Which genomes have which genes.

use serde::{Deserialize, Serialize};

use crate::Query;

/// Asks for the families of all proteins, not only the widespread ones that trees are built from.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct PangenomeQuery {
    /// About how alike the members of a family are, from 50 to 100 per cent; 70 if it is left out.
    pub identity: Option<f64>,
}

impl Query for PangenomeQuery {
    const NAME: &'static str = "pangenome";
    type Answer = Pangenome;
}

/// The families of all the proteins of a collection.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Pangenome {
    /// The genomes, in the order of their names.
    pub genomes: Vec<String>,
    /// Those in most genomes first.
    pub families: Vec<GeneGroup>,
}

/// One family of a [`Pangenome`].
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GeneGroup {
    /// `group_N`, by its place in the list.
    pub name: String,
    /// What a header says after its first word; that of its commonest sequence, if that says anything.
    pub annotation: String,
    /// For each protein, in the order of the genomes: its genome's place in their list, the first
    /// word of its header, and its length.
    pub members: Vec<(usize, String, usize)>,
}

impl GeneGroup {
    /// The members of each genome that has any.
    pub fn by_genome(&self) -> impl Iterator<Item = &[(usize, String, usize)]> {
        self.members.chunk_by(|a, b| a.0 == b.0)
    }
}
