//! Local alignment of a protein to a profile, in a band, with affine gaps.
//!
//! Cells are 16 bits wide and count from `i16::MIN`, so that saturating arithmetic gives the
//! floor of a local alignment for nothing.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
#[cfg(test)]
mod tests;

use std::ops::Range;

use copep_model::Alignment;

use crate::profile::{LANES, Profile};

/// The cost of a gap's first position, in half bits.
const GAP_FIRST: i16 = 12;
/// The cost of each further position.
const GAP_NEXT: i16 = 1;
/// Only so much of a protein is aligned, which bounds the table. Titin is shorter.
const MOST_RESIDUES: usize = 40_000;
/// A score of zero.
const FLOOR: i16 = i16::MIN;

/// Which residue of a protein lies at each column of a profile.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Path {
    /// The score, in half bits.
    pub score: i32,
    /// Pairs of a column and a position in the protein, in ascending order.
    pub pairs: Vec<(u32, u32)>,
}

impl Path {
    /// The positions of the protein from the first aligned one to the last.
    pub fn span(&self) -> Range<usize> {
        let ends = self.pairs.first().zip(self.pairs.last());
        ends.map_or(0..0, |(first, last)| first.1 as usize..last.1 as usize + 1)
    }

    /// The columns from the first aligned one to the last.
    pub fn columns(&self) -> Range<usize> {
        let ends = self.pairs.first().zip(self.pairs.last());
        ends.map_or(0..0, |(first, last)| first.0 as usize..last.0 as usize + 1)
    }

    /// The score for each aligned column.
    pub fn density(&self) -> f32 {
        self.score as f32 / self.pairs.len().max(1) as f32
    }

    /// How well it scores for its length; the family's own members score about 1.
    pub fn fit(&self, profile: &Profile) -> f32 {
        self.density() / profile.density
    }

    /// Whether it scores more than an unrelated protein's would: half a bit a column, but from 15
    /// to 30 bits in all.
    pub fn is_significant(&self, profile: &Profile) -> bool {
        self.score >= (profile.columns() as i32).clamp(30, 60)
    }

    /// Copies to each aligned column the item at its position: a residue or a codon. Items from
    /// `unknown` up are left out.
    pub fn project(&self, items: &[u8], unknown: u8, columns: &mut [u8]) {
        for &(column, position) in &self.pairs {
            let item = items[position as usize];
            columns[column as usize] = if item < unknown { item } else { Alignment::MISSING };
        }
    }
}

/// The columns that each residue may be aligned to.
#[derive(Clone, Copy, Debug)]
struct Band {
    width: usize,
    /// How far the band's first column lags behind the residue's position.
    lag: usize,
    last_start: usize,
}

impl Band {
    /// Covers every offset at which the shorter sequence lies within the longer, and a margin.
    fn new(residues: usize, columns: usize) -> Self {
        let margin = 24 + residues.min(columns) / 16;
        let padded = columns.next_multiple_of(LANES);
        let width = (residues.abs_diff(columns) + 2 * margin).next_multiple_of(LANES).min(padded);
        Self { width, lag: residues.saturating_sub(columns) + margin, last_start: padded - width }
    }

    /// The first column of a row. Row 0 is the empty prefix; row `i` ends at residue `i - 1`.
    fn start(self, row: usize) -> usize {
        row.saturating_sub(self.lag).min(self.last_start)
    }

    /// The cells of a row, with one of [`FLOOR`] at either end.
    fn stride(self) -> usize {
        self.width + 2
    }
}

/// The operands of one row, all as long as the band is wide.
struct Step<'a> {
    scores: &'a [i8],
    diagonal: &'a [i16],
    above: &'a [i16],
    /// The best score that ends in an inserted residue, updated in place.
    inserted: &'a mut [i16],
    cells: &'a mut [i16],
}

/// Fills one row and returns its highest cell.
fn step_plain(step: Step<'_>) -> i16 {
    let (mut deleted, mut highest) = (FLOOR, FLOOR);
    for (at, cell) in step.cells.iter_mut().enumerate() {
        let opened = step.above[at].saturating_sub(GAP_FIRST);
        step.inserted[at] = step.inserted[at].saturating_sub(GAP_NEXT).max(opened);
        let matched = step.diagonal[at].saturating_add(step.scores[at].into());
        *cell = matched.max(step.inserted[at]).max(deleted);
        deleted = deleted.saturating_sub(GAP_NEXT).max(cell.saturating_sub(GAP_FIRST));
        highest = highest.max(*cell);
    }
    highest
}

