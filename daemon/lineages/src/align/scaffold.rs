//! The order of a reference's pieces.
//!
//! A tract of recombination is told by how crowded its differences are. If the gap of one draft cut
//! it in two, the smaller part could pass for mutations. So pieces that are neighbours in any donor
//! are laid side by side.

use super::blocks::Block;
use super::index::Index;

/// Pieces are neighbours if no more than this many letters part them in a donor.
const SLACK: usize = 100;

/// Which ends of pieces meet. An end is twice a piece's number, plus one for its last letter's.
pub struct Joins(Vec<Option<usize>>);

impl Joins {
    pub fn new(index: &Index) -> Self {
        Self(vec![None; 2 * index.pieces()])
    }

    /// Learns from the blocks of one contig. The first join of an end stands.
    pub fn add(&mut self, index: &Index, blocks: &[Block]) {
        for [left, right] in blocks.array_windows() {
            let [(from, before), (to, after)] = [left, right].map(|it| index.piece(it.start));
            let between = right.own.start.saturating_sub(left.own.end)
                + (before.end - left.start - left.own.len())
                + (right.start - after.start);
            let (exit, entry) = (2 * from + 1 - left.strand, 2 * to + right.strand);
            if from != to && between <= SLACK && self.0[exit].or(self.0[entry]).is_none() {
                (self.0[exit], self.0[entry]) = (Some(entry), Some(exit));
            }
        }
    }

    /// Each piece in its turn, and whether it lies backwards.
    pub fn order(&self) -> Vec<(usize, bool)> {
        let (mut order, mut is_laid) = (Vec::new(), vec![false; self.0.len() / 2]);
        let free_ends = (0..self.0.len()).filter(|&end| self.0[end].is_none());
        // What the free ends do not lead to lies on circles.
        for first in free_ends.chain(0..self.0.len()) {
            let mut next = Some(first);
            while let Some(entry) = next.filter(|entry| !is_laid[entry / 2]) {
                is_laid[entry / 2] = true;
                order.push((entry / 2, entry % 2 == 1));
                next = self.0[entry ^ 1];
            }
        }
        order
    }
}
