//! The positions at which the members of a group differ, as planes of bits.

use std::ops::Range;

use copep_model::{Alignment, Alphabet};
use rayon::prelude::*;

use crate::align::Differences;
use crate::sequences::states;
use crate::spans::Spans;

/// The sites in a word of a plane.
pub(crate) const WORD: usize = 64;

/// The variable sites of a group, and each member's letter at them.
#[derive(Clone)]
pub struct Sites {
    alphabet: Alphabet,
    /// Each site's position on the reference, ascending.
    positions: Vec<u32>,
    /// The reference's letter at each.
    defaults: Vec<u8>,
    pub(crate) rows: Vec<Row>,
}

/// One genome's letters: for each word of sites, which are known, and then each bit of the letters.
#[derive(Clone)]
pub(crate) struct Row {
    planes: usize,
    bits: Vec<u64>,
}

impl Row {
    fn new(alphabet: Alphabet, letters: impl ExactSizeIterator<Item = u8>) -> Self {
        let planes = 2 + (states(alphabet) - 1).ilog2() as usize;
        let mut row = Self { planes, bits: vec![0; planes * letters.len().div_ceil(WORD)] };
        for (site, letter) in letters.enumerate().filter(|it| it.1 != Alignment::MISSING) {
            row.set(site, letter);
        }
        row
    }

    fn set(&mut self, site: usize, letter: u8) {
        let code = u64::from(letter) << 1 | 1;
        for (plane, bits) in
            self.bits[site / WORD * self.planes..][..self.planes].iter_mut().enumerate()
        {
            *bits = *bits & !(1 << (site % WORD)) | (code >> plane & 1) << (site % WORD);
        }
    }

    /// The letter at a site, or [`Alignment::MISSING`].
    pub fn get(&self, site: usize) -> u8 {
        let word = self.bits[site / WORD * self.planes..][..self.planes].iter().rev();
        let code = word.fold(0, |code, bits| code << 1 | (bits >> (site % WORD) & 1) as u8);
        if code & 1 == 1 { code >> 1 } else { Alignment::MISSING }
    }

    /// The number of sites that are known.
    pub fn known(&self) -> usize {
        self.words().map(|word| word[0].count_ones() as usize).sum()
    }

    /// Makes these sites unknown.
    pub fn forget(&mut self, sites: Range<usize>) {
        for word in sites.start / WORD..sites.end.div_ceil(WORD) {
            let below =
                |site: usize| !u64::MAX.unbounded_shl(site.saturating_sub(word * WORD) as u32);
            self.bits[word * self.planes] &= below(sites.start) | !below(sites.end);
        }
    }

    /// The planes of each word of sites.
    pub fn words(&self) -> impl Iterator<Item = &[u64]> + Clone {
        self.bits.chunks_exact(self.planes)
    }

    /// For each word, the sites that both rows know, and those of them at which they differ.
    #[inline]
    pub fn compare(&self, other: &Self) -> impl Iterator<Item = (u64, u64)> {
        self.words().zip(other.words()).map(|(a, b)| {
            let differing = a[1..].iter().zip(&b[1..]).fold(0, |any, (a, b)| any | a ^ b);
            (a[0] & b[0], a[0] & b[0] & differing)
        })
    }

    /// The share of the sites known to both at which two rows differ.
    pub fn mismatch(&self, other: &Self) -> Option<f64> {
        let (shared, differing) =
            self.compare(other).fold((0, 0), |(all, some), (known, differing)| {
                (all + known.count_ones(), some + differing.count_ones())
            });
        (shared > 0).then(|| f64::from(differing) / f64::from(shared))
    }
}

/// The numbers of the bits that are set in a list of words.
pub(crate) fn ones(words: impl Iterator<Item = u64>) -> impl Iterator<Item = usize> {
    words.enumerate().flat_map(|(number, word)| {
        let rests = std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)));
        rests
            .take_while(|&rest| rest != 0)
            .map(move |rest| number * WORD + rest.trailing_zeros() as usize)
    })
}

