//! The first pass: a sample of the words, of a fixed size however many reads there are.

use std::sync::Mutex;

use rustc_hash::FxHashMap;

use crate::counter::Counter;
use crate::draft::Outlook;
use crate::spectrum::Spectrum;
use crate::words::{K, canonical, mix, runs};
use crate::{END_OF_READ, Goal, Refusal, lock};

/// The most words in the sample.
const SAMPLE: usize = 1 << 18;
/// Reads are left out beyond this depth of words, unless all have no more words than the second.
const ENOUGH: (f64, f64) = (40.0, 1e8);
/// The heap that each base of a genome takes at that depth.
const BYTES_A_BASE: f64 = 100.0;
/// No larger genome has its genes found.
const LARGEST: f64 = 2e8;
/// A smaller genome may be a virus, whose amplicons differ in depth as a metagenome's species do.
pub const CELLULAR: f64 = 300_000.0;

/// Learns the size and the depth of a genome. Batches may come in any order, from any thread.
pub struct Survey {
    goal: Goal,
    /// The most bases that the genome may have.
    most: f64,
    seen: Mutex<Seen>,
}

#[derive(Default)]
struct Seen {
    /// The words whose hashes start with so many zeros.
    zeros: u32,
    counts: FxHashMap<u64, u32>,
    bases: u64,
    words: u64,
}

impl Seen {
    fn spectrum(&self) -> Spectrum {
        Spectrum::of(self.counts.values().copied(), f64::from(self.zeros).exp2())
    }
}

impl Survey {
    /// A survey for a goal that must be reached in so many bytes of heap.
    pub fn new(goal: Goal, memory: u64) -> Self {
        let seen = Seen { zeros: 3, ..Seen::default() }.into();
        Self { goal, most: LARGEST.min(memory as f64 / BYTES_A_BASE), seen }
    }

    /// Takes in a batch. A genome that is far too large is refused as soon as that shows.
    pub fn add(&self, batch: &[u8]) -> Result<(), Refusal> {
        let (ceiling, mut drawn, mut words) = (u64::MAX >> lock(&self.seen).zeros, Vec::new(), 0);
        for run in runs(batch) {
            words += (run.len() + 1 - K) as u64;
            canonical::<K>(run)
                .filter(|&word| mix(word) <= ceiling)
                .for_each(|word| drawn.push(word));
        }
        let bases = batch.iter().filter(|&&code| code != END_OF_READ).count() as u64;

        let seen = &mut *lock(&self.seen);
        for word in drawn.into_iter().filter(|&word| mix(word).leading_zeros() >= seen.zeros) {
            let count = seen.counts.entry(word).or_default();
            *count = count.saturating_add(1);
        }
        while seen.counts.len() > SAMPLE {
            seen.zeros += 1;
            seen.counts.retain(|&word, _| mix(word).leading_zeros() >= seen.zeros);
        }
        let has_doubled =
            (seen.words >> 27).leading_zeros() > ((seen.words + words) >> 27).leading_zeros();
        (seen.words, seen.bases) = (seen.words + words, seen.bases + bases);
        if has_doubled && self.goal == Goal::Genome {
            let spectrum = seen.spectrum();
            let size = spectrum.depth().map_or(0.0, |depth| spectrum.size(depth));
            (size < 2.0 * self.most)
                .then_some(())
                .ok_or(Refusal::TooLarge { size, most: self.most })?;
        }
        Ok(())
    }

    /// Plans the second pass.
    pub fn finish(self) -> Result<Counter, Refusal> {
        let seen = lock(&self.seen);
        let (spectrum, words) = (seen.spectrum(), seen.words as f64);
        let depth = spectrum.depth().ok_or(Refusal::Shallow)?;
        let bases_a_word = seen.bases as f64 / words;
        if self.goal == Goal::Organelle {
            let share = (2.0 * ENOUGH.1 / words).min(1.0);
            let least = (3.0 * share * spectrum.mean()).clamp(4.0, 40.0) as u32;
            return Ok(Counter::new(
                share,
                least,
                Outlook::Organelle { reads_a_sighting: bases_a_word / share },
            ));
        }
        let size = spectrum.size(depth);
        if size > self.most {
            return Err(Refusal::TooLarge { size, most: self.most });
        } else if size >= CELLULAR && spectrum.share_at(depth) < 0.55 {
            return Err(Refusal::Metagenome);
        }
        let share = (ENOUGH.0 / depth).max(ENOUGH.1 / words).min(1.0);
        let reads = seen.bases as f64 * depth / spectrum.true_mass(depth);
        let depth = share * depth;
        // Where a genome is very deep it is often uneven too, so the bar rises slowly.
        let least = (depth / 7.0).min(10f64.max(depth / 100.0)).round().max(2.0) as u32;
        Ok(Counter::new(share, least, Outlook::Genome { size, depth, reads }))
    }
}
