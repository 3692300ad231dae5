//! The rows of an alignment as any format gives them, and what becomes of them.

use std::collections::{HashMap, HashSet};

use copep_model::{Alignment, Alphabet, Named, Proteome, residue};

use crate::error::{Error, Result};
use crate::sequence::{Sequence, alphabet_of, encode_base};
use crate::{genome, taxon_names};

/// The sequences of one gene, one for each taxon.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Gene {
    /// Rows of one length.
    Aligned(Alignment),
    /// FASTA of unequal lengths and without gaps. DNA is taken to be coding, and is translated.
    Unaligned(Proteome),
}

/// Rows as a file gives them, and what its head says of them.
#[derive(Default)]
pub struct Rows {
    pub rows: Vec<Sequence>,
    pub columns: Option<usize>,
    pub alphabet: Option<Alphabet>,
}

impl Rows {
    /// A header is a name as a whole, unless each starts with an identifier of its own.
    pub fn from_fasta(mut rows: Vec<Sequence>) -> Self {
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

    /// The length that all rows must have.
    pub fn width(&self) -> Result<usize> {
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
        Ok(columns)
    }

    pub fn into_alignment(self) -> Result<Named<Alignment>> {
        let (names, columns) = (self.names()?, self.width()?);
        if columns == 0 || names.is_empty() {
            return Err(Error::new("the alignment is empty"));
        }
        let letters = || self.rows.iter().map(|row| &row.letters[..]);
        let alphabet = self.alphabet.unwrap_or_else(|| guess_alphabet(letters()));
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

    pub fn into_unaligned(self) -> Result<Named<Proteome>> {
        Ok(Named { names: self.names()?, value: genome::proteins_of(self.rows)? })
    }

    pub fn into_gene(self) -> Result<Named<Gene>> {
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

/// SNPs of diploids are rich in the codes for two bases, which are also residues. But a protein of
/// any length has letters that are no such code.
fn guess_alphabet<'a>(rows: impl Iterator<Item = &'a [u8]> + Clone) -> Alphabet {
    const ENOUGH_COLUMNS: usize = 40;
    let count = |among: &[u8]| {
        rows.clone().flatten().filter(|letter| among.contains(&letter.to_ascii_uppercase())).count()
    };
    let are_snps = || {
        rows.clone().all(|row| row.len() >= ENOUGH_COLUMNS)
            && count(b"EFIJLOPQZ") == 0
            && count(b"ACGTU") > count(b"RYSWKMBDHV")
    };
    match alphabet_of(rows.clone()) {
        Alphabet::Protein if are_snps() => Alphabet::Dna,
        alphabet => alphabet,
    }
}

/// The lines that are not blank, each with its number.
pub fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty())
}

/// Replaces `mark`, which means "as in the first row", by what it stands for.
pub fn resolve_matches(rows: &mut [Sequence], mark: u8) {
    let Some((first, others)) = rows.split_first_mut() else { return };
    for row in others {
        let pairs = row.letters.iter_mut().zip(&first.letters);
        pairs.filter(|(letter, _)| **letter == mark).for_each(|(letter, above)| *letter = *above);
    }
}

/// Rows that grow block by block, found again by their names, in which `_` equals a space.
#[derive(Default)]
pub struct Blocks {
    pub rows: Vec<Sequence>,
    positions: HashMap<String, usize>,
}

impl Blocks {
    /// The letters of the row of this name, which starts on `line` if it is new.
    pub fn row(&mut self, name: String, line: usize) -> &mut Vec<u8> {
        let position = *self.positions.entry(name.replace(' ', "_")).or_insert_with(|| {
            self.rows.push(Sequence::new(&name, line));
            self.rows.len() - 1
        });
        &mut self.rows[position].letters
    }
}
