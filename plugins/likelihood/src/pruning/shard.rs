//! A few hundred patterns of one family, with all that is held for them. One thread takes a shard
//! through a whole run of steps, while it is in the cache.

use std::f64::consts::LN_2;
use std::iter::Zip;
use std::mem;
use std::ops::{Range, RangeFrom};

use copep_plugin_api::MISSING;

use super::block::{Operand, Partial, Tip, Vector};
use super::spectrum::{Spectrum, Transitions};
use super::steps::{Curve, Join, Question, Subtree};
use crate::lanes::{Kernel, LANES, Lanes, Real, keep_in_order, lanes, ln};
use crate::patterns::{CATEGORIES, Pattern};

/// A category that is this many halvings less likely than the best adds nothing.
const NEGLIGIBLE: i32 = -60;

/// Keeps rounding errors from taking a scaled likelihood to zero.
const LEAST_LIKELIHOOD: f64 = 1e-30;

#[derive(Clone)]
struct Slot<T, const N: usize> {
    /// By block, and then by category.
    partials: Vec<Partial<T, N>>,
    is_blank: bool,
}

/// The subtrees that steps can name.
struct Subtrees<T, const N: usize> {
    /// For each taxon its blocks, or none if it has no state here.
    tips: Vec<Vec<Tip>>,
    slots: Vec<Slot<T, N>>,
}

impl<T: Real, const N: usize> Subtrees<T, N> {
    /// Whether a subtree has no state at these sites.
    #[inline(always)]
    fn is_blank(&self, subtree: Subtree) -> bool {
        match subtree {
            Subtree::Leaf(taxon) => self.tips[taxon].is_empty(),
            Subtree::Slot(slot) => self.slots[slot].is_blank,
            Subtree::Nothing => true,
        }
    }

    #[inline(always)]
    fn get(&self, subtree: Subtree, block: usize, partial: usize) -> Operand<'_, T, N> {
        match subtree {
            Subtree::Leaf(taxon) if !self.is_blank(subtree) => {
                Operand::Tip(&self.tips[taxon][block])
            }
            Subtree::Slot(slot) if !self.is_blank(subtree) => {
                Operand::Partial(&self.slots[slot].partials[partial])
            }
            _ => Operand::Blank,
        }
    }
}

/// The likelihood of each pattern where two subtrees meet.
#[derive(Clone, Copy, Default)]
struct Meeting<T> {
    /// With no length between them, and divided by two to the power of `exponents`.
    likelihoods: Lanes<T>,
    exponents: Lanes<i32>,
}

/// Sixteen patterns.
struct Block {
    weights: Lanes<f64>,
    /// The categories that are worked out for them, and where their partials start in a slot.
    categories: Range<usize>,
    start: usize,
}

impl Block {
    /// Each category that is worked out, with the place of its partial.
    #[inline(always)]
    fn partials<const N: usize>(
        &self,
        spectrum: &Spectrum<N>,
    ) -> Zip<Range<usize>, RangeFrom<usize>> {
        spectrum.among(&self.categories).zip(self.start..)
    }
}

pub struct Shard<T, const N: usize> {
    pub family: usize,
    patterns: usize,
    blocks: Vec<Block>,
    /// The categories of all blocks together, and the number of partials in a slot.
    categories: Range<usize>,
    partials: usize,
    pub transitions: Transitions<T, N>,
    subtrees: Subtrees<T, N>,
    meetings: Vec<Meeting<T>>,
    /// For each partial, what each exp(λt) − 1 adds to a meeting's likelihoods.
    terms: Vec<Vector<T, N>>,
    /// Not so where the length is not asked about, or does not matter.
    has_terms: bool,
    logs: Vec<Lanes<f64>>,
}

impl<T: Real, const N: usize> Shard<T, N> {
    pub fn new(family: usize, patterns: &[&Pattern]) -> Self {
        let blocks = || patterns.chunks(LANES);
        let tips = (0..patterns[0].states.len()).map(|taxon| {
            let tips = Vec::from_iter(blocks().map(|block| {
                Tip::new(lanes!(|lane| block.get(lane).map_or(MISSING, |it| it.states[taxon])).0)
            }));
            if tips.iter().all(Tip::is_blank) { Vec::new() } else { tips }
        });
        let categories = |patterns: &[&Pattern]| {
            let ranges = patterns.iter().map(|pattern| pattern.categories.clone());
            ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default()
        };
        let mut partials = 0;
        let laid_out = Vec::from_iter(blocks().map(|block| {
            let weights = lanes!(|lane| block.get(lane).map_or(0.0, |it| it.weight as f64));
            let block = Block { weights, categories: categories(block), start: partials };
            partials += block.categories.len();
            block
        }));
        Self {
            family,
            patterns: patterns.len(),
            blocks: laid_out,
            categories: categories(patterns),
            partials,
            transitions: Transitions::new(),
            subtrees: Subtrees { tips: tips.collect(), slots: Vec::new() },
            meetings: vec![Meeting::default(); blocks().len()],
            terms: Vec::new(),
            has_terms: false,
            logs: vec![Lanes::default(); blocks().len()],
        }
    }

