//! The distinct columns of an alignment, and how often each occurs.

use std::ops::Range;

use copep_plugin_api::{Alignment, Alphabet, MISSING};
use rustc_hash::FxHashMap;

/// The categories of rate of `+G4`.
pub const CATEGORIES: usize = 4;

/// The categories of rate at either end that are left out of a pattern's likelihood have less than
/// this share of it, over all its sites.
const NEGLIGIBLE: f64 = 2e-3;

/// Families are kept apart if they have on average so many distinct columns. With fewer, a rate of
/// their own could not be estimated, and they would not fill the lanes.
const FAMILY_PATTERNS: usize = 40;

/// A column, and the number of sites that have it.
pub struct Pattern {
    pub states: Box<[u8]>,
    pub weight: u64,
    /// The categories of rate that add anything to its likelihood.
    pub categories: Range<usize>,
}

impl Pattern {
    fn new(states: Box<[u8]>, weight: u64) -> Self {
        Self { states, weight, categories: 0..CATEGORIES }
    }
}

pub struct Patterns {
    pub alphabet: Alphabet,
    pub taxa: usize,
    /// One family stands for all where they are not known, or are too small.
    pub families: Vec<Vec<Pattern>>,
}

impl Patterns {
    pub fn of(alignment: &Alignment) -> Self {
        let (alphabet, taxa, columns) = (alignment.alphabet, alignment.taxa(), alignment.columns());
        let column = |at: usize| {
            let weight = alignment.weights.map_or(1, |weights| weights[at].into());
            Pattern::new(alignment.rows.iter().map(|row| row[at]).collect(), weight)
        };
        let ends = Vec::from_iter([0].iter().chain(alignment.block_ends).copied().chain([columns]));
        let families = ends.windows(2).map(|ends| distinct((ends[0]..ends[1]).map(column)));
        let mut families = Vec::from_iter(families.filter(|family| !family.is_empty()));

        let count: usize = families.iter().map(Vec::len).sum();
        if count < FAMILY_PATTERNS * families.len() || !alignment.constant_sites.is_empty() {
            let constant = (0..).zip(alignment.constant_sites);
            let constant =
                constant.map(|(state, &weight)| Pattern::new(vec![state; taxa].into(), weight));
            families = vec![distinct(families.into_iter().flatten().chain(constant))];
        }
        Self { alphabet, taxa, families }
    }

    pub fn all(&self) -> impl Iterator<Item = &Pattern> {
        self.families.iter().flatten()
    }

    /// The number of sites at which some taxon has a state.
    pub fn sites(&self) -> u64 {
        self.all().map(|pattern| pattern.weight).sum()
    }

    /// Takes the log-likelihood of every pattern at each rate, and keeps for each pattern the
    /// categories that matter: on most trees two or three.
    pub fn narrow(&mut self, by_category: &[Vec<f64>]) {
        for (at, pattern) in self.families.iter_mut().flatten().enumerate() {
            let top = by_category.iter().map(|logs| logs[at]).fold(f64::MIN, f64::max);
            let shares = Vec::from_iter(by_category.iter().map(|logs| (logs[at] - top).exp()));
            let (total, sites) = (shares.iter().sum::<f64>(), pattern.weight as f64);
            let matters = |share: &f64| share * sites > NEGLIGIBLE * total;
            let ends = shares.iter().position(matters).zip(shares.iter().rposition(matters));
            pattern.categories = ends.map_or(0..shares.len(), |(first, last)| first..last + 1);
        }
    }

    /// The taxa that no chain of shared sites links to the one with most sites.
    pub fn unlinked(&self) -> Vec<usize> {
        let size = |&taxon: &usize| self.all().filter(|it| it.states[taxon] != MISSING).count();
        let mut is_linked = vec![false; self.taxa];
        let mut pending = Vec::from_iter((0..self.taxa).max_by_key(size));
        let mut unseen = Vec::from_iter(self.all());
        while let Some(taxon) = pending.pop() {
            for pattern in unseen.extract_if(.., |it| it.states[taxon] != MISSING) {
                for (other, &state) in pattern.states.iter().enumerate() {
                    if state != MISSING && !std::mem::replace(&mut is_linked[other], true) {
                        pending.push(other);
                    }
                }
            }
        }
        (0..self.taxa).filter(|&taxon| !is_linked[taxon]).collect()
    }

    /// The share of each state. One that never occurs gets a little, which keeps the model proper.
    pub fn frequencies(&self) -> Vec<f64> {
        const LEAST: f64 = 1e-6;
        let mut counts = vec![0; self.alphabet.states()];
        for Pattern { states, weight, .. } in self.all() {
            let known = states.iter().filter(|&&state| state != MISSING);
            known.for_each(|&state| counts[usize::from(state)] += weight);
        }
        let total = counts.iter().sum::<u64>().max(1) as f64;
        counts.into_iter().map(|count| (count as f64 / total).max(LEAST)).collect()
    }
}

/// Those with the same commonest state come together, so that a taxon has few states in any
/// sixteen of them.
fn distinct(columns: impl Iterator<Item = Pattern>) -> Vec<Pattern> {
    let mut weights = FxHashMap::<_, u64>::default();
    for Pattern { states, weight, .. } in columns {
        if weight > 0 && states.iter().any(|&state| state != MISSING) {
            *weights.entry(states).or_default() += weight;
        }
    }
    let mut patterns = Vec::from_iter(weights.into_iter().map(|(states, weight)| {
        let mut counts = [0u32; 256];
        states.iter().for_each(|&state| counts[usize::from(state)] += 1);
        ((0..20).max_by_key(|&state| counts[state]), Pattern::new(states, weight))
    }));
    patterns.sort_unstable_by(|a, b| (a.0, &a.1.states).cmp(&(b.0, &b.1.states)));
    patterns.into_iter().map(|(_, pattern)| pattern).collect()
}
