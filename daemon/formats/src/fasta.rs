//! FASTA.

use std::io::{self, Write};

use copep_model::assembly::Assembly;
use copep_model::{Alphabet, Proteins, residue};

use crate::error::{Error, Result};
use crate::limits;
use crate::sequence::{Sequence, alphabet_of, append_letters};
use crate::text::Text;

/// The text of a header line, if this is one.
pub(crate) fn header(line: &str) -> Option<&str> {
    line.trim_ascii_start().strip_prefix('>').map(str::trim)
}

pub(crate) fn is_comment(line: &str) -> bool {
    matches!(line.trim_ascii_start().as_bytes(), [b';' | b'#', ..] | [b'/', b'/', ..])
}

/// Reads every record, and stops at once at a protein of more than `longest_protein` letters.
/// A title before the first header is passed over.
pub(crate) fn read(text: &mut Text<'_>, longest_protein: usize) -> Result<Vec<Sequence>> {
    let mut records: Vec<Sequence> = Vec::new();
    // One buffer gathers each record's lines, so that a record is allocated once.
    let mut letters = Vec::new();
    let mut total = 0;
    while let Some((number, line)) = text.next_line()? {
        if let Some(header) = header(line) {
            if let Some(last) = records.last_mut() {
                last.letters = letters.clone();
            }
            letters.clear();
            records.push(Sequence::new(header, number));
        } else if is_comment(line) {
            continue;
        } else if let Some(record) = records.last() {
            let before = letters.len();
            append_letters(&mut letters, number, line)?;
            total += letters.len() - before;
            if (before..letters.len()).contains(&longest_protein)
                && alphabet_of([&letters[..]].into_iter()) == Alphabet::Protein
            {
                return Err(record.too_long());
            }
        } else if line.len() >= 50 && line.bytes().all(|byte| byte.is_ascii_alphabetic()) {
            let cause = "a sequence comes before any header; put a line `>name` above it";
            return Err(Error::at(number, cause));
        }
        limits::check_size(number, records.len(), total)?;
    }
    if let Some(last) = records.last_mut() {
        last.letters = letters;
    }
    Ok(records)
}

/// Writes one record, 60 letters to a line.
pub(crate) fn write_record(out: &mut impl Write, header: &str, letters: &[u8]) -> io::Result<()> {
    writeln!(out, ">{}", header.replace(['\n', '\r'], " "))?;
    letters.chunks(60).try_for_each(|line| out.write_all(line).and_then(|()| out.write_all(b"\n")))
}

/// Writes DNA as FASTA, with N for each base that is not known. `out` should be buffered.
pub fn write_assembly(mut out: impl Write, dna: &Assembly<'_>) -> io::Result<()> {
    let letter = |code: u8| Alphabet::Dna.letters().get(usize::from(code)).copied().unwrap_or(b'N');
    let letters = Vec::from_iter(dna.unpack().into_iter().map(letter));
    dna.layout
        .ranges()
        .try_for_each(|(it, range)| write_record(&mut out, &it.name, &letters[range]))
}

/// Writes proteins as FASTA. `out` should be buffered.
pub fn write_fasta(mut out: impl Write, proteins: Proteins<'_>) -> io::Result<()> {
    for (protein, residues) in proteins.iter().enumerate() {
        let letters: Vec<u8> = residues.iter().copied().map(residue::decode).collect();
        write_record(&mut out, proteins.header(protein), &letters)?;
    }
    Ok(())
}