    /// The log-likelihood of each pattern in the last answer.
    pub fn logs(&self) -> impl Iterator<Item = f64> {
        self.logs.iter().flat_map(|logs| logs.0).take(self.patterns)
    }

    #[inline(always)]
    fn join<const FUSED: bool>(&mut self, spectrum: &Spectrum<N>, Join { slot, branches }: Join) {
        let subtrees = &mut self.subtrees;
        if subtrees.slots.len() <= slot {
            subtrees.slots.resize(slot + 1, Slot { partials: Vec::new(), is_blank: true });
        }
        let is_blank = [subtrees.is_blank(branches[0].0), subtrees.is_blank(branches[1].0)];
        subtrees.slots[slot].is_blank = is_blank[0] && is_blank[1];
        if subtrees.slots[slot].is_blank {
            return;
        }
        let mut partials = mem::take(&mut subtrees.slots[slot].partials);
        partials.resize_with(self.partials, Partial::ones);
        let mut places = [0; 2];
        for half in 0..2 {
            if !is_blank[half] {
                let (wanted, length) = (spectrum.among(&self.categories), branches[half].1);
                places[half] =
                    self.transitions.place::<FUSED>(spectrum, self.family, wanted, length);
            }
        }
        let mut messages = [[Lanes::default(); N]; 2];
        for (number, block) in self.blocks.iter().enumerate() {
            for (category, at) in block.partials(spectrum) {
                let mut exponents = Lanes::<i32>::default();
                for half in 0..2 {
                    let operand = subtrees.get(branches[half].0, number, at);
                    let matrix = &self.transitions.matrices[places[half]][category];
                    operand.multiply::<FUSED>(matrix, T::of(1.0), &mut messages[half]);
                    let own = operand.exponents();
                    exponents = lanes!(|lane| exponents.0[lane] + own.0[lane]);
                }
                partials[at].set_product(&messages[0], &messages[1], exponents);
            }
        }
        subtrees.slots[slot].partials = partials;
    }

    /// With A and B two subtrees in the eigenbasis, the likelihood across a branch of length t is
    /// Σ π·a·b + Σ A·B·(exp(λt) − 1).
    #[inline(always)]
    fn meet<const FUSED: bool>(&mut self, spectrum: &Spectrum<N>, ends: [Subtree; 2], apart: bool) {
        let each = 1.0 / spectrum.site_rates.len() as f64;
        let apart = apart && !self.subtrees.is_blank(ends[0]) && !self.subtrees.is_blank(ends[1]);
        let mut projection = [[T::default(); N]; N];
        for (ours, wide) in
            projection.as_flattened_mut().iter_mut().zip(spectrum.projection.as_flattened())
        {
            *ours = T::of(*wide);
        }
        let [mut first, mut second] = [[Lanes::default(); N]; 2];
        self.has_terms = apart;
        if apart {
            self.terms.resize(self.partials, first);
        }
        for (number, block) in self.blocks.iter().enumerate() {
            let mut exponents = [Lanes::<i32>::default(); CATEGORIES];
            let mut meeting =
                Meeting { likelihoods: Lanes::default(), exponents: Lanes([i32::MIN; LANES]) };
            for ((_, at), sum) in block.partials(spectrum).zip(&mut exponents) {
                keep_in_order();
                let a = self.subtrees.get(ends[0], number, at).exponents();
                let b = self.subtrees.get(ends[1], number, at).exponents();
                *sum = lanes!(|lane| a.0[lane] + b.0[lane]);
                meeting.exponents = lanes!(|lane| meeting.exponents.0[lane].max(sum.0[lane]));
            }
            for ((_, at), own) in block.partials(spectrum).zip(&exponents) {
                let a = self.subtrees.get(ends[0], number, at);
                let b = self.subtrees.get(ends[1], number, at);
                let share = lanes!(|lane| {
                    let exponent = (own.0[lane] - meeting.exponents.0[lane]).max(NEGLIGIBLE);
                    let share = if exponent > NEGLIGIBLE { each } else { 0.0 };
                    T::power_of_two(exponent) * T::of(share)
                });
                let (of_a, of_b, mut sum) =
                    (a.values(&mut first), b.values(&mut second), Lanes::default());
                for state in 0..N {
                    keep_in_order();
                    let product = of_a[state].times(&of_b[state]);
                    sum.add_scaled::<FUSED>(T::of(spectrum.frequencies[state]), &product);
                }
                meeting.likelihoods.add_scaled::<FUSED>(T::of(1.0), &sum.times(&share));
                if apart {
                    a.multiply::<FUSED>(&projection, T::of(0.0), &mut first);
                    b.multiply::<FUSED>(&projection, T::of(0.0), &mut second);
                    for (k, term) in self.terms[at].iter_mut().enumerate() {
                        keep_in_order();
                        *term = first[k].times(&second[k]).times(&share);
                    }
                }
            }
            self.meetings[number] = meeting;
        }
    }

