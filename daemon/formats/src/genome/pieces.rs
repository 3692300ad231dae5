//! The files of one genome, each parsed as its contents ask.

use copep_model::Alphabet;

use super::flatfile::{self, Record};
use super::{gfa, gff};
use crate::error::{Error, Result};
use crate::sequence::{Sequence, alphabet_of};
use crate::sniff::{Kind, sniff};
use crate::text::Text;
use crate::{fasta, limits};

/// What they hold.
#[derive(Default)]
pub struct Pieces {
    pub proteins: Vec<Sequence>,
    pub dna: Vec<Sequence>,
    pub records: Vec<Record>,
    pub annotation: Option<gff::Annotation>,
    /// The bytes of the files so far.
    bytes: u64,
}

impl Pieces {
    /// Takes in one file, or else says what it is.
    pub fn add(&mut self, text: &mut Text<'_>, promised: bool) -> Result<Option<&'static str>> {
        match sniff(text.peek()?, promised) {
            Kind::Fasta => {
                let records = fasta::read(text, limits::PROTEIN_LENGTH)?;
                match alphabet_of(records.iter().map(|record| &record.letters[..])) {
                    Alphabet::Protein => self.proteins.extend(records),
                    Alphabet::Dna => self.dna.extend(records),
                }
            }
            Kind::FlatFile => self.records.extend(flatfile::read(text)?),
            Kind::Graph => self.dna.extend(gfa::read(text)?),
            Kind::Features => {
                self.dna.extend(self.annotation.get_or_insert_default().read(text)?);
            }
            Kind::Reads => return Err(Error::of_reads(RAW_READS)),
            Kind::Other(what) => return Ok(Some(what)),
        }
        self.bytes += text.bytes_read();
        if self.bytes > limits::GENOME_BYTES {
            return Err(Error::new(
                "the files of this genome are too large together; give its proteins",
            ));
        }
        Ok(None)
    }
}

const RAW_READS: &str =
    "it holds raw reads; assemble them, or put them in the folder as FASTQ or BAM, in no archive";

pub fn raw_reads() -> Error {
    Error::new(RAW_READS)
}
