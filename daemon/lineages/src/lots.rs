//! Drawing a lot for every word of a genome, which is most of the work of a sketch.
//!
//! A lot has 16 bits and comes from four bytes, each of which sums up a few letters. No step waits
//! for the one before, so every loop here compiles to vector instructions on any processor.

use copep_model::Alphabet;

/// The words that are drawn together.
const BLOCK: usize = 2048;
/// The letters after a block's last start that its words may need.
const TAIL: usize = 16;

#[inline]
fn lot([a, b, c, d]: [u8; 4]) -> u16 {
    let (first, second) = (u16::from_le_bytes([a, b]), u16::from_le_bytes([c, d]));
    first.wrapping_mul(0x9e37).wrapping_add(0x79b9) ^ second.wrapping_mul(0x85eb).rotate_left(7)
}

/// Reports the start, whether it is read on the other strand, and the lot of each word whose lot is
/// at most `highest`. A word that runs off the end, or has unknown letters, may be reported too.
pub fn scan(
    alphabet: Alphabet,
    letters: &[u8],
    highest: u16,
    mut found: impl FnMut(usize, bool, u16),
) {
    let (mut block, mut bytes) = ([0; BLOCK + TAIL], [0; BLOCK + TAIL]);
    for start in (0..letters.len()).step_by(BLOCK) {
        let part = &letters[start..letters.len().min(start + block.len())];
        block[..part.len()].copy_from_slice(part);
        let mut draw = |bytes: &[u8; BLOCK + TAIL], offsets: [usize; 4], is_reverse: bool| {
            let [a, b, c, d] = offsets.map(|offset| &bytes[offset..offset + BLOCK]);
            let lot = |at: usize| lot([a[at], b[at], c[at], d[at]]);
            let mut is_drawn = [0; BLOCK];
            (0..BLOCK).for_each(|at| is_drawn[at] = u8::from(lot(at) <= highest));
            for at in memchr::memchr_iter(1, &is_drawn) {
                found(start + at, is_reverse, lot(at));
            }
        };
        if alphabet == Alphabet::Protein {
            sum_up(&block, &mut bytes, |[a, b, ..]| a.wrapping_mul(21).wrapping_add(b));
            draw(&bytes, [0, 2, 4, 5], false);
        } else {
            let pack = |[a, b, c, d]: [u8; 4]| a << 6 | (b & 3) << 4 | (c & 3) << 2 | d & 3;
            sum_up(&block, &mut bytes, pack);
            draw(&bytes, [0, 4, 8, 12], false);
            sum_up(&block, &mut bytes, |[a, b, c, d]| !pack([d, c, b, a]));
            draw(&bytes, [12, 8, 4, 0], true);
        }
    }
}

/// Makes a byte of the four letters from each position.
#[inline]
fn sum_up(block: &[u8; BLOCK + TAIL], bytes: &mut [u8; BLOCK + TAIL], sum: impl Fn([u8; 4]) -> u8) {
    for at in 0..block.len() - 3 {
        bytes[at] = sum([block[at], block[at + 1], block[at + 2], block[at + 3]]);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn a_word_draws_the_same_lot_wherever_it_lies_and_on_either_strand() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let bases = Vec::from_iter((0..9000).map(|_| random.random_range(0..4)));
        let drawn = |bases: &[u8]| {
            let mut drawn = BTreeSet::new();
            scan(Alphabet::Dna, bases, u16::MAX / 10, |start, is_reverse, lot| {
                drawn.extend((start + 16 <= bases.len()).then_some((start, is_reverse, lot)));
            });
            drawn
        };
        let other_strand = drawn(&Vec::from_iter(bases.iter().rev().map(|base| 3 - base)));
        let mirrored = other_strand
            .iter()
            .map(|&(start, is_reverse, lot)| (9000 - 16 - start, !is_reverse, lot));
        assert_eq!(drawn(&bases), mirrored.collect());
        assert!((1650..1950).contains(&other_strand.len()), "a tenth of both strands");
    }
}
