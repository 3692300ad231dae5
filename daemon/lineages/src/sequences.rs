//! A genome's contigs or its proteins, in the one form that sketches and alignments read.

use std::borrow::Cow;
use std::ops::Range;

use copep_model::assembly::Assembly;
use copep_model::{Alphabet, Proteins};

/// Sequences end to end, a byte a letter. A letter beyond the alphabet is not known.
pub struct Sequences<'a> {
    pub(crate) alphabet: Alphabet,
    pub(crate) letters: Cow<'a, [u8]>,
    ends: Cow<'a, [u32]>,
}

impl From<&Assembly<'_>> for Sequences<'_> {
    fn from(assembly: &Assembly<'_>) -> Self {
        let ends = assembly.layout.contigs.iter().map(|contig| contig.end).collect();
        Self { alphabet: Alphabet::Dna, letters: assembly.unpack().into(), ends }
    }
}

impl<'a> From<Proteins<'a>> for Sequences<'a> {
    fn from(proteins: Proteins<'a>) -> Self {
        let (letters, ends) = (proteins.residues.into(), proteins.ends.into());
        Self { alphabet: Alphabet::Protein, letters, ends }
    }
}

impl Sequences<'_> {
    /// The letters of a range, if all are known and lie in one sequence.
    pub(crate) fn known(&self, range: Range<usize>) -> Option<&[u8]> {
        let end = *self.ends.get(self.ends.partition_point(|&end| end as usize <= range.start))?;
        let letters = self.letters[..end as usize].get(range)?;
        letters.iter().all(|&letter| letter < states(self.alphabet)).then_some(letters)
    }

    /// Where each sequence lies among the letters.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        let ends = self.ends.iter().map(|&end| end as usize);
        std::iter::once(0).chain(ends.clone()).zip(ends).map(|(start, end)| start..end)
    }
}

/// The number of letters that are known.
pub(crate) fn states(alphabet: Alphabet) -> u8 {
    alphabet.letters().len() as u8
}

/// The base on the other strand. One that is not known stays so.
pub(crate) fn complement(base: u8) -> u8 {
    if base < 4 { 3 - base } else { base }
}
