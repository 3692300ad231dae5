//! A genome as gapless blocks on a reference.
//!
//! A word that both have starts a block, which is followed as far as it goes. Between close
//! relatives that is thousands of letters, so nearly all of the work is comparing equal bytes. Gaps
//! are not aligned, since the letters beside them are not trusted anyway.

use std::ops::Range;

use super::extend;
use super::index::Index;

/// The score of the least block, which chance does not reach.
const LEAST_SCORE: i32 = 28;
/// Blocks whose diagonals are no further apart than this have an indel between them.
const LONGEST_INDEL: usize = 50;
/// What a block gains over its rivals by going on from the one before it.
const IN_LINE: i32 = 100;
/// How far a block may reach back over those before it. No common repeat is longer.
const REACH_BACK: usize = 10_000;

/// A stretch of a genome that matches the reference without a gap.
#[derive(Clone)]
pub struct Block {
    /// Where it lies among the genome's letters.
    pub own: Range<usize>,
    /// The strand of the reference, and where it starts on that.
    pub strand: usize,
    pub start: usize,
    pub score: i32,
    /// Whether another place in the reference fits it about as well.
    pub is_repeat: bool,
    /// The letters at its start and at its end that another block claims too.
    pub contested: [usize; 2],
}

impl Block {
    fn diagonal(&self) -> usize {
        self.start.wrapping_sub(self.own.start)
    }

    /// Whether only an indel parts it from another.
    fn is_in_line_with(&self, other: &Self) -> bool {
        let shift = self.diagonal().wrapping_sub(other.diagonal()) as isize;
        self.strand == other.strand && shift.unsigned_abs() <= LONGEST_INDEL
    }

    /// Whether it is so much longer than another that its flanks must hold it in its place.
    pub fn is_far_better_than(&self, other: &Self) -> bool {
        self.score / 2 >= other.score
    }

    /// Whether its letters come in the order opposite to their positions.
    pub fn runs_backwards(&self, index: &Index) -> bool {
        index.layout[index.piece(self.start).0].1 != (self.strand == 1)
    }

    /// The positions of some of its own letters.
    pub fn project(&self, index: &Index, own: Range<usize>) -> Range<u32> {
        let (number, piece) = index.piece(self.start);
        let within =
            |at: usize| at.clamp(self.own.start, self.own.end).wrapping_add(self.diagonal());
        let (start, end) = (within(own.start), within(own.end));
        let [start, end] = match self.runs_backwards(index) {
            false => [start - piece.start, end - piece.start],
            true => [piece.end - end, piece.end - start],
        };
        let first = index.layout[number].0;
        (first + start) as u32..(first + end) as u32
    }
}

/// The blocks of the sequence that lies at `range` among a genome's letters, in order.
pub fn blocks(index: &Index, letters: &[u8], range: Range<usize>) -> Vec<Block> {
    let (mut blocks, mut rivals) = (Vec::<Block>::new(), Vec::<Block>::new());
    let length = index.word_length();
    let last = (range.end + 1).saturating_sub(length);
    let mut at = range.start;
    while at < last {
        if index.find(&letters[at..at + length]).next().is_none() {
            at += 1;
            continue;
        }
        // Each copy of a repeat has an indexed word within one stride, unless that word has changed.
        let seeds = at..last.min(at + index.stride + length);
        let within = range.start.max(at.saturating_sub(REACH_BACK))..range.end;
        for seed in seeds.clone() {
            for (strand, there) in index.find(&letters[seed..seed + length]) {
                let diagonal = there.wrapping_sub(seed);
                if !rivals.iter().any(|it| (it.strand, it.diagonal()) == (strand, diagonal)) {
                    rivals.push(grow(index, letters, &within, seed, (strand, there)));
                }
            }
        }
        match choose(&mut rivals, blocks.last()) {
            Some(block) => {
                at = block.own.end;
                append(&mut blocks, block);
            }
            None => at = seeds.end,
        }
    }
    blocks
}

fn grow(
    index: &Index,
    letters: &[u8],
    within: &Range<usize>,
    seed: usize,
    (strand, there): (usize, usize),
) -> Block {
    let (reference, (_, piece)) = (&index.strands[strand], index.piece(there));
    let (before, after) = (&letters[within.start..seed], &letters[seed..within.end]);
    let (back, first) = extend::backwards(index.alphabet, before, &reference[piece.start..there]);
    let (on, second) = extend::forwards(index.alphabet, after, &reference[there..piece.end]);
    // Two whole molecules of one length that agree all but to their ends have no indel there either.
    let is_twin = (before.len(), after.len()) == (there - piece.start, piece.end - there)
        && (before.len() - back).max(after.len() - on) < LEAST_SCORE as usize;
    let (back, on) = if is_twin { (before.len(), after.len()) } else { (back, on) };
    let (own, start, score) = (seed - back..seed + on, there - back, first + second);
    Block { own, strand, start, score, is_repeat: false, contested: [0; 2] }
}

/// Takes the best of the rivals, and drops the rest.
fn choose(rivals: &mut Vec<Block>, before: Option<&Block>) -> Option<Block> {
    let merit = |block: &Block| {
        block.score + IN_LINE * i32::from(before.is_some_and(|it| it.is_in_line_with(block)))
    };
    rivals.sort_by_key(|block| -merit(block));
    let mut ranked = rivals.drain(..).filter(|block| block.score >= LEAST_SCORE);
    let best = ranked.next()?;
    let second = ranked.find(|other| !other.is_in_line_with(&best));
    let is_repeat = second.is_some_and(|second| 10 * merit(&second) >= 9 * merit(&best));
    Some(Block { is_repeat, ..best })
}

/// A block that reaches back over an earlier one replaces it, or contests the letters that both have.
fn append(blocks: &mut Vec<Block>, mut block: Block) {
    while blocks.pop_if(|last| last.own.start >= block.own.start).is_some() {}
    if let Some(last) = blocks.last_mut() {
        let both = last.own.end.saturating_sub(block.own.start);
        let is_indel = last.is_in_line_with(&block);
        let contested = |own: &Block, other: &Block| {
            if is_indel || !own.is_far_better_than(other) { both } else { 0 }
        };
        (last.contested[1], block.contested[0]) =
            (contested(last, &block), contested(&block, last));
    }
    blocks.push(block);
}