/// Aligns proteins, reusing its tables.
#[derive(Default)]
pub(crate) struct Aligner {
    cells: Vec<i16>,
    inserted: Vec<i16>,
}

impl Aligner {
    /// The best local alignment.
    pub fn align(&mut self, profile: &Profile, protein: &[u8]) -> Path {
        let protein = &protein[..protein.len().min(MOST_RESIDUES)];
        if let Some(path) = gapless(profile, protein) {
            return path;
        }
        #[cfg(target_arch = "x86_64")]
        if let Some(path) = avx2::align(self, profile, protein) {
            return path;
        }
        self.align_with(profile, protein, step_plain)
    }

    #[inline(always)]
    fn align_with(
        &mut self,
        profile: &Profile,
        protein: &[u8],
        step: impl Fn(Step<'_>) -> i16,
    ) -> Path {
        let band = Band::new(protein.len(), profile.columns());
        let (width, stride) = (band.width, band.stride());
        self.cells.resize(self.cells.len().max((protein.len() + 1) * stride), FLOOR);
        self.cells[..stride].fill(FLOOR);
        self.inserted.clear();
        self.inserted.resize(band.last_start + width, FLOOR);
        let (mut best, mut best_row) = (FLOOR, 0);
        for (position, &residue) in protein.iter().enumerate() {
            let (start, row) = (band.start(position + 1), position + 1);
            let shift = start - band.start(position);
            let (previous, current) = self.cells[position * stride..].split_at_mut(stride);
            (current[0], current[width + 1]) = (FLOOR, FLOOR);
            let highest = step(Step {
                scores: &profile.scores(residue)[start..][..width],
                diagonal: &previous[shift..][..width],
                above: &previous[shift + 1..][..width],
                inserted: &mut self.inserted[start..][..width],
                cells: &mut current[1..][..width],
            });
            if highest > best {
                (best, best_row) = (highest, row);
            }
        }
        self.trace(profile, protein, band, best_row, best)
    }

    /// Walks back from the best cell. A gap's length is found by search, which spares the inner
    /// loop a second table; a match is preferred, then the shortest gap.
    fn trace(&self, profile: &Profile, protein: &[u8], band: Band, row: usize, best: i16) -> Path {
        let height = |cell: i16| i32::from(cell) - i32::from(FLOOR);
        // Like rows, `end` counts columns from 1.
        let cell = |row: usize, end: usize| match end.checked_sub(band.start(row)) {
            Some(at) if at <= band.width => height(self.cells[row * band.stride() + at]),
            _ => 0,
        };
        let score = height(best);
        let mut pairs = Vec::with_capacity(row.min(profile.columns()));
        let end = (band.start(row)..=profile.columns()).find(|&end| cell(row, end) == score);
        let (mut row, mut end) = (row, end.unwrap_or(0));
        while row > 0 && end > 0 && cell(row, end) > 0 {
            let here = cell(row, end);
            let gain = i32::from(profile.scores(protein[row - 1])[end - 1]);
            let gap = |length: usize| {
                let before =
                    here + i32::from(GAP_FIRST) + (length as i32 - 1) * i32::from(GAP_NEXT);
                if length < end && cell(row, end - length) == before {
                    return Some((row, end - length));
                }
                (length < row && cell(row - length, end) == before).then(|| (row - length, end))
            };
            let matched = cell(row - 1, end - 1) + gain >= here;
            (row, end) = (!matched)
                .then(|| (1..row.max(end)).find_map(gap))
                .flatten()
                .unwrap_or_else(|| {
                    pairs.push((end as u32 - 1, row as u32 - 1));
                    (row - 1, end - 1)
                });
        }
        pairs.reverse();
        Path { score, pairs }
    }
}

/// The alignment without gaps, if the protein has the profile's length and no stretch of it loses
/// as much as a gap would cost. Most proteins of close relatives are settled here.
fn gapless(profile: &Profile, protein: &[u8]) -> Option<Path> {
    if protein.len() != profile.columns() {
        return None;
    }
    let (mut score, mut peak) = (0, 0);
    for (column, &residue) in protein.iter().enumerate() {
        score += i32::from(profile.scores(residue)[column]);
        peak = score.max(peak);
        if peak - score >= i32::from(GAP_FIRST) {
            return None;
        }
    }
    let pairs = (0..protein.len() as u32).map(|at| (at, at));
    (score >= 2 * protein.len() as i32).then(|| Path { score, pairs: pairs.collect() })
}
