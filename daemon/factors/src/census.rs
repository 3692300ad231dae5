//! How many proteins hold each peptide once, twice and so on.
//!
//! Every weight and row norm follows from these whole numbers, and they add up over genomes, so
//! a census that has been updated is the very census of a fresh run.

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;

use crate::Block;

/// The number of proteins that hold one peptide exactly `count` times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Tally {
    pub(crate) peptide: u32,
    pub(crate) count: u32,
    pub(crate) proteins: u32,
}

impl Tally {
    fn key(&self) -> u64 {
        u64::from(self.peptide) << 32 | u64::from(self.count)
    }
}

/// The tallies of a collection.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Census {
    /// The number of proteins, with or without peptides.
    pub proteins: usize,
    /// The tallies that are not zero, by peptide and then by count.
    pub tallies: Vec<Tally>,
}

impl Census {
    /// Tallies these genomes.
    pub fn of(blocks: &[Block<'_>]) -> Self {
        blocks.par_iter().map(Self::of_block).reduce(Self::default, |a, b| a.merge(&b, 1))
    }

    /// The census after some genomes have joined and others, which it counted, have left.
    #[must_use]
    pub fn updated(&self, joined: &[Block<'_>], left: &[Block<'_>]) -> Self {
        self.merge(&Self::of(joined), 1).merge(&Self::of(left), -1)
    }

    fn of_block(block: &Block<'_>) -> Self {
        // Nearly all counts are 1. A table tallies those faster than a sort, unless it stays empty.
        let use_table = block.possible_peptides() <= 8 * block.entries();
        let mut once = vec![0; if use_table { block.possible_peptides() } else { 0 }];
        let mut others = Vec::new();
        for (peptide, count) in (0..block.proteins()).flat_map(|protein| block.column(protein)) {
            match once.get_mut(peptide as usize) {
                Some(proteins) if count == 1 => *proteins += 1,
                _ => others.push(u64::from(peptide) << 32 | u64::from(count)),
            }
        }
        others.sort_unstable();
        let others = others.chunk_by(|a, b| a == b).map(|same| Tally {
            peptide: (same[0] >> 32) as u32,
            count: same[0] as u32,
            proteins: same.len() as u32,
        });
        let once = (0..).zip(once).filter(|&(_, proteins)| proteins > 0);
        let once = once.map(|(peptide, proteins)| Tally { peptide, count: 1, proteins });
        Self { proteins: block.proteins(), tallies: once.collect() }
            .merge(&Self { proteins: 0, tallies: others.collect() }, 1)
    }

    /// `self` plus `sign` times `other`.
    fn merge(&self, other: &Self, sign: i32) -> Self {
        let mut tallies = Vec::with_capacity(self.tallies.len().max(other.tallies.len()));
        let mut ours = self.tallies.iter().copied().peekable();
        for theirs in &other.tallies {
            while let Some(earlier) = ours.next_if(|tally| tally.key() < theirs.key()) {
                tallies.push(earlier);
            }
            let same = ours.next_if(|tally| tally.key() == theirs.key());
            let before = same.map_or(0, |tally| tally.proteins);
            let proteins = before.saturating_add_signed(sign * theirs.proteins as i32);
            if proteins > 0 {
                tallies.push(Tally { proteins, ..*theirs });
            }
        }
        tallies.extend(ours);
        let change = sign as isize * other.proteins as isize;
        Self { proteins: self.proteins.saturating_add_signed(change), tallies }
    }
}
