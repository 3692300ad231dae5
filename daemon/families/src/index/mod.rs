//! Finds which of many sequences share peptides with a protein.

mod guide;
mod keys;

use copep_model::Proteins;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use self::guide::Guide;
use self::keys::{Filter, for_each_key};
use crate::panel::LARGE_GENOME;

/// Filter bits for each bucket. Most peptides of a genome are turned away by the filter, which
/// fits the processor's cache where the buckets do not.
const FILTER_SHIFT: u32 = 5;

/// Fewer shared peptides than this are often chance.
const LEAST_SHARED: u32 = 3;

/// A peptide in more targets than this is a repeat, which says nothing of homology.
const MOST_TARGETS: usize = 24;

/// So many of a protein's peptides are looked up to find it a [`Guide`].
const PROBES: usize = 4;

/// The peptide length at which chance matches stay rare in genomes of this many residues.
pub(crate) fn seed_length(residues: usize) -> usize {
    match residues {
        0..10_000 => 4,
        10_000..LARGE_GENOME => 5,
        _ => 6,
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
    filter: Filter,
    /// Where each bucket starts in `entries`.
    starts: Vec<u32>,
    /// Keys with their targets, in ascending order.
    entries: Vec<(u32, u32)>,
    lengths: Vec<u32>,
    /// One for each target of a large index. They are not stored: an update aligns few genomes.
    #[serde(skip)]
    guides: Vec<Guide>,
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
                for_each_key(sequence, k, |_, key, whole| keys.extend(whole.then_some(key)));
            }
            keys.sort_unstable();
            let kept = keys.chunk_by(|a, b| a == b).filter(|it| it.len() > 1 || is_sampled(it[0]));
            Vec::from_iter(kept.map(|copies| u64::from(copies[0]) << 32 | target as u64))
        };
        let by_target: Vec<Vec<u64>> = targets.par_iter().enumerate().map(of_target).collect();
        let mut found = by_target.concat();
        found.par_sort_unstable();
        let (key_of, by_key) =
            (|entry: u64| (entry >> 32) as u32, |a: &u64, b: &u64| a >> 32 == b >> 32);
        let entries: Vec<(u32, u32)> = (found.chunk_by(by_key))
            .filter(|targets| targets.len() <= MOST_TARGETS)
            .flatten()
            .map(|&entry| (key_of(entry), entry as u32))
            .collect();

        let bits = entries.len().max(1).ilog2().clamp(8, 26);
        let filter = Filter::new(bits + FILTER_SHIFT, entries.iter().map(|&(key, _)| key));
        let mut starts = vec![0u32; (1 << bits) + 1];
        entries.iter().for_each(|&(key, _)| starts[(key >> (32 - bits)) as usize + 1] += 1);
        for bucket in 1..starts.len() {
            starts[bucket] += starts[bucket - 1];
        }

        let lengths: Vec<u32> = targets.iter().map(|&(length, _)| length as u32).collect();
        let mut guides = Vec::new();
        if lengths.iter().sum::<u32>() as usize >= LARGE_GENOME {
            let common = found.chunk_by(by_key).filter(|targets| targets.len() > 1);
            let common = Filter::new(bits + 2, common.map(|targets| key_of(targets[0])));
            let is_common = common.test();
            guides.par_extend(targets.par_iter().zip(by_target).map(|((_, sequences), kept)| {
                let is_kept = |key| {
                    thinning == 1 || kept.binary_search_by_key(&key, |&it| key_of(it)).is_ok()
                };
                Guide::new(sequences[0], k, |key| !is_common(key) & is_kept(key))
            }));
        }
        Self { k, bits, filter, starts, entries, lengths, guides }
    }

    /// Every pair of a protein and a target that share enough peptides, most similar
    /// first. Ties go to the lower target and then to the lower sequence, so the order of proteins
    /// in a file has no bearing.
    pub fn hits(&self, proteins: Proteins<'_>) -> Vec<Hit> {
        let mut hits = Vec::new();
        let mut shared = vec![0u32; self.lengths.len()];
        let (mut keys, mut buckets, mut touched) = (Vec::new(), Vec::new(), Vec::new());
        let mut settled = Vec::new();
        for (protein, residues) in proteins.iter().enumerate() {
            let mut count = |target: u32, peptides: u32| {
                if shared[target as usize] == 0 {
                    touched.push(target);
                }
                shared[target as usize] += peptides;
            };
            // Separate passes without branches let the cache misses of each overlap.
            let passed = match self.likely_target(residues) {
                None => self.passing(residues, |_| true, &mut keys),
                Some(target) => {
                    self.guides[target as usize].settle(residues, self.k, &mut settled);
                    count(target, settled.iter().map(|&it| u32::from(it)).sum());
                    self.passing(residues, |at| !settled[at], &mut keys)
                }
            };
            buckets.extend(passed.iter().map(|&key| {
                let bucket = self.bucket(key);
                (bucket[0], &bucket[1..])
            }));
            for (&key, (first, rest)) in passed.iter().zip(buckets.drain(..)) {
                let entries = [first].into_iter().chain(rest.iter().copied());
                entries.filter(|&(found, _)| found == key).for_each(|(_, target)| count(target, 1));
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

    fn bucket(&self, key: u32) -> &[(u32, u32)] {
        let bucket = (key >> (32 - self.bits)) as usize;
        &self.entries[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
    }

    /// A target with a guide that two of a few evenly spaced peptides point to.
    fn likely_target(&self, protein: &[u8]) -> Option<u32> {
        let last = protein.len().checked_sub(self.k).filter(|_| !self.guides.is_empty())?;
        let keys: [Option<u32>; PROBES] = std::array::from_fn(|probe| {
            let (peptide, mut last_key) = (&protein[last * (probe + 1) / PROBES..][..self.k], 0);
            for_each_key(peptide, self.k, |_, key, _| last_key = key);
            self.filter.test()(last_key).then_some(last_key)
        });
        keys.iter().flatten().nth(1)?;
        let targets = keys.map(|key| {
            let key = key?;
            self.bucket(key).iter().find(|&&(found, _)| found == key).map(|&(_, target)| target)
        });
        (0..PROBES)
            .find_map(|probe| targets[probe].filter(|&it| targets[..probe].contains(&Some(it))))
    }

    /// The keys at a protein's open positions that the filter lets through. The bucket of each has
    /// an entry.
    fn passing<'a>(
        &self,
        protein: &[u8],
        is_open: impl Fn(usize) -> bool,
        keys: &'a mut Vec<u32>,
    ) -> &'a [u32] {
        keys.resize(keys.len().max(protein.len()), 0);
        let (slots, has, mut passed) = (&mut keys[..], self.filter.test(), 0);
        for_each_key(protein, self.k, |at, key, whole| {
            slots[passed] = key;
            // A closed position asks for key 0, which costs no cache miss.
            passed += usize::from(has(key * u32::from(is_open(at))) & whole & is_open(at));
        });
        &keys[..passed]
    }
}

#[cfg(test)]
mod tests {
    use copep_model::Proteome;
    use copep_model::residue::UNKNOWN;
    use rand::{Rng, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// A copy with a few replacements, some of them unknown residues, and perhaps a deletion.
    fn relative(protein: &[u8], random: &mut impl Rng) -> Vec<u8> {
        let redraw =
            |&own| if random.random_bool(0.03) { random.random_range(0..=UNKNOWN) } else { own };
        let mut copy = Vec::from_iter(protein.iter().map(redraw));
        let start = random.random_range(0..copy.len() - 10);
        copy.drain(start..start + 5 * random.random_range(0..3));
        copy
    }

    #[test]
    fn guides_change_no_hit() {
        let random = &mut ChaCha8Rng::seed_from_u64(1);
        let mut firsts: Vec<Vec<u8>> =
            (0..400).map(|_| (0..300).map(|_| random.random_range(0..12)).collect()).collect();
        firsts.extend(Vec::from_iter(firsts[..50].iter().map(|it| relative(it, random))));
        let seconds = Vec::from_iter(firsts.iter().map(|it| relative(it, random)));
        let targets = firsts.iter().zip(&seconds).map(|(a, b)| (a.len(), vec![&a[..], &b[..]]));
        let (targets, mut genome) = (Vec::from_iter(targets), Proteome::default());
        firsts.iter().for_each(|protein| genome.push("", &relative(protein, random)));
        for thinning in [1, 8] {
            let guided = PeptideIndex::new(6, thinning, &targets);
            let led = genome.proteins().iter().filter_map(|it| guided.likely_target(it)).count();
            assert!(led > 300, "{led}");
            let plain = PeptideIndex { guides: Vec::new(), ..guided.clone() };
            assert_eq!(guided.hits(genome.proteins()), plain.hits(genome.proteins()));
        }
    }
}
