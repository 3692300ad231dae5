//! A short cut for proteins that are nearly copies of a target.
//!
//! An index of whole proteomes outgrows the cache, and each peptide that it has costs a miss. Laid
//! beside a target's own sequence, a close relative's protein settles most of its peptides without
//! the index, and with the same result.

use copep_model::residue::UNKNOWN;

use super::keys::for_each_key;

/// Marks the last residue of a peptide that the index has for this target and no other.
const OWN: u8 = 0x80;

/// One sequence of a target, with its [`OWN`] peptides marked.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Guide(Vec<u8>);

impl Guide {
    /// `is_own` may deny a key wrongly, but not grant one.
    pub fn new(sequence: &[u8], k: usize, is_own: impl Fn(u32) -> bool) -> Self {
        let mut marked = Vec::from_iter(sequence.iter().map(|&residue| residue.min(UNKNOWN)));
        for_each_key(sequence, k, |at, key, whole| {
            marked[at] |= if whole & is_own(key) { OWN } else { 0 };
        });
        Self(marked)
    }

    /// Marks where the protein's peptides end that are the target's own. The two sequences are laid
    /// together at their starts and at their ends, which allows for one gap.
    pub fn settle(&self, protein: &[u8], k: usize, settled: &mut Vec<bool>) {
        settled.clear();
        settled.resize(protein.len(), false);
        let shorter = protein.len().min(self.0.len());
        let ends = (protein.len() - shorter, self.0.len() - shorter);
        for (ours, theirs) in [(0, 0)].into_iter().chain((ends != (0, 0)).then_some(ends)) {
            let (pairs, mut run) = (protein[ours..].iter().zip(&self.0[theirs..]), 0);
            for ((&residue, &marked), settled) in pairs.zip(&mut settled[ours..]) {
                run = if residue == marked & !OWN { run + 1 } else { 0 };
                *settled |= (run >= k) & (marked >= OWN);
            }
        }
    }
}
