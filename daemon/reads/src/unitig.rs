//! Stretches of sequence without a fork.

use crate::chains::{Side, chains, side};
use crate::words::{K, mask, other_strand};

/// Added to the code of a base that has a rival.
pub const DOUBT: u8 = 4;

#[derive(Clone, Default)]
pub struct Unitig {
    pub bases: Vec<u8>,
    /// The summed counts of its words.
    pub sightings: u64,
    pub is_circle: bool,
}

impl Unitig {
    /// Joins counted words.
    pub fn of_words(words: &[(u64, u32)]) -> Vec<Self> {
        let towards = |end: usize| match end % 2 {
            0 => other_strand(words[end / 2].0, K),
            _ => words[end / 2].0,
        };
        let mut unitigs = Vec::new();
        chains(
            words.len(),
            |end| side(towards(end) & mask(K - 1)),
            |entries, is_circle| {
                let first = towards(entries[0] as usize ^ 1);
                let head = (1..K).rev().map(|shift| (first >> (2 * shift)) as u8 & 3);
                let rest = entries.iter().map(|&entry| towards(entry as usize ^ 1) as u8 & 3);
                let sightings =
                    entries.iter().map(|&entry| u64::from(words[entry as usize / 2].1)).sum();
                unitigs.push(Self { bases: head.chain(rest).collect(), sightings, is_circle });
            },
        );
        unitigs
    }

    /// Joins those that no fork parts any longer.
    pub fn join(mut pieces: Vec<Self>) -> Vec<Self> {
        let (sides, mut unitigs) =
            (Vec::from_iter(pieces.iter().flat_map(Self::sides)), Vec::new());
        chains(
            pieces.len(),
            |end| sides[end],
            |entries, is_circle| {
                let oriented = entries.iter().map(|&entry| {
                    let mut piece = std::mem::take(&mut pieces[entry as usize / 2]);
                    if entry % 2 == 1 {
                        piece.turn();
                    }
                    piece
                });
                unitigs
                    .extend(oriented.reduce(Self::followed_by).map(|it| Self { is_circle, ..it }));
            },
        );
        unitigs
    }

    fn followed_by(mut self, next: Self) -> Self {
        let (shared, own) = next.bases.split_at(K - 1);
        let start = self.bases.len() - shared.len();
        self.bases[start..].iter_mut().zip(shared).for_each(|(base, same)| *base |= same);
        self.bases.extend(own);
        self.sightings += next.sightings;
        self
    }

    /// Changes to the other strand.
    pub fn turn(&mut self) {
        self.bases.reverse();
        self.bases.iter_mut().for_each(|base| *base ^= 3);
    }

    /// Where its first end lies, and its last.
    pub fn sides(&self) -> [Side; 2] {
        let word =
            |bases: &[u8]| bases.iter().fold(0, |word, &base| word << 2 | u64::from(base & 3));
        let (first, last) = (word(&self.bases[..K - 1]), word(&self.bases[self.words()..]));
        [side(other_strand(first, K - 1)), side(last)]
    }

    pub fn words(&self) -> usize {
        self.bases.len() + 1 - K
    }

    /// The mean count of its words.
    pub fn depth(&self) -> f64 {
        self.sightings as f64 / self.words() as f64
    }
}
