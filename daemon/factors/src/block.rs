//! One genome's raw peptide counts, in compressed columns.

use std::ops::RangeInclusive;

use copep_model::{Proteins, residue};
use rayon::iter::Either;
use sprs::CsMatViewI;

use crate::packed::unpack;

/// The lengths of peptide that a matrix can have: 20^7 rows fit 32 bits and 20^8 do not.
pub const PEPTIDE_LENGTHS: RangeInclusive<usize> = 3..=7;

/// A peptide as a number in base 20, so that peptides of one length sort alphabetically.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Peptide(pub u32);

impl Peptide {
    /// The number of peptides of length `k`.
    pub fn possible(k: usize) -> usize {
        20usize.pow(k as u32)
    }

    /// Reads exactly `k` standard amino acids, in either case.
    pub fn parse(letters: &str, k: usize) -> Option<Self> {
        let residues: Vec<u8> = letters.bytes().map(residue::encode).collect();
        let code = residue::peptides(&residues, k).next()?;
        (residues.len() == k).then_some(Self(code as u32))
    }

    /// The `k` letters of the peptide.
    pub fn letters(self, k: usize) -> String {
        let digit = |place| (self.0 as usize / Self::possible(place) % 20) as u8;
        (0..k).rev().map(|place| char::from(residue::decode(digit(place)))).collect()
    }
}

/// The arrays behind a [`Block`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counts {
    /// Where each protein's entries start, and where the last one's end.
    pub starts: Vec<u32>,
    /// The peptides of each protein, in ascending order.
    pub peptides: Vec<u32>,
    /// How often each occurs in that protein, up to 65,535.
    pub counts: Vec<u16>,
}

impl Counts {
    /// Counts the overlapping peptides of each protein. `k` is one of [`PEPTIDE_LENGTHS`].
    pub fn of(proteins: Proteins<'_>, k: usize) -> Self {
        assert!(PEPTIDE_LENGTHS.contains(&k), "peptide codes fit 32 bits");
        let most = proteins.residues.len();
        let (mut peptides, mut counts) = (Vec::with_capacity(most), Vec::with_capacity(most));
        let (mut starts, mut codes) = (vec![0], Vec::new());
        for protein in proteins.iter() {
            codes.clear();
            codes.extend(residue::peptides(protein, k).map(|code| code as u32));
            codes.sort_unstable();
            for same in codes.chunk_by(|a, b| a == b) {
                peptides.push(same[0]);
                counts.push(u16::try_from(same.len()).unwrap_or(u16::MAX));
            }
            starts.push(peptides.len() as u32);
        }
        Self { starts, peptides, counts }
    }

    /// Views the counts, which were made with this `k`.
    pub fn block(&self, k: usize) -> Result<Block<'_>, MalformedBlock> {
        Block::new(k, &self.starts, &self.peptides, &self.counts)
    }
}

/// The arrays given for a block do not describe compressed columns.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a block of peptide counts is malformed: {0}")]
pub struct MalformedBlock(String);

/// A genome's columns of the peptide matrix, viewed where they lie.
#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    columns: Columns<'a>,
    possible_peptides: usize,
    entries: usize,
}

#[derive(Clone, Copy, Debug)]
enum Columns<'a> {
    Plain(CsMatViewI<'a, u16, u32>),
    Packed { starts: &'a [u32], steps: &'a [u16] },
}

impl<'a> Block<'a> {
    /// Checks and views the arrays of a [`Counts`].
    pub fn new(
        k: usize,
        starts: &'a [u32],
        peptides: &'a [u32],
        counts: &'a [u16],
    ) -> Result<Self, MalformedBlock> {
        if counts.contains(&0) {
            return Err(MalformedBlock("a count is zero".into()));
        }
        let shape = (Peptide::possible(k), starts.len().saturating_sub(1));
        let view = CsMatViewI::try_new_csc(shape, starts, peptides, counts);
        let view = view.map_err(|(.., cause)| MalformedBlock(cause.to_string()))?;
        Ok(Self { columns: Columns::Plain(view), possible_peptides: shape.0, entries: view.nnz() })
    }

