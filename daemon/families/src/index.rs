//! Finds which of many sequences share peptides with a protein.

use copep_model::Proteins;
use copep_model::residue::UNKNOWN;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::panel::LARGE_GENOME;

/// Filter bits for each bucket. Most peptides of a genome are turned away by the filter, which
/// fits the processor's cache where the buckets do not.
const FILTER_SHIFT: u32 = 5;

/// Fewer shared peptides than this are often chance.
const LEAST_SHARED: u32 = 3;

/// A peptide in more targets than this is a repeat, which says nothing of homology.
const MOST_TARGETS: usize = 24;

/// The peptide length at which chance matches stay rare in genomes of this many residues.
pub(crate) fn seed_length(residues: usize) -> usize {
    match residues {
        0..10_000 => 4,
        10_000..LARGE_GENOME => 5,
        _ => 6,
    }
}

/// Calls `visit` at each residue with the key of the peptide that ends there, and with whether
/// that is a whole peptide of known residues. Different peptides (`k` ≤ 6) have different keys.
#[inline]
fn for_each_key(protein: &[u8], k: usize, mut visit: impl FnMut(u32, bool)) {
    let mask = (1u32 << (5 * k)) - 1;
    let (mut code, mut run) = (0u32, 0);
    for &residue in protein {
        code = (code << 5 | u32::from(residue & 31)) & mask;
        run = if residue < UNKNOWN { run + 1 } else { 0 };
        // An odd multiplier permutes the codes and spreads them over the high bits.
        visit(code.wrapping_mul(0x9E37_79B1), run >= k);
    }
}

/// A protein that shares peptides with a target.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hit {
    pub protein: u32,
    pub target: u32,
    /// Shared peptides over the longer of the two lengths.
    pub similarity: f32,
}

/// The peptides of a set of targets: single proteins, or whole families.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PeptideIndex {
    k: usize,
    /// The number of high bits of a key that name its bucket.
    bits: u32,
    filter: Vec<u64>,
    /// Where each bucket starts in `entries`.
    starts: Vec<u32>,
    /// Keys with their targets, in ascending order.
    entries: Vec<(u32, u32)>,
    lengths: Vec<u32>,
}

impl PeptideIndex {
    /// Indexes targets, each given as its length and its sequences.
    ///
    /// Of the peptides that a target has only once, one in `thinning` (a power of two) is kept.
    /// They serve to find close relatives, which share many; the conserved ones find the rest.
    pub fn new(k: usize, thinning: u64, targets: &[(usize, Vec<&[u8]>)]) -> Self {
        let is_sampled = |key: u32| {
            u64::from(key).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 48 & (thinning - 1) == 0
        };
        let of_target = |(target, (_, sequences)): (usize, &(usize, Vec<&[u8]>))| {
            let mut keys = Vec::new();
            for sequence in sequences {
                for_each_key(sequence, k, |key, whole| keys.extend(whole.then_some(key)));
            }
            keys.sort_unstable();
            let kept = keys.chunk_by(|a, b| a == b).filter(|it| it.len() > 1 || is_sampled(it[0]));
            Vec::from_iter(kept.map(|copies| u64::from(copies[0]) << 32 | target as u64))
        };
        let mut found: Vec<u64> = targets.par_iter().enumerate().flat_map_iter(of_target).collect();
        found.par_sort_unstable();
        let lengths = targets.iter().map(|&(length, _)| length as u32).collect();
        let entries: Vec<(u32, u32)> = (found.chunk_by(|a, b| a >> 32 == b >> 32))
            .filter(|targets| targets.len() <= MOST_TARGETS)
            .flatten()
            .map(|&entry| ((entry >> 32) as u32, entry as u32))
            .collect();

        let bits = entries.len().max(1).ilog2().clamp(8, 26);
        let mut filter = vec![0u64; 1 << (bits + FILTER_SHIFT - 6)];
        let mut starts = vec![0u32; (1 << bits) + 1];
        for &(key, _) in &entries {
            let bit = key >> (32 - bits - FILTER_SHIFT);
            filter[bit as usize / 64] |= 1 << (bit % 64);
            starts[(key >> (32 - bits)) as usize + 1] += 1;
        }
        for bucket in 1..starts.len() {
            starts[bucket] += starts[bucket - 1];
        }
        Self { k, bits, filter, starts, entries, lengths }
    }

    /// Every pair of a protein and a target that share enough peptides, most similar
    /// first. Ties go to the lower target and then to the lower sequence, so the order of proteins
    /// in a file has no bearing.
    pub fn hits(&self, proteins: Proteins<'_>) -> Vec<Hit> {
        let mut hits = Vec::new();
        let mut shared = vec![0u32; self.lengths.len()];
        let (mut keys, mut buckets, mut touched) = (Vec::new(), Vec::new(), Vec::new());
        for (protein, residues) in proteins.iter().enumerate() {
            // Separate passes without branches let the cache misses of each overlap.
            let passed = self.filter(residues, &mut keys);
            buckets.clear();
            buckets.extend(passed.iter().map(|key| {
                let bucket = (key >> (32 - self.bits)) as usize;
                let (start, end) = (self.starts[bucket] as usize, self.starts[bucket + 1] as usize);
                (self.entries[start], start + 1..end)
            }));
            for (&key, (first, rest)) in passed.iter().zip(buckets.drain(..)) {
                let mut count = |(found, target): (u32, u32)| {
                    if found == key {
                        if shared[target as usize] == 0 {
                            touched.push(target);
                        }
                        shared[target as usize] += 1;
                    }
                };
                count(first);
                self.entries[rest].iter().copied().for_each(count);
            }
            for target in touched.drain(..) {
                let shared = std::mem::take(&mut shared[target as usize]);
                if shared >= LEAST_SHARED {
                    let longer = residues.len().max(self.lengths[target as usize] as usize);
                    let similarity = shared as f32 / longer as f32;
                    hits.push(Hit { protein: protein as u32, target, similarity });
                }
            }
        }
        hits.sort_unstable_by(|a, b| {
            let sequence = |hit: &Hit| (proteins.get(hit.protein as usize), hit.protein);
            (b.similarity.total_cmp(&a.similarity).then(a.target.cmp(&b.target)))
                .then_with(|| sequence(a).cmp(&sequence(b)))
        });
        hits
    }

    /// The keys of a protein that the filter lets through; the bucket of each has an entry.
    fn filter<'a>(&self, protein: &[u8], keys: &'a mut Vec<u32>) -> &'a [u32] {
        keys.resize(keys.len().max(protein.len()), 0);
        let (filter, shift) = (&self.filter[..], 32 - self.bits - FILTER_SHIFT);
        let (slots, mut passed) = (&mut keys[..], 0);
        for_each_key(protein, self.k, |key, whole| {
            let bit = key >> shift;
            slots[passed] = key;
            passed += (filter[bit as usize / 64] >> (bit % 64)) as usize & usize::from(whole);
        });
        &keys[..passed]
    }
}
