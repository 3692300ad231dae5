//! Sequences as the letters that a file gives, and how those become residues or bases.

use copep_model::{Alphabet, residue};

use crate::error::{Error, Result, quoted};
use crate::limits;

/// The code of N. A, C, G and T (or U) are 0 to 3; the code of an ambiguous base has one higher bit
/// for each of them that it may be.
pub const ANY_BASE: u8 = 0b1111 << 2;

/// A FASTA record, or a row of an alignment.
#[derive(Clone, Debug, Default)]
pub struct Sequence {
    pub header: String,
    /// The line on which it starts.
    pub line: usize,
    /// Letters in either case, stops and gaps.
    pub letters: Vec<u8>,
}

impl Sequence {
    pub fn new(header: &str, line: usize) -> Self {
        let header = &header[..header.floor_char_boundary(limits::HEADER_BYTES)];
        Self { header: header.into(), line, letters: Vec::new() }
    }

    /// Appends a line if it is sequence and fits within `columns`; otherwise it starts the next row.
    pub fn continue_with(&mut self, line: &str, columns: usize) -> bool {
        let before = self.letters.len();
        let fits = before < columns
            && append_letters(&mut self.letters, 0, line).is_ok()
            && self.letters.len() <= columns;
        if !fits {
            self.letters.truncate(before);
        }
        fits
    }

    /// The first word of its header.
    pub fn name(&self) -> &str {
        self.header.split_whitespace().next().unwrap_or("contig")
    }

    /// An error that names this sequence and its line.
    pub fn error(&self, fault: impl std::fmt::Display) -> Error {
        Error::at(self.line, format!("{} {fault}", quoted(&self.header)))
    }

    /// The refusal of a protein past the limit.
    pub fn too_long(&self) -> Error {
        let limit = limits::PROTEIN_LENGTH;
        let cure = "give each protein its own header";
        self.error(format_args!("is longer than the limit of {limit} residues a protein; {cure}"))
    }
}

/// Appends the letters, stops and gaps of line `number`, without its spaces and numbering.
#[inline]
pub fn append_letters(letters: &mut Vec<u8>, number: usize, line: &str) -> Result<()> {
    // Without an early exit, this compiles to vector instructions.
    if line.bytes().fold(true, |plain, byte| plain & byte.is_ascii_alphabetic()) {
        letters.extend_from_slice(line.as_bytes());
        return Ok(());
    }
    for letter in line.chars() {
        if letter.is_ascii_alphabetic() || "*-.?~".contains(letter) {
            letters.push(letter as u8);
        } else if !letter.is_ascii_digit() && !letter.is_whitespace() {
            let cure = match letter {
                '>' => "start each header on a new line, as joining files may not",
                '\0' => "the file is damaged, so download or copy it again",
                _ => "remove it, or start a comment line with `;`",
            };
            let cause = format!("{letter:?} is neither an amino acid nor a base; {cure}");
            return Err(Error::at(number, cause));
        }
    }
    Ok(())
}

/// Tells DNA from protein.
///
/// E, F, I, L, P and Q are a third of real proteins and no code for a base, so even a few of them
/// mean protein, however rich in A, C, G and T. So does methionine at every start.
pub fn alphabet_of<'a>(sequences: impl Iterator<Item = &'a [u8]>) -> Alphabet {
    const SAMPLE: usize = 20_000;
    let (mut bases, mut ambiguous, mut residues) = (0, 0, 0);
    let mut all_start_with_methionine = true;
    for letters in sequences.filter(|letters| !letters.is_empty()) {
        all_start_with_methionine &= letters[0].eq_ignore_ascii_case(&b'M');
        for letter in letters.iter().take(SAMPLE) {
            match letter.to_ascii_uppercase() {
                b'A' | b'C' | b'G' | b'T' | b'U' | b'N' => bases += 1,
                b'E' | b'F' | b'I' | b'L' | b'P' | b'Q' | b'J' | b'O' | b'Z' => residues += 1,
                b'B'..=b'W' | b'Y' => ambiguous += 1,
                _ => {}
            }
        }
        if bases + ambiguous + residues >= SAMPLE {
            break;
        }
    }
    let is_dna = bases > 1000 * residues && bases > 5 * ambiguous && !all_start_with_methionine;
    if is_dna { Alphabet::Dna } else { Alphabet::Protein }
}

/// Whether a letter holds a place in an alignment and none in the molecule.
fn is_gap(letter: u8) -> bool {
    matches!(letter, b'-' | b'.' | b'~')
}

fn has_gaps(letters: &[u8]) -> bool {
    letters.iter().fold(false, |found, &letter| found | is_gap(letter))
}

fn remove_gaps(letters: &mut Vec<u8>) {
    if has_gaps(letters) {
        letters.retain(|&letter| !is_gap(letter));
    }
}

/// Turns long gaps within DNA into N. In a genome saved from an alignment they stand for bases that
/// were not read, and closing them would shift the frame of a gene.
pub fn mark_unread(letters: &mut [u8]) {
    const LONG_GAP: usize = 20;
    if has_gaps(letters) {
        let mut runs = letters.chunk_by_mut(|&a, &b| is_gap(a) == is_gap(b));
        _ = (runs.next(), runs.next_back());
        runs.filter(|run| is_gap(run[0]) && run.len() >= LONG_GAP).for_each(|run| run.fill(b'N'));
    }
}

/// The residue codes of a protein, without gaps or its closing stop.
pub fn into_residues(mut letters: Vec<u8>) -> Vec<u8> {
    remove_gaps(&mut letters);
    while letters.pop_if(|last| *last == b'*').is_some() {}
    letters.iter_mut().for_each(|letter| *letter = residue::encode(*letter));
    letters
}

/// The code of a base in either case.
#[inline]
pub fn encode_base(letter: u8) -> u8 {
    const CODES: [u8; 256] = {
        const BY_SET: &[u8; 16] = b"NACMGRSVTWYHKDBU";
        let mut codes = [ANY_BASE; 256];
        let mut set = 1u8;
        while set < 16 {
            let letter = BY_SET[set as usize];
            let code = match letter {
                b'U' => 3,
                _ if set.is_power_of_two() => set.trailing_zeros() as u8,
                _ => set << 2,
            };
            codes[letter as usize] = code;
            codes[letter.to_ascii_lowercase() as usize] = code;
            set += 1;
        }
        codes
    };
    CODES[usize::from(letter)]
}

/// The base codes of a stretch of DNA, without gaps.
pub fn into_bases(mut letters: Vec<u8>) -> Vec<u8> {
    remove_gaps(&mut letters);
    // Blocks of plain bases are coded from their bits, which compiles to vector instructions.
    for block in letters.chunks_mut(256) {
        let is_base =
            |upper: u8| (upper == b'A') | (upper == b'C') | (upper == b'G') | (upper == b'T');
        if block.iter().fold(true, |plain, letter| plain & is_base(letter & !0x20)) {
            block.iter_mut().for_each(|letter| *letter = (*letter >> 1 ^ *letter >> 2) & 3);
        } else {
            block.iter_mut().for_each(|letter| *letter = encode_base(*letter));
        }
    }
    letters
}

/// The other strand of base codes, read in its own direction.
pub fn reverse_complement(bases: &[u8]) -> Vec<u8> {
    let complement = |&base: &u8| if base < 4 { 3 - base } else { base.reverse_bits() };
    bases.iter().rev().map(complement).collect()
}

/// The bases that a code may stand for.
pub fn readings(code: u8) -> impl Iterator<Item = u8> + Clone {
    (0..4).filter(move |&base| code == base || code >> 2 >> base & 1 == 1)
}
