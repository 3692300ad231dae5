//! What the catalogue remembers of each input file. These layouts are part of the store's format.

use copep_model::assembly::Assembly;
use copep_model::{Digest, GenomeId, Proteins};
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
    /// The path that gives it its name, if not its file: a sample's folder, or for a genome in a
    /// pack the file that it was read from.
    pub named_as: Option<String>,
    pub part: Option<String>,
    pub source: String,
    pub genetic_code: Option<u8>,
    pub proteins: u64,
    pub residues: u64,
    pub warnings: Vec<String>,
}

impl Summary {
    /// Counts the proteins, or else estimates those that are yet to be found in the DNA.
    pub fn measure(&mut self, proteins: Proteins<'_>, dna: Option<&Assembly<'_>>) {
        (self.proteins, self.residues) = match dna.map(|dna| dna.layout.known_bases() as u64) {
            Some(bases) if proteins.is_empty() => (bases / 1000, 3 * bases / 10),
            _ => (proteins.len() as u64, proteins.residues.len() as u64),
        };
    }
}

impl FileState {
    pub fn genomes(&self) -> &[Summary] {
        match &self.outcome {
            Outcome::Genomes { genomes, .. } => genomes,
            _ => &[],
        }
    }
}