impl Sites {
    /// The sites at which some member, where it is `known`, differs from the reference.
    pub(crate) fn new(alphabet: Alphabet, members: &[Differences], known: &[Spans]) -> Self {
        let mut changed: Vec<(u32, u8)> = (members.par_iter().zip(known))
            .flat_map_iter(|(member, known)| {
                let changes = member.changes.iter().filter(|change| known.contains(change.0));
                changes.map(|&(position, [_, default])| (position, default))
            })
            .collect();
        changed.par_sort_unstable();
        changed.dedup();
        let (positions, defaults) = changed.into_iter().unzip();
        let mut sites = Self { alphabet, positions, defaults, rows: Vec::new() };
        let blank = sites.reference_row();
        let rows =
            members.par_iter().zip(known).map(|(it, known)| sites.fill(blank.clone(), it, known));
        sites.rows = rows.collect();
        sites
    }

    fn reference_row(&self) -> Row {
        Row::new(self.alphabet, self.defaults.iter().copied())
    }

    fn fill(&self, mut row: Row, genome: &Differences, known: &Spans) -> Row {
        for &(position, [letter, _]) in &genome.changes {
            if let Ok(site) = self.positions.binary_search(&position) {
                row.set(site, letter);
            }
        }
        for gap in Spans::from(0..u32::MAX).without(known).iter() {
            row.forget(self.within(gap));
        }
        row
    }

    /// How far a genome from outside the group is from each member at these sites, as their number.
    pub fn distances_from(&self, outsider: &Differences) -> Option<Vec<f64>> {
        let outsider = self.fill(self.reference_row(), outsider, &outsider.trusted());
        let distance = |row: &Row| Some(row.mismatch(&outsider)? * self.positions.len() as f64);
        self.rows.iter().map(distance).collect()
    }

    /// Each site's position on the reference, ascending.
    pub fn positions(&self) -> &[u32] {
        &self.positions
    }

    /// The sites within a range of positions.
    pub(crate) fn within(&self, range: Range<u32>) -> Range<usize> {
        let before = |end: u32| self.positions.partition_point(|&position| position < end);
        before(range.start)..before(range.end)
    }

    /// These sites alone. One may be taken twice.
    pub(crate) fn select(&self, sites: &[usize]) -> Self {
        let row = |row: &Row| Row::new(self.alphabet, sites.iter().map(|&site| row.get(site)));
        Self {
            alphabet: self.alphabet,
            positions: sites.iter().map(|&site| self.positions[site]).collect(),
            defaults: sites.iter().map(|&site| self.defaults[site]).collect(),
            rows: self.rows.par_iter().map(row).collect(),
        }
    }

    /// These members alone, at the sites where they differ.
    pub(crate) fn of_members(&self, members: &[usize]) -> Self {
        let rows = members.iter().map(|&member| self.rows[member].clone()).collect();
        Self {
            alphabet: self.alphabet,
            positions: self.positions.clone(),
            defaults: self.defaults.clone(),
            rows,
        }
        .varying()
    }

    /// For each word, the sites at which two members are known to differ.
    fn varying_words(&self) -> impl Iterator<Item = u64> {
        let planes = self.rows[0].planes;
        (0..self.positions.len().div_ceil(WORD)).map(move |word| {
            let words = self.rows.iter().map(|row| &row.bits[word * planes..][..planes]);
            let mixed = |plane: usize| {
                let seen = |(set, clear), bits: &[u64]| {
                    (set | bits[0] & bits[plane], clear | bits[0] & !bits[plane])
                };
                let (set, clear): (u64, u64) = words.clone().fold((0, 0), seen);
                set & clear
            };
            (1..planes).fold(0, |any, plane| any | mixed(plane))
        })
    }

    /// The number of those sites.
    pub fn count_varying(&self) -> usize {
        ones(self.varying_words()).count()
    }

    /// Those sites alone.
    pub fn varying(&self) -> Self {
        self.select(&Vec::from_iter(ones(self.varying_words())))
    }

    /// A row for each member and a column for each site.
    pub fn alignment(&self) -> Alignment {
        let letters =
            self.rows.iter().flat_map(|row| (0..self.positions.len()).map(|site| row.get(site)));
        Alignment::new(self.alphabet, self.rows.len(), letters.collect())
    }
}
