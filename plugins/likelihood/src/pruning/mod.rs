//! Felsenstein's pruning over all patterns, on all cores.
//!
//! Patterns are cut into shards by a rule that knows nothing of threads, and their answers are
//! added in order. So any number of threads gives the same bits.

mod block;
mod shard;
mod spectrum;
mod steps;
#[cfg(test)]
mod tests;

use copep_plugin_api::Alphabet;
use rayon::prelude::*;

use self::shard::{Run, Shard};
use self::spectrum::Spectrum;
pub use self::steps::{Branch, Curve, Subtree};
use self::steps::{Join, Question};
use crate::lanes::{Instructions, LANES};
use crate::model::Model;
use crate::patterns::{Pattern, Patterns};

/// The most patterns of a shard, times the number of states.
const SHARD_STATES: usize = 10_240;

/// A pattern of so many sites would multiply the rounding errors of single precision too much.
const HEAVY: u64 = 1000;

/// No branch is longer: by then a sequence has forgotten its start.
pub const LONGEST: f64 = 10.0;

/// A length is good enough when the next step would gain less than this.
const SETTLED: f64 = 2e-3;

/// A length, and the log-likelihood that it gives.
#[derive(Clone, Copy, Debug)]
pub struct Best {
    pub length: f64,
    pub height: f64,
    /// How much higher that is than at the first length.
    pub gain: f64,
}

/// The shards of one alphabet.
trait Sites: Send {
    fn set_model(&mut self, model: &Model);
    /// The family and the answer of each shard.
    fn run(&mut self, joins: &[Join], question: Question) -> Vec<(usize, Curve)>;
    fn logs(&self) -> Vec<f64>;
}

struct Shards<const N: usize> {
    instructions: Instructions,
    spectrum: Spectrum<N>,
    light: Vec<Shard<f32, N>>,
    heavy: Vec<Shard<f64, N>>,
}

/// Patterns of one family.
type Piece<'a> = (usize, Vec<&'a Pattern>);

impl<const N: usize> Shards<N> {
    fn new([light, heavy]: &[Vec<Piece>; 2], model: &Model, instructions: Instructions) -> Self {
        Self {
            instructions,
            spectrum: Spectrum::of(model),
            light: light.iter().map(|(family, patterns)| Shard::new(*family, patterns)).collect(),
            heavy: heavy.iter().map(|(family, patterns)| Shard::new(*family, patterns)).collect(),
        }
    }
}

impl<const N: usize> Sites for Shards<N> {
    fn set_model(&mut self, model: &Model) {
        self.spectrum = Spectrum::of(model);
        self.light.iter_mut().for_each(|shard| shard.transitions.forget());
        self.heavy.iter_mut().for_each(|shard| shard.transitions.forget());
    }

    fn run(&mut self, joins: &[Join], question: Question) -> Vec<(usize, Curve)> {
        let (instructions, spectrum) = (self.instructions, &self.spectrum);
        // A task should outlast the waking of a thread.
        let least = 8 / (1 + joins.len()) + 1;
        let light = self.light.par_iter_mut().with_min_len(least).map(|shard| {
            (shard.family, instructions.run(Run { shard, spectrum, joins, question }))
        });
        let mut answers: Vec<_> = light.collect();
        answers.extend(self.heavy.iter_mut().map(|shard| {
            (shard.family, instructions.run(Run { shard, spectrum, joins, question }))
        }));
        answers
    }

    fn logs(&self) -> Vec<f64> {
        let light = self.light.iter().flat_map(Shard::logs);
        light.chain(self.heavy.iter().flat_map(Shard::logs)).collect()
    }
}

/// Works out likelihoods of subtrees in numbered slots. Joins wait until something is asked.
pub struct Pruner {
    sites: Box<dyn Sites>,
    joins: Vec<Join>,
    families: usize,
    /// The number of each pattern, in the order of the shards.
    order: Vec<usize>,
    /// No branch is shorter. It is far under one substitution in the whole alignment.
    pub shortest: f64,
}