    #[inline(always)]
    fn curve<const FUSED: bool>(&mut self, spectrum: &Spectrum<N>, length: f64) -> Curve {
        let categories = if self.has_terms { spectrum.site_rates.len() } else { 0 };
        // exp(λt) − 1 and its two derivatives.
        let mut factors = [[[T::default(); N]; 3]; CATEGORIES];
        for (factors, rate) in factors.iter_mut().zip(&spectrum.site_rates[..categories]) {
            let rate = rate * spectrum.family_rates[self.family];
            let decays = spectrum.decays(rate * length);
            for k in 0..N {
                let speed = rate * spectrum.rates[k];
                factors[0][k] = T::of(decays[k]);
                factors[1][k] = T::of((decays[k] + 1.0) * speed);
                factors[2][k] = T::of((decays[k] + 1.0) * speed * speed);
            }
        }
        let mut totals = [Lanes::<f64>::default(); 3];
        for ((block, meeting), out) in self.blocks.iter().zip(&self.meetings).zip(&mut self.logs) {
            let mut sums = [Lanes::<T>::default(); 3];
            for (category, at) in block.partials(spectrum).take(categories) {
                let (terms, factors) = (&self.terms[at], &factors[category]);
                let mut own = [Lanes::default(); 3];
                for (k, term) in terms[..N - 1].iter().enumerate() {
                    keep_in_order();
                    for order in 0..3 {
                        own[order].add_scaled::<FUSED>(factors[order][k], term);
                    }
                }
                for order in 0..3 {
                    sums[order].add_scaled::<FUSED>(T::of(1.0), &own[order]);
                }
            }
            let likelihoods = lanes!(|lane| {
                (meeting.likelihoods.0[lane].wide() + sums[0].0[lane].wide())
                    .at_least(LEAST_LIKELIHOOD)
            });
            let logs = lanes!(
                |lane| ln(likelihoods.0[lane]) + f64::from(meeting.exponents.0[lane]) * LN_2
            );
            let inverse = lanes!(|lane| 1.0 / likelihoods.0[lane]);
            let slopes = lanes!(|lane| sums[1].0[lane].wide() * inverse.0[lane]);
            let bends = lanes!(|lane| {
                sums[2].0[lane].wide() * inverse.0[lane] - slopes.0[lane] * slopes.0[lane]
            });
            totals[0].add_scaled::<FUSED>(1.0, &logs.times(&block.weights));
            totals[1].add_scaled::<FUSED>(1.0, &slopes.times(&block.weights));
            totals[2].add_scaled::<FUSED>(1.0, &bends.times(&block.weights));
            *out = logs;
        }
        let [height, slope, bend] = totals.map(|total| total.0.iter().sum());
        Curve { height, slope, bend }
    }
}

/// Some joins, and then a question.
pub struct Run<'a, T, const N: usize> {
    pub shard: &'a mut Shard<T, N>,
    pub spectrum: &'a Spectrum<N>,
    pub joins: &'a [Join],
    pub question: Question,
}

impl<T: Real, const N: usize> Kernel for Run<'_, T, N> {
    type Output = Curve;

    #[inline(always)]
    fn run<const FUSED: bool>(self) -> Curve {
        let Self { shard, spectrum, joins, question } = self;
        for &join in joins {
            shard.join::<FUSED>(spectrum, join);
        }
        let (ends, length) = match question {
            Question::Touching(ends) => (Some(ends), None),
            Question::Between(ends, length) => (Some(ends), Some(length)),
            Question::Again(length) => (None, Some(length)),
        };
        if let Some(ends) = ends {
            shard.meet::<FUSED>(spectrum, ends, length.is_some());
        }
        shard.curve::<FUSED>(spectrum, length.unwrap_or(0.0))
    }
}
