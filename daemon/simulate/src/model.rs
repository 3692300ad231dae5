//! Models of substitution.

use std::sync::LazyLock;

use copep_model::Alphabet;
use copep_substitution::matrices::JTT_DCMUT;
use rand::Rng;
use rand::distr::weighted::WeightedIndex;

/// How one state replaces another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// Amino acids, after Jones, Taylor and Thornton.
    Jtt,
    /// Bases, all changes being equally likely.
    JukesCantor,
}

impl Model {
    pub(crate) fn alphabet(self) -> Alphabet {
        match self {
            Self::Jtt => Alphabet::Protein,
            Self::JukesCantor => Alphabet::Dna,
        }
    }

    pub(crate) fn chain(self) -> &'static Chain {
        static JTT: LazyLock<Chain> = LazyLock::new(|| {
            const INSTANT: f64 = 1e-8;
            let after = JTT_DCMUT.process().transition_probabilities(INSTANT);
            Chain::new(&JTT_DCMUT.frequencies, |from, to| after[from][to] / INSTANT)
        });
        static JUKES_CANTOR: LazyLock<Chain> =
            LazyLock::new(|| Chain::new(&[0.25; 4], |_, _| 1.0 / 3.0));
        match self {
            Self::Jtt => &JTT,
            Self::JukesCantor => &JUKES_CANTOR,
        }
    }
}

/// A model in uniformised form: events come at one rate whatever the state, and some change
/// nothing. This is exact, and its cost follows the number of events.
pub(crate) struct Chain {
    pub event_rate: f64,
    equilibrium: WeightedIndex<f64>,
    jumps: Vec<WeightedIndex<f64>>,
}

impl Chain {
    fn new(frequencies: &[f64], rate: impl Fn(usize, usize) -> f64) -> Self {
        let states = 0..frequencies.len();
        let others = |from| states.clone().filter(move |&to| to != from);
        let leaving = |from| others(from).map(|to| rate(from, to)).sum::<f64>();
        let event_rate = states.clone().map(leaving).fold(0.0, f64::max);
        let jumps = states.clone().map(|from| {
            let weight = |to| if to == from { event_rate - leaving(from) } else { rate(from, to) };
            WeightedIndex::new(states.clone().map(weight)).expect("rates are positive")
        });
        let equilibrium = WeightedIndex::new(frequencies).expect("frequencies are positive");
        Self { event_rate, equilibrium, jumps: jumps.collect() }
    }

    pub fn fresh_state(&self, random: &mut impl Rng) -> u8 {
        random.sample(&self.equilibrium) as u8
    }

    pub fn after_event(&self, state: u8, random: &mut impl Rng) -> u8 {
        random.sample(&self.jumps[usize::from(state)]) as u8
    }
}
