//! What a user may choose about reading, and the words for those choices.

use copep_model::spell;

/// How genome files are read.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct ReadOptions {
    /// NCBI's number for the genetic code of DNA that does not state its own. Without one, the
    /// code is chosen from the data.
    pub genetic_code: Option<u8>,
    /// What counts as one genome.
    pub split: Split,
}

/// What counts as one genome.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Split {
    /// A whole file.
    #[default]
    File,
    /// The sequences of one organism.
    Organism,
    /// One DNA record.
    Record,
}

/// What a genome's proteins were read from, the preferred source first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Source {
    /// Protein FASTA.
    Proteins,
    /// The features of GenBank or EMBL records.
    Annotated,
    /// FASTA of coding sequences.
    Coding,
    /// DNA in which we found the genes.
    Dna,
}

spell!(Split { File = "file", Organism = "organism", Record = "record" });
spell!(Source { Proteins = "proteins", Annotated = "annotated", Coding = "coding", Dna = "dna" });
