//! Alignments and gene files: FASTA, PHYLIP, NEXUS, Clustal and Stockholm.

mod clustal;
mod nexus;
mod phylip;

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};
use std::path::Path;

use copep_model::{Alignment, Alphabet, Named, Proteome, residue};

use crate::error::{Error, Result};
use crate::sequence::{Sequence, alphabet_of, encode_base};
use crate::sniff::{Kind, sniff};
use crate::text::{self, Text};
use crate::{fasta, file_names, genome, limits, taxon_names};

/// The sequences of one gene, one for each taxon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Gene {
    /// Rows of one length.
    Aligned(Alignment),
    /// FASTA of unequal lengths and without gaps. DNA is taken to be coding, and is translated.
    Unaligned(Proteome),
}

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
        Rows::read(text, true)?.map_err(not_an_alignment)?.into_alignment()
    })
}

/// Reads a file of a folder of genes. One that holds no sequences and is not named as if it did,
/// such as a README, gives `None`.
pub fn read_gene(path: &Path) -> Result<Option<Named<Gene>>> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let promised = file_names::promises_genome(&name) || file_names::promises_alignment(&name);
    text::parse(path, limits::TEXT_BYTES, |text| match Rows::read(text, promised)? {
        Ok(rows) => rows.into_gene().map(Some),
        Err(what) if promised => Err(not_an_alignment(what)),
        Err(_) => Ok(None),
    })
}

/// Reads a gene's sequences as proteins without gaps, whether or not they are of one length.
pub fn read_unaligned(path: &Path) -> Result<Named<Proteome>> {
    text::parse(path, limits::TEXT_BYTES, |text| {
        Rows::read(text, true)?.map_err(not_an_alignment)?.into_unaligned()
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

/// Rows as a file gives them, and what its head says of them.
#[derive(Default)]
struct Rows {
    rows: Vec<Sequence>,
    columns: Option<usize>,
    alphabet: Option<Alphabet>,
}

impl Rows {
    /// The rows of a file, or else what it is.
    fn read(mut text: Text<'_>, promised: bool) -> Result<Result<Self, &'static str>> {
        let head = text.peek()?.trim_start();
        let rows = if nexus::opens(head) {
            nexus::parse(&text.into_string()?)?
        } else if clustal::opens(head) {
            Some(clustal::parse(&text.into_string()?)?)
        } else if phylip::opens(head) {
            Some(phylip::parse(&text.into_string()?)?)
        } else {
            match sniff(head, promised) {
                Kind::Fasta => Some(Self::from_fasta(fasta::read(&mut text, usize::MAX)?)),
                Kind::FlatFile => return Ok(Err("a GenBank or EMBL record")),
                Kind::Reads => return Ok(Err("raw reads")),
                Kind::Other(what) => return Ok(Err(what)),
            }
        };
        Ok(rows.ok_or("a NEXUS file without a matrix"))
    }

    /// A header is a name as a whole, unless each starts with an identifier of its own.
    fn from_fasta(mut rows: Vec<Sequence>) -> Self {
        let identifier = |header: &str| header.find(char::is_whitespace).unwrap_or(header.len());
        let mut seen = HashSet::new();
        if rows.iter().map(|row| &row.header[..identifier(&row.header)]).all(|word| {
            word.contains(|c: char| c.is_ascii_digit() || c == '_' || c == '|') && seen.insert(word)
        }) {
            rows.iter_mut().for_each(|row| row.header.truncate(identifier(&row.header)));
        }
        Self { rows, ..Self::default() }
    }

    fn names(&self) -> Result<Vec<String>> {
        taxon_names::check_distinct(self.rows.iter().map(|row| (row.line, row.header.as_str())))?;
        Ok(self.rows.iter().map(|row| row.header.clone()).collect())
    }

    fn into_alignment(self) -> Result<Named<Alignment>> {
        let names = self.names()?;
        let mut lengths: Vec<usize> = self.rows.iter().map(|row| row.letters.len()).collect();
        lengths.sort_unstable();
        let commonest = lengths.chunk_by(usize::eq).max_by_key(|run| run.len()).map(|run| run[0]);
        let columns = self.columns.or(commonest).unwrap_or(0);
        if let Some(row) = self.rows.iter().find(|row| row.letters.len() != columns) {
            let fault = format!("has {} columns, not {columns}", row.letters.len());
            return Err(row.error(match self.columns {
                Some(_) => format!("{fault}; is the file complete?"),
                None => format!("{fault} like the others; align the sequences first"),
            }));
        }
        if columns == 0 || names.is_empty() {
            return Err(Error::new("the alignment is empty"));
        }
        let letters = || self.rows.iter().map(|row| &row.letters[..]);
        let alphabet = self.alphabet.unwrap_or_else(|| alphabet_of(letters()));
        let state = |&letter: &u8| {
            let code = match alphabet {
                Alphabet::Protein => residue::encode(letter),
                Alphabet::Dna => encode_base(letter),
            };
            if usize::from(code) < alphabet.letters().len() { code } else { Alignment::MISSING }
        };
        let states = letters().flatten().map(state).collect();
        Ok(Named { value: Alignment::new(alphabet, names.len(), states), names })
    }

    fn into_unaligned(self) -> Result<Named<Proteome>> {
        Ok(Named { names: self.names()?, value: genome::proteins_of(self.rows)? })
    }

    fn into_gene(self) -> Result<Named<Gene>> {
        let is_ragged =
            self.rows.windows(2).any(|pair| pair[0].letters.len() != pair[1].letters.len());
        let has_gaps = self.rows.iter().any(|row| row.letters.contains(&b'-'));
        if is_ragged && !has_gaps && self.columns.is_none() {
            let Named { names, value } = self.into_unaligned()?;
            return Ok(Named { names, value: Gene::Unaligned(value) });
        }
        let Named { names, value } = self.into_alignment()?;
        Ok(Named { names, value: Gene::Aligned(value) })
    }
}

/// The lines that are not blank, each with its number.
fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty())
}

/// Replaces `mark`, which means "as in the first row", by what it stands for.
fn resolve_matches(rows: &mut [Sequence], mark: u8) {
    let Some((first, others)) = rows.split_first_mut() else { return };
    for row in others {
        let pairs = row.letters.iter_mut().zip(&first.letters);
        pairs.filter(|(letter, _)| **letter == mark).for_each(|(letter, above)| *letter = *above);
    }
}

/// Rows that grow block by block, found again by their names, in which `_` equals a space.
#[derive(Default)]
struct Blocks {
    rows: Vec<Sequence>,
    positions: HashMap<String, usize>,
}

impl Blocks {
    /// The letters of the row of this name, which starts on `line` if it is new.
    fn row(&mut self, name: String, line: usize) -> &mut Vec<u8> {
        let position = *self.positions.entry(name.replace(' ', "_")).or_insert_with(|| {
            self.rows.push(Sequence::new(&name, line));
            self.rows.len() - 1
        });
        &mut self.rows[position].letters
    }
}
