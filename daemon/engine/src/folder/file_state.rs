//! What the catalogue remembers of each input file. These layouts are part of the store's format.

use copep_model::{Digest, GenomeId};
use serde::{Deserialize, Serialize};

use super::scan::Stat;

/// What a file held when it was read.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct FileState {
    pub stat: Stat,
    /// The hash of the settings and the code that it was read with.
    pub reading: Digest,
    pub outcome: Outcome,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) enum Outcome {
    Genomes { bytes: Digest, genomes: Vec<Summary> },
    Other(String),
    Rejected(String),
}

/// What is known of a genome without its segment.
#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Summary {
    pub id: GenomeId,
    /// For a genome in a pack, the file that it was read from, which gives it its name.
    pub packed_from: Option<String>,
    pub part: Option<String>,
    pub source: String,
    pub genetic_code: Option<u8>,
    pub proteins: u64,
    pub residues: u64,
    pub warnings: Vec<String>,
}

impl FileState {
    pub fn genomes(&self) -> &[Summary] {
        match &self.outcome {
            Outcome::Genomes { genomes, .. } => genomes,
            _ => &[],
        }
    }
}
