//! The letters of a reference, and where its words are.

use std::ops::Range;

use copep_model::Alphabet;

use crate::sequences::{complement, states};

/// Stands for every unknown letter of a reference, so that it equals no letter of a genome.
const UNKNOWN: u8 = u8::MAX;
/// A large reference has one word in this many indexed, and a small one all.
const WIDEST_STRIDE: usize = 16;
/// The most places of one word that are looked at.
const MOST_PLACES: usize = 32;
const NONE: u32 = u32::MAX;

/// Pieces of sequence end to end, with a chained hash table of their words.
pub struct Index {
    pub alphabet: Alphabet,
    /// The letters and, for DNA, each piece's other strand in that piece's place.
    pub strands: [Vec<u8>; 2],
    /// Where each piece ends.
    ends: Vec<u32>,
    /// The position that each piece starts at once they are laid out, and whether it lies backwards.
    pub layout: Vec<(usize, bool)>,
    pub stride: usize,
    /// The latest entry of each hash. An entry is twice a position's number, plus its strand.
    heads: Vec<u32>,
    /// The entry before each with the same hash.
    earlier: Vec<u32>,
}

impl Index {
    /// An empty index for about this many letters.
    pub fn new(alphabet: Alphabet, letters: usize) -> Self {
        let stride = (letters >> 17).clamp(1, WIDEST_STRIDE);
        let heads = vec![NONE; (2 * letters / stride).max(1 << 10).next_power_of_two()];
        let strands = [(); 2].map(|()| Vec::with_capacity(letters + letters / 8));
        Self {
            alphabet,
            strands,
            ends: Vec::new(),
            layout: Vec::new(),
            stride,
            heads,
            earlier: Vec::new(),
        }
    }

    /// The letters of a word.
    pub fn word_length(&self) -> usize {
        if self.alphabet == Alphabet::Dna { 16 } else { 8 }
    }

    #[inline]
    fn slot(&self, word: &[u8]) -> usize {
        let half = |half: Option<&[u8; 8]>| half.map_or(0, |&half| u64::from_le_bytes(half));
        let folded = half(word.first_chunk()) << 3 ^ half(word.last_chunk());
        let mixed = (folded ^ folded >> 27).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        (mixed >> (64 - self.heads.len().ilog2())) as usize
    }

    /// Appends a piece.
    pub fn push(&mut self, letters: &[u8]) {
        let (start, known) = (self.strands[0].len(), states(self.alphabet));
        let [forward, reverse] = &mut self.strands;
        forward.extend(letters.iter().map(|&letter| if letter < known { letter } else { UNKNOWN }));
        let strands = if self.alphabet == Alphabet::Dna { 2 } else { 1 };
        if strands == 2 {
            reverse.extend(forward[start..].iter().rev().map(|&base| complement(base)));
        }
        let end = forward.len();
        self.ends.push(end as u32);
        self.earlier.resize(2 * end.div_ceil(self.stride), NONE);
        let starts =
            start.next_multiple_of(self.stride)..(end + 1).saturating_sub(self.word_length());
        for strand in 0..strands {
            let numbers = start.div_ceil(self.stride)..;
            for (number, at) in numbers.zip(starts.clone().step_by(self.stride)) {
                let slot = self.slot(&self.strands[strand][at..at + self.word_length()]);
                let entry = 2 * number + strand;
                self.earlier[entry] = std::mem::replace(&mut self.heads[slot], entry as u32);
            }
        }
    }

    /// The strand and the position of each indexed copy of a word.
    #[inline]
    pub fn find(&self, word: &[u8]) -> impl Iterator<Item = (usize, usize)> {
        let entry = |entry: u32| (entry != NONE).then_some(entry as usize);
        std::iter::successors(entry(self.heads[self.slot(word)]), move |&at| {
            entry(self.earlier[at])
        })
        .take(MOST_PLACES)
        .map(|entry| (entry % 2, entry / 2 * self.stride))
        .filter(move |&(strand, at)| self.strands[strand][at..].starts_with(word))
    }

    pub fn pieces(&self) -> usize {
        self.ends.len()
    }

    /// Where a piece lies on the strands.
    pub fn range(&self, piece: usize) -> Range<usize> {
        let start = piece.checked_sub(1).map_or(0, |before| self.ends[before]);
        start as usize..self.ends[piece] as usize
    }

    /// The number of the piece that holds a letter of the strands, and where it lies.
    pub fn piece(&self, letter: usize) -> (usize, Range<usize>) {
        let piece = self.ends.partition_point(|&end| end as usize <= letter);
        (piece, self.range(piece))
    }
}
