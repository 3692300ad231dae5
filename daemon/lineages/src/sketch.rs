//! A small sample of a genome that tells how alike two genomes are.
//!
//! Words are sampled by hash, and each is kept with the word that follows it. Where two genomes
//! share a word, the next one is the same unless it has changed. So identity is measured on what
//! both have, and a plasmid, a phage or a gap in one of them does not lower it.

use std::borrow::Cow;

use copep_model::Alphabet;

use crate::lots;
use crate::sequences::{Sequences, complement};

/// The words that a large genome keeps.
const WORDS: u64 = 4096;
/// A small genome keeps one word in this many.
const DENSEST: u64 = 16;
/// An entry is a word's lot, a hash of the word, and in so many low bits the hash of the following word.
const FOLLOWER_BITS: u32 = 16;

/// A sample of a genome's words.
#[derive(Clone, Debug)]
pub struct Sketch<'a> {
    /// What the words are made of.
    pub alphabet: Alphabet,
    /// The highest hash that was kept, and then each word that occurs once, ascending.
    pub entries: Cow<'a, [u64]>,
}

/// What two sketches say of their genomes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Likeness {
    /// The number of sampled words that both have.
    pub shared: usize,
    /// The share of equal letters in what both have.
    pub identity: f64,
    /// The share of each genome that the other has too, however changed.
    pub overlap: [f64; 2],
}

/// The letters of a word.
const fn word_length(alphabet: Alphabet) -> usize {
    match alphabet {
        Alphabet::Dna => 16,
        Alphabet::Protein => 7,
    }
}

fn hash(letters: impl Iterator<Item = u8>) -> u64 {
    letters.fold(1, |hash: u64, letter| {
        (hash.rotate_left(5) ^ u64::from(letter)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    })
}

impl Sketch<'_> {
    /// Samples a genome, on both strands if it is DNA.
    pub fn of(genome: &Sequences<'_>) -> Self {
        let (alphabet, length) = (genome.alphabet, word_length(genome.alphabet));
        let strands = if alphabet == Alphabet::Dna { 2 } else { 1 };
        let ceiling = u64::MAX / DENSEST.max(strands * genome.letters.len() as u64 / WORDS);
        let mut entries = Vec::new();
        lots::scan(alphabet, &genome.letters, (ceiling >> 48) as u16, |start, is_reverse, lot| {
            let Some(start) = start.checked_sub(if is_reverse { length } else { 0 }) else {
                return;
            };
            let Some(pair) = genome.known(start..start + 2 * length) else { return };
            let letter = |at: usize| {
                if is_reverse { complement(pair[2 * length - 1 - at]) } else { pair[at] }
            };
            let [word, follower] = [0, length].map(|from| hash((from..from + length).map(letter)));
            let entry = u64::from(lot) << 48
                | word >> 32 << FOLLOWER_BITS
                | follower >> (64 - FOLLOWER_BITS);
            entries.extend((entry <= ceiling).then_some(entry));
        });
        entries.sort_unstable();
        let single = entries.chunk_by(|a, b| word(*a) == word(*b)).filter(|same| same.len() == 1);
        let entries = std::iter::once(ceiling).chain(single.map(|same| same[0])).collect();
        Self { alphabet, entries }
    }

    fn ceiling(&self) -> u64 {
        self.entries[0]
    }

    /// The hashes of the words, ascending.
    pub(crate) fn words(&self) -> impl Iterator<Item = u64> {
        self.entries[1..].iter().map(|&entry| word(entry))
    }

    /// About how many known letters the genome has outside its repeats.
    pub fn size(&self) -> f64 {
        let strands = if self.alphabet == Alphabet::Dna { 2.0 } else { 1.0 };
        (self.entries.len() - 1) as f64 * (u64::MAX / self.ceiling()) as f64 / strands
    }

    /// Compares two genomes.
    pub fn likeness(&self, other: &Self) -> Likeness {
        self.likeness_below(other, self.ceiling().min(other.ceiling()))
    }

    /// The same from a sixteenth of the words, which tells strangers apart.
    pub(crate) fn rough_likeness(&self, other: &Self) -> Likeness {
        self.likeness_below(other, self.ceiling().min(other.ceiling()) / 16)
    }

    fn likeness_below(&self, other: &Self, ceiling: u64) -> Likeness {
        let [ours, theirs] = [self, other].map(|sketch| {
            let entries = &sketch.entries[1..];
            &entries[..entries.partition_point(|&entry| entry <= ceiling)]
        });
        let (mut a, mut b, mut shared, mut unchanged) = (0, 0, 0, 0);
        while let (Some(&x), Some(&y)) = (ours.get(a), theirs.get(b)) {
            // Close relatives take this turn nearly always, so the processor runs ahead.
            if x == y {
                (a, b, shared, unchanged) = (a + 1, b + 1, shared + 1, unchanged + 1);
                continue;
            }
            shared += usize::from(word(x) == word(y));
            a += usize::from(word(x) <= word(y));
            b += usize::from(word(y) <= word(x));
        }
        if unchanged == 0 {
            return Likeness::default();
        }
        let survival = unchanged as f64 / shared as f64;
        Likeness {
            shared,
            identity: survival.powf(1.0 / word_length(self.alphabet) as f64),
            overlap: [ours, theirs].map(|all| shared as f64 / survival / all.len() as f64),
        }
    }
}

fn word(entry: u64) -> u64 {
    entry >> FOLLOWER_BITS
}
