//! How many words were seen how often, and what that says of the genome.

use std::collections::BTreeMap;
use std::ops::RangeBounds;

/// For each count, the number of words that have it.
pub struct Spectrum(BTreeMap<u32, f64>);

impl Spectrum {
    /// That of all words, from the counts of one in `thinning`.
    pub fn of(counts: impl Iterator<Item = u32>, thinning: f64) -> Self {
        let mut words = BTreeMap::new();
        counts.for_each(|count| *words.entry(count).or_default() += thinning);
        Self(words)
    }

    /// The sum of `weight(count)` over the words with a count in the range.
    fn sum(&self, range: impl RangeBounds<f64>, weight: impl Fn(f64) -> f64) -> f64 {
        let all = self.0.iter().map(|(&count, words)| (f64::from(count), words));
        all.filter(|(count, _)| range.contains(count))
            .map(|(count, words)| words * weight(count))
            .sum()
    }

    /// The sightings of those words.
    fn mass(&self, range: impl RangeBounds<f64>) -> f64 {
        self.sum(range, |count| count)
    }

    pub fn mean(&self) -> f64 {
        self.mass(..) / self.sum(.., |_| 1.0)
    }

    /// How often a word of the genome is seen, unless too few are seen twice to tell.
    ///
    /// Most sightings of repeated words are of the genome's. Around their median, the third
    /// factorial moment over the second is the mean of a Poisson count, whatever errors add at 1.
    pub fn depth(&self) -> Option<f64> {
        let (half, mut passed) = (self.mass(2.0..) / 2.0, 0.0);
        let (&median, _) = self.0.range(2..).find(|&(&count, words)| {
            passed += f64::from(count) * words;
            passed >= half
        })?;
        let near = f64::from(median) / 3.0..=1.7 * f64::from(median) + 6.0;
        let second = self.sum(near.clone(), |n| n * (n - 1.0));
        Some(self.sum(near, |n| n * (n - 1.0) * (n - 2.0)) / second).filter(|&depth| depth > 0.0)
    }

    /// The sightings of words that are no errors. At a low depth some of those are seen only once.
    pub fn true_mass(&self, depth: f64) -> f64 {
        self.mass((depth / 3.0).max(2.0)..) / -(-depth).exp_m1()
    }

    /// The bases of the genome, with each repeat or plasmid counted at most twice.
    pub fn size(&self, depth: f64) -> f64 {
        let most = 2.0 * depth + 6.0;
        (self.true_mass(depth) - self.sum(most.., |count| count - most)) / depth
    }

    /// The share of the sightings of words, errors aside, that are about as deep as the genome.
    pub fn share_at(&self, depth: f64) -> f64 {
        self.mass((depth / 2.0).max(3.0)..=2.0 * depth + 6.0) / self.mass(3.0..)
    }
}