impl Pruner {
    pub fn new(patterns: &Patterns, model: &Model, instructions: Instructions) -> Self {
        let most = SHARD_STATES / patterns.alphabet.states();
        let all = Vec::from_iter(patterns.all());
        let (mut pieces, mut order) = ([Vec::new(), Vec::new()], Vec::new());
        for (pieces, is_heavy) in pieces.iter_mut().zip([false, true]) {
            let mut first = 0;
            for (family, count) in patterns.families.iter().map(Vec::len).enumerate() {
                let own =
                    (first..first + count).filter(|&it| (all[it].weight >= HEAVY) == is_heavy);
                let mut own = Vec::from_iter(own);
                // Like with like, for a block works out the categories of all its patterns.
                own.sort_by_key(|&it| (all[it].categories.start, all[it].categories.end));
                let size = own.len().div_ceil(own.len().div_ceil(most).max(1)).max(1);
                for piece in own.chunks(size.next_multiple_of(LANES)) {
                    pieces.push((family, piece.iter().map(|&it| all[it]).collect()));
                }
                order.extend(own);
                first += count;
            }
        }
        let sites: Box<dyn Sites> = match patterns.alphabet {
            Alphabet::Protein => Box::new(Shards::<20>::new(&pieces, model, instructions)),
            Alphabet::Dna => Box::new(Shards::<4>::new(&pieces, model, instructions)),
        };
        Self {
            sites,
            joins: Vec::new(),
            families: patterns.families.len(),
            order,
            shortest: (0.01 / patterns.sites() as f64).min(1e-6),
        }
    }

    /// What the slots hold means nothing after this.
    pub fn set_model(&mut self, model: &Model) {
        self.joins.clear();
        self.sites.set_model(model);
    }

    /// Fills a slot with the subtree that two branches make. Neither may be in that slot.
    pub fn join(&mut self, slot: usize, branches: [Branch; 2]) -> Subtree {
        self.joins.push(Join { slot, branches });
        Subtree::Slot(slot)
    }

    fn ask_shards(&mut self, question: Question) -> Vec<(usize, Curve)> {
        let answers = self.sites.run(&self.joins, question);
        self.joins.clear();
        answers
    }

    fn ask(&mut self, question: Question) -> Curve {
        self.ask_shards(question).into_iter().map(|(_, curve)| curve).sum()
    }

    /// The log-likelihood of two subtrees that have the same top.
    pub fn touching(&mut self, ends: [Subtree; 2]) -> f64 {
        self.ask(Question::Touching(ends)).height
    }

    /// The same for each family.
    pub fn touching_by_family(&mut self, ends: [Subtree; 2]) -> Vec<f64> {
        let mut heights = vec![0.0; self.families];
        for (family, curve) in self.ask_shards(Question::Touching(ends)) {
            heights[family] += curve.height;
        }
        heights
    }

    /// The log-likelihood of each pattern, with a branch of this length between two subtrees.
    pub fn logs(&mut self, ends: [Subtree; 2], length: f64) -> Vec<f64> {
        self.ask(Question::Between(ends, length));
        let mut logs = vec![0.0; self.order.len()];
        self.order.iter().zip(self.sites.logs()).for_each(|(&at, log)| logs[at] = log);
        logs
    }

    /// The likeliest length of a branch between two subtrees, starting from a guess.
    pub fn best_length(&mut self, ends: [Subtree; 2], guess: f64) -> Best {
        let mut length = guess.clamp(self.shortest, LONGEST);
        let mut curve = self.ask(Question::Between(ends, length));
        let (first, mut best) = (curve.height, (length, curve.height));
        let (mut low, mut high) = (0.0, f64::INFINITY);
        for _ in 0..30 {
            *(if curve.slope > 0.0 { &mut low } else { &mut high }) = length;
            let mut next = next_length(length, curve).clamp(self.shortest, LONGEST);
            if next < low || next > high {
                next = f64::sqrt(low * high);
            }
            let expected = curve.slope * (next - length) / 2.0;
            // Far below the best length, a step gains little although much is to be gained.
            if expected < SETTLED && next < 2.0 * length {
                if curve.height + expected >= best.1 {
                    best = (next, curve.height + expected);
                }
                break;
            }
            (length, curve) = (next, self.ask(Question::Again(next)));
            if curve.height > best.1 {
                best = (length, curve.height);
            }
        }
        Best { length: best.0, height: best.1, gain: best.1 - first }
    }
}

/// A step of Newton's method, on the curve k·ln t − n·t that k changes at n sites would give.
fn next_length(length: f64, Curve { slope, bend, .. }: Curve) -> f64 {
    if slope == 0.0 {
        return length;
    } else if bend >= 0.0 {
        return if slope > 0.0 { 4.0 * length } else { length / 16.0 };
    }
    let changes = -bend * length * length;
    let sites = changes / length - slope;
    let farthest = (length - slope / bend).max(4.0 * length);
    if sites > 0.0 { (changes / sites).min(farthest) } else { farthest }
}