    /// The same for those of [`PackedCounts`](crate::PackedCounts).
    #[doc(hidden)]
    pub fn packed(k: usize, starts: &'a [u32], steps: &'a [u16]) -> Result<Self, MalformedBlock> {
        let (possible_peptides, mut entries) = (Peptide::possible(k), 0);
        let mut is_sound = starts.is_sorted() && starts.last() == Some(&(steps.len() as u32));
        for [start, end] in starts.array_windows().filter(move |_| is_sound) {
            let mut least = 0;
            for (peptide, _) in unpack(&steps[*start as usize..*end as usize]) {
                is_sound &= peptide as usize >= least;
                (least, entries) = (peptide as usize + 1, entries + 1);
            }
            is_sound &= least <= possible_peptides;
        }
        let block = Self { columns: Columns::Packed { starts, steps }, possible_peptides, entries };
        is_sound.then_some(block).ok_or_else(|| MalformedBlock("it is out of order".into()))
    }

    /// The number of columns.
    pub fn proteins(&self) -> usize {
        match self.columns {
            Columns::Plain(view) => view.cols(),
            Columns::Packed { starts, .. } => starts.len() - 1,
        }
    }

    /// The number of non-zeros.
    pub fn entries(&self) -> usize {
        self.entries
    }

    /// One protein's peptides in ascending order, each with its count.
    #[inline]
    pub(crate) fn column(&self, protein: usize) -> impl Iterator<Item = (u32, u16)> {
        match &self.columns {
            Columns::Plain(view) => {
                let column = view.outer_view(protein).expect("the protein is in the block");
                let (peptides, counts) = column.into_raw_storage();
                Either::Left(peptides.iter().copied().zip(counts.iter().copied()))
            }
            Columns::Packed { starts, steps } => Either::Right(unpack(
                &steps[starts[protein] as usize..starts[protein + 1] as usize],
            )),
        }
    }

    /// The number of rows, empty or not.
    pub(crate) fn possible_peptides(&self) -> usize {
        self.possible_peptides
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::proteome;

    #[test]
    fn overlapping_peptides_are_counted_and_unknown_residues_skipped() {
        let counts = Counts::of(proteome(&["CAAAAXAAC", "AC", "YYY"]).proteins(), 3);
        let letters = counts.peptides.iter().map(|&code| Peptide(code).letters(3));
        assert_eq!(letters.collect::<Vec<_>>(), ["AAA", "AAC", "CAA", "YYY"]);
        assert_eq!(counts.counts, [2, 1, 1, 1]);
        assert_eq!(counts.starts, [0, 3, 3, 4]);
    }

    #[test]
    fn only_standard_peptides_of_the_right_length_are_read() {
        assert_eq!(Peptide::parse("yyyyyyy", 7), Some(Peptide(1_279_999_999)));
        for bad in ["AC", "ACDE", "AXC", "AÇ"] {
            assert_eq!(Peptide::parse(bad, 3), None, "{bad}");
        }
    }

    #[test]
    fn packed_columns_are_the_plain_ones() {
        let genome = proteome(&["AAAAAAAAACDEFYYYYYYYYYXCDEFGHIK", "AC", "YWYWYWYWYWYW"]);
        for k in PEPTIDE_LENGTHS {
            let (plain, packed) =
                (Counts::of(genome.proteins(), k), crate::PackedCounts::of(genome.proteins(), k));
            let [plain, packed] = [plain.block(k), Block::packed(k, &packed.starts, &packed.steps)]
                .map(Result::unwrap);
            assert!((0..3).all(|protein| plain.column(protein).eq(packed.column(protein))));
            assert_eq!(plain.entries(), packed.entries());
        }
        assert!(
            Block::packed(3, &[0, 1], &[8000]).is_err() && Block::packed(3, &[0, 2], &[1]).is_err()
        );
    }

    #[test]
    fn unsorted_columns_are_refused() {
        assert!(Block::new(3, &[0, 2], &[5, 4], &[1, 1]).is_err());
    }
}
