//! A family's scores for each residue at each column.

use std::sync::LazyLock;

use copep_model::Alignment;
use copep_model::residue::UNKNOWN;
use serde::{Deserialize, Serialize};

use crate::blosum::{BACKGROUND, SCORES};

/// The cells of one vector. Bands and profiles are padded to a multiple of it.
pub(crate) const LANES: usize = 16;

/// The weight of BLOSUM62's expectation against that of a column's own residues.
const PSEUDOCOUNTS: f32 = 5.0;

/// The odds of each residue, given that a column holds another.
static ODDS: LazyLock<[[f32; 20]; 20]> =
    LazyLock::new(|| SCORES.map(|row| row.map(|score| (f32::from(score) / 2.0).exp2())));

/// Log-odds scores in half bits, one padded run of columns for each residue code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Profile {
    columns: usize,
    /// The mean score of a residue of the alignment that the profile was made from.
    pub density: f32,
    scores: Vec<i8>,
}

impl Profile {
    /// The profile of aligned rows.
    pub fn new(alignment: &Alignment) -> Self {
        let columns = alignment.columns();
        let stride = columns.next_multiple_of(LANES);
        let mut scores = vec![i8::MIN; stride * (usize::from(UNKNOWN) + 1)];
        let (mut total, mut residues) = (0, 0);
        for (column, counts) in residue_counts(alignment).iter().enumerate() {
            scores[usize::from(UNKNOWN) * stride + column] = -1;
            for (residue, score) in column_scores(counts).into_iter().enumerate() {
                scores[residue * stride + column] = score;
                total += i64::from(score) * i64::from(counts[residue]);
                residues += u64::from(counts[residue]);
            }
        }
        Self { columns, density: total.max(1) as f32 / residues.max(1) as f32, scores }
    }

    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The scores of one residue along the columns and their padding.
    #[inline]
    pub fn scores(&self, residue: u8) -> &[i8] {
        let stride = self.columns.next_multiple_of(LANES);
        &self.scores[usize::from(residue.min(UNKNOWN)) * stride..][..stride]
    }
}

/// How often each residue occurs in each column.
pub(crate) fn residue_counts(alignment: &Alignment) -> Vec<[u32; 20]> {
    let mut counts = vec![[0; 20]; alignment.columns()];
    for row in alignment.rows() {
        for (counts, &state) in counts.iter_mut().zip(row) {
            if let Some(count) = counts.get_mut(usize::from(state)) {
                *count += 1;
            }
        }
    }
    counts
}

/// Mixes a column's frequencies with what BLOSUM62 expects of them. The column weighs one less
/// than its number of different residues, so copies of one sequence count as that sequence.
fn column_scores(counts: &[u32; 20]) -> [i8; 20] {
    let seen = || (0..20).filter(|&residue| counts[residue] > 0);
    let weight = match seen().count() {
        0 => return [0; 20],
        1 => return SCORES[seen().sum::<usize>()],
        kinds => (kinds - 1) as f32,
    };
    let total = counts.iter().sum::<u32>() as f32;
    let mut odds = [0.0; 20];
    for residue in seen() {
        let share = counts[residue] as f32 / total / (weight + PSEUDOCOUNTS);
        for (odds, expected) in odds.iter_mut().zip(ODDS[residue]) {
            *odds += share * PSEUDOCOUNTS * expected;
        }
        odds[residue] += share * weight / BACKGROUND[residue];
    }
    // The exponent of 2·odds⁴, halved, is 2·log2(odds) rounded.
    odds.map(|odds| {
        (((2.0 * (odds * odds) * (odds * odds)).to_bits() >> 23) as i32 - 127).div_euclid(2) as i8
    })
}
