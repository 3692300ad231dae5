//! The second pass: the exact count of every word.
//!
//! One table of all words would be mostly errors, and miss the cache for each. So reads are cut into
//! snippets whose words share their least short word, and filed by that. All sightings of a word are
//! then in one bin, and a bin is counted alone.

use std::sync::Mutex;

use copep_model::{Cancelled, Progress};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use crate::draft::{Outlook, Solid};
use crate::words::{K, canonical, mask, mix, other_strand, runs};
use crate::{END_OF_READ, lock};

/// The bases of a short word, and the number of them in a word.
const SHORT: usize = 11;
const WINDOW: usize = K + 1 - SHORT;
const BINS: usize = 512;

/// Up to 60 bases, and in the lowest byte the number of their words.
type Snippet = u128;

/// Counts words. Batches may come in any order, from any thread.
pub struct Counter {
    /// The share of the reads that are used.
    share: f64,
    /// The least count of a word that is kept.
    least: u32,
    outlook: Outlook,
    bins: Vec<Mutex<Vec<Box<[Snippet]>>>>,
}

impl Counter {
    pub(crate) fn new(share: f64, least: u32, outlook: Outlook) -> Self {
        Self { share, least, outlook, bins: (0..BINS).map(|_| Mutex::default()).collect() }
    }

    /// Takes in a batch.
    pub fn add(&self, batch: &[u8]) {
        let is_used =
            |number: f64| (self.share * number).floor() < (self.share * (number + 1.0)).floor();
        let reads = batch.split(|&code| code == END_OF_READ).zip(batch.len()..);
        let reads = reads.filter(|&(_, number)| is_used(number as f64));
        let (mut filed, mut hashes) = (vec![Vec::new(); BINS], Vec::new());
        for run in reads.flat_map(|(read, _)| runs(read)) {
            cut(run, &mut hashes, |bin, snippet| filed[bin].push(snippet));
        }
        for (bin, snippets) in self.bins.iter().zip(filed).filter(|(_, it)| !it.is_empty()) {
            lock(bin).push(snippets[..].into());
        }
    }

    /// The words that were seen often enough.
    pub fn finish(self, progress: &dyn Progress) -> Result<Solid, Cancelled> {
        progress.begin("counting the words of reads", BINS as u64);
        let count = |counts: &mut FxHashMap<u64, u32>, bin: &Mutex<Vec<Box<[Snippet]>>>| {
            for &snippet in std::mem::take(&mut *lock(bin)).iter().flatten() {
                for shift in 0..snippet as u8 {
                    let word = (snippet >> (8 + 2 * shift)) as u64 & mask(K);
                    *counts.entry(word.min(other_strand(word, K))).or_default() += 1;
                }
            }
            let mut solid =
                Vec::from_iter(counts.drain().filter(|&(_, count)| count >= self.least));
            solid.sort_unstable();
            solid.shrink_to_fit();
            progress.advance(1).map(|()| solid)
        };
        let bins =
            self.bins.par_iter().map_init(FxHashMap::default, count).collect::<Result<_, _>>()?;
        Ok(Solid { bins, least: self.least, outlook: self.outlook })
    }
}

/// Cuts a run of known bases into snippets, and gives each with its bin.
fn cut(run: &[u8], least: &mut Vec<u32>, mut file: impl FnMut(usize, Snippet)) {
    least.clear();
    least.extend(canonical::<SHORT>(run).map(|short| (mix(short) >> 32) as u32));
    // Each step widens the window that an entry is the least of, without a branch.
    let mut width = 1;
    while width < WINDOW {
        let step = width.min(WINDOW - width);
        let end = least.len() - step;
        (0..end).for_each(|at| least[at] = least[at].min(least[at + step]));
        least.truncate(end);
        width += step;
    }
    let push = |bases: Snippet, &base: &u8| bases << 2 | Snippet::from(base);
    let (head, mut rest) = run.split_at(K - 1);
    let mut bases = head.iter().fold(0, push);
    for words in least.chunk_by(|a, b| a == b).flat_map(|same| same.chunks(61 - K)) {
        bases = rest.split_off(..words.len()).unwrap_or_default().iter().fold(bases, push);
        file(words[0] as usize % BINS, bases << 8 | words.len() as Snippet);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use copep_model::Silent;
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn counts_are_those_of_a_plain_table() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let mut genome = Vec::from_iter((0..2000).map(|_| random.random_range(0..4u8)));
        genome[500..620].fill(0);
        genome[900] = 60;
        let (mut batch, mut plain) = (Vec::new(), BTreeMap::<Vec<u8>, u32>::new());
        for _ in 0..300 {
            let start = random.random_range(0..1800);
            let read = &genome[start..start + random.random_range(0..200)];
            for word in read.windows(K).filter(|word| !word.contains(&60)) {
                let reverse = Vec::from_iter(word.iter().rev().map(|base| 3 - base));
                *plain.entry(reverse.min(word.to_vec())).or_default() += 1;
            }
            batch.extend(read.iter().chain(&[END_OF_READ]));
        }
        let counter = Counter::new(1.0, 1, Outlook::Organelle { reads_a_sighting: 1.0 });
        counter.add(&batch);
        let mut ours = counter.finish(&Silent).unwrap().bins.concat();
        ours.sort_unstable();
        let number =
            |word: &[u8]| word.iter().fold(0, |number, &base| number << 2 | u64::from(base));
        assert_eq!(ours, Vec::from_iter(plain.iter().map(|(word, &count)| (number(word), count))));
    }
}
