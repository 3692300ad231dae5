//! Joining pieces of sequence wherever exactly two meet.
//!
//! Pieces overlap by all but one base of a word. An end is twice its piece's number, plus one for
//! the last base's. Sorting the ends by those overlaps brings together all that meet, with no table.

use rayon::prelude::*;

use crate::words::{K, mix, other_strand};

const NONE: u32 = u32::MAX;
/// The ends are sorted in so many parts, to spare memory.
const PARTS: u64 = 4;

/// Where an end lies. Two ends face each other if these differ in the lowest bit alone.
pub type Side = u64;

/// The side of an end whose last bases, read towards it, are these.
#[inline]
pub fn side(outward: u64) -> Side {
    let inward = other_strand(outward, K - 1);
    outward.min(inward) << 1 | u64::from(outward > inward)
}

/// Hands over each chain of so many pieces: the end by which each is entered, and whether it closes.
pub fn chains(
    pieces: usize,
    side_of: impl Fn(usize) -> Side + Sync,
    mut take: impl FnMut(&[u32], bool),
) {
    let mut links = vec![NONE; 2 * pieces];
    for part in 0..PARTS {
        let ends = (0..2 * pieces).into_par_iter().map(|end| (side_of(end), end as u32));
        let mut ends: Vec<_> =
            ends.filter(|&(side, _)| (mix(side >> 1) >> 32) % PARTS == part).collect();
        ends.par_sort_unstable_by_key(|&(side, _)| side);
        for meeting in ends.chunk_by(|a, b| a.0 >> 1 == b.0 >> 1) {
            if let [(first, a), (second, b)] = *meeting
                && first != second
            {
                (links[a as usize], links[b as usize]) = (b, a);
            }
        }
    }
    let (mut is_taken, mut chain) = (vec![false; pieces], Vec::new());
    let free_ends = (0..links.len()).filter(|&end| links[end] == NONE);
    // What the free ends do not lead to lies on circles.
    for first in free_ends.chain(0..links.len()) {
        let mut entry = first as u32;
        while entry != NONE && !std::mem::replace(&mut is_taken[entry as usize / 2], true) {
            chain.push(entry);
            entry = links[entry as usize ^ 1];
        }
        if !chain.is_empty() {
            take(&chain, entry != NONE);
            chain.clear();
        }
    }
}
