//! A small sample of a genome that tells how alike two genomes are.
//!
//! Words are sampled by hash, and each is kept with the word that follows it. Where two genomes
//! share a word, the next one is the same unless it has changed. So identity is measured on what
//! both have, and a plasmid, a phage or a gap in one of them does not lower it.

use std::borrow::Cow;

use copep_model::Alphabet;

use crate::sequences::{Sequences, complement, states};

/// The words that a large genome keeps.
const WORDS: u64 = 4096;
/// A small genome keeps one word in this many.
const DENSEST: u64 = 16;
/// The low bits of an entry, which hold the hash of the following word.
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

/// The letters of a word, and the bits of a letter.
const fn word_shape(alphabet: Alphabet) -> (usize, usize) {
    match alphabet {
        Alphabet::Dna => (16, 2),
        Alphabet::Protein => (7, 5),
    }
}

#[inline]
fn hash(word: u64) -> u64 {
    (word ^ 0x2545_f491).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Sketch<'_> {
    /// Samples a genome, on both strands if it is DNA.
    pub fn of(genome: &Sequences<'_>) -> Self {
        let (alphabet, (length, bits)) = (genome.alphabet, word_shape(genome.alphabet));
        let strands = if alphabet == Alphabet::Dna { 2 } else { 1 };
        let ceiling = u64::MAX / DENSEST.max(strands * genome.letters.len() as u64 / WORDS);
        let mut entries = Vec::new();
        let mut keep = |pair: Option<&[u8]>, is_reverse: bool| {
            let Some(pair) = pair.filter(|it| it.iter().all(|&it| it < states(alphabet))) else {
                return;
            };
            let letter = |at: usize| match is_reverse {
                true => complement(pair[pair.len() - 1 - at]),
                false => pair[at],
            };
            let [word, follower] = [0, length].map(|from| {
                hash((from..from + length).fold(0, |word, at| word << bits | u64::from(letter(at))))
            });
            entries.push(word >> FOLLOWER_BITS << FOLLOWER_BITS | follower >> (64 - FOLLOWER_BITS));
        };
        for letters in genome.ranges().map(|range| &genome.letters[range]) {
            let mut found = |end: usize, is_reverse: bool| {
                let start = end.checked_sub(if is_reverse { 2 * length } else { length });
                keep(start.and_then(|start| letters.get(start..start + 2 * length)), is_reverse);
            };
            match alphabet {
                Alphabet::Dna => scan_bases(letters, ceiling, &mut found),
                Alphabet::Protein => scan_residues(letters, ceiling, &mut found),
            }
        }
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
        let ceiling = self.ceiling().min(other.ceiling());
        let [ours, theirs] = [self, other].map(|sketch| {
            let entries = &sketch.entries[1..];
            &entries[..entries.partition_point(|&entry| entry <= ceiling)]
        });
        let (mut a, mut b, mut shared, mut unchanged) = (0, 0, 0, 0);
        while let (Some(&x), Some(&y)) = (ours.get(a), theirs.get(b)) {
            shared += usize::from(word(x) == word(y));
            unchanged += usize::from(x == y);
            a += usize::from(word(x) <= word(y));
            b += usize::from(word(y) <= word(x));
        }
        if unchanged == 0 {
            return Likeness::default();
        }
        let survival = unchanged as f64 / shared as f64;
        Likeness {
            shared,
            identity: survival.powf(1.0 / word_shape(self.alphabet).0 as f64),
            overlap: [ours, theirs].map(|all| shared as f64 / survival / all.len() as f64),
        }
    }
}

fn word(entry: u64) -> u64 {
    entry >> FOLLOWER_BITS
}

/// Reports the end of each word that hashes to `ceiling` or less, and whether on the other strand.
fn scan_bases(bases: &[u8], ceiling: u64, found: &mut dyn FnMut(usize, bool)) {
    let (mut forward, mut reverse) = (0u32, 0u32);
    for (at, &base) in bases.iter().enumerate() {
        forward = forward << 2 | u32::from(base & 3);
        reverse = reverse >> 2 | u32::from(!base) << 30;
        for (word, is_reverse) in [(forward, false), (reverse, true)] {
            if hash(word.into()) <= ceiling {
                std::hint::cold_path();
                found(at + 1, is_reverse);
            }
        }
    }
}

fn scan_residues(residues: &[u8], ceiling: u64, found: &mut dyn FnMut(usize, bool)) {
    let (length, bits) = word_shape(Alphabet::Protein);
    let mut recent = 0u64;
    for (at, &residue) in residues.iter().enumerate() {
        recent = recent << bits | u64::from(residue);
        if hash(recent & ((1 << (length * bits)) - 1)) <= ceiling {
            std::hint::cold_path();
            found(at + 1, false);
        }
    }
}
