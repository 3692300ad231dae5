//! Peptides as 32-bit keys.

use copep_model::residue::UNKNOWN;
use serde::{Deserialize, Serialize};

/// Calls `visit` with each position, the key of the peptide that ends there, and whether
/// that is a whole peptide of known residues. Different peptides (`k` ≤ 6) have different keys.
#[inline]
pub(super) fn for_each_key(protein: &[u8], k: usize, mut visit: impl FnMut(usize, u32, bool)) {
    let mask = (1u32 << (5 * k)) - 1;
    let (mut code, mut run) = (0u32, 0);
    for (at, &residue) in protein.iter().enumerate() {
        code = (code << 5 | u32::from(residue & 31)) & mask;
        run = if residue < UNKNOWN { run + 1 } else { 0 };
        // An odd multiplier permutes the codes and spreads them over the high bits.
        visit(at, code.wrapping_mul(0x9E37_79B1), run >= k);
    }
}

/// A set of keys by their high bits, so it may hold a few that were never put in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Filter(Vec<u64>);

impl Filter {
    /// Tells keys apart by their highest `bits`, from 6 to 32.
    pub fn new(bits: u32, keys: impl Iterator<Item = u32>) -> Self {
        let mut words = vec![0u64; 1 << (bits - 6)];
        for bit in keys.map(|key| key >> (32 - bits)) {
            words[bit as usize / 64] |= 1 << (bit % 64);
        }
        Self(words)
    }

    /// Whether it holds a key.
    #[inline]
    pub fn test(&self) -> impl Fn(u32) -> bool {
        let (words, shift) = (&self.0[..], 26 - self.0.len().trailing_zeros());
        move |key| words[(key >> shift) as usize / 64] >> ((key >> shift) % 64) & 1 == 1
    }
}
