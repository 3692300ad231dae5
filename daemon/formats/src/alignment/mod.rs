//! Alignments and gene files: FASTA, PHYLIP, NEXUS, Clustal and Stockholm.

mod clustal;
mod nexus;
mod phylip;
mod rows;

use std::io::{self, Write};
use std::path::Path;

use copep_model::{Alignment, Named, Proteome};
pub use rows::Gene;
use rows::Rows;

use crate::error::{Error, Result};
use crate::sniff::{Kind, sniff};
use crate::text::{self, Text};
use crate::{fasta, file_names, limits};

/// How an alignment is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlignmentFormat {
    /// FASTA.
    Fasta,
    /// Relaxed sequential PHYLIP.
    Phylip,
    /// A NEXUS data block.
    Nexus,
}

/// Reads an alignment, or standard input for `-`. Gaps and ambiguous states become missing.
pub fn read_alignment(path: &Path) -> Result<Named<Alignment>> {
    text::parse(path, limits::TEXT_BYTES, |text| {
        read_rows(text, true)?.map_err(not_an_alignment)?.into_alignment()
    })
}

/// Reads a file of a folder of genes. One that holds no sequences and is not named as if it did,
/// such as a README, gives `None`.
pub fn read_gene(path: &Path) -> Result<Option<Named<Gene>>> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let promised = file_names::promises_genome(&name) || file_names::promises_alignment(&name);
    text::parse(path, limits::TEXT_BYTES, |text| match read_rows(text, promised)? {
        Ok(rows) => rows.into_gene().map(Some),
        Err(what) if promised => Err(not_an_alignment(what)),
        Err(_) => Ok(None),
    })
}

/// Reads a gene's sequences as proteins without gaps, whether or not they are of one length.
pub fn read_unaligned(path: &Path) -> Result<Named<Proteome>> {
    text::parse(path, limits::TEXT_BYTES, |text| {
        read_rows(text, true)?.map_err(not_an_alignment)?.into_unaligned()
    })
}

fn not_an_alignment(what: &str) -> Error {
    Error::new(format!(
        "it is {what}; give an alignment as FASTA, PHYLIP, NEXUS, Clustal or Stockholm"
    ))
}

/// Writes an alignment, with `-` for missing states. `out` should be buffered.
pub fn write_alignment(
    mut out: impl Write,
    names: &[String],
    alignment: &Alignment,
    format: AlignmentFormat,
) -> io::Result<()> {
    let letter = |&state: &u8| alignment.alphabet().letter(state);
    let letters = alignment.rows().map(|row| row.iter().map(letter).collect::<Vec<u8>>());
    let mut rows = names.iter().map(String::as_str).zip(letters);
    match format {
        AlignmentFormat::Fasta => {
            rows.try_for_each(|(name, letters)| fasta::write_record(&mut out, name, &letters))
        }
        AlignmentFormat::Phylip => phylip::write(&mut out, alignment, rows),
        AlignmentFormat::Nexus => nexus::write(&mut out, alignment, rows),
    }
}

/// The rows of a file, or else what it is.
fn read_rows(mut text: Text<'_>, promised: bool) -> Result<Result<Rows, &'static str>> {
    let head = text.peek()?.trim_start();
    let rows = if nexus::opens(head) {
        nexus::parse(&text.into_string()?)?
    } else if clustal::opens(head) {
        Some(clustal::parse(&text.into_string()?)?)
    } else if phylip::opens(head) {
        Some(phylip::parse(&text.into_string()?)?)
    } else {
        match sniff(head, promised) {
            Kind::Fasta => Some(Rows::from_fasta(fasta::read(&mut text, usize::MAX)?)),
            Kind::FlatFile => return Ok(Err("a GenBank or EMBL record")),
            Kind::Features => return Ok(Err("a GFF or GTF annotation")),
            Kind::Graph => return Ok(Err("an assembly graph")),
            Kind::Reads => return Ok(Err("raw reads")),
            Kind::Other(what) => return Ok(Err(what)),
        }
    };
    Ok(rows.ok_or("a NEXUS file without a matrix"))
}
