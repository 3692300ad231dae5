//! Models by name, and their parameters.

use std::fmt;
use std::str::FromStr;

use copep_plugin_api::Alphabet;
use copep_substitution::{Reversible, gamma_rates, matrices};

use crate::patterns::{CATEGORIES, Pattern, Patterns};

/// How readily each state turns into each other.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exchange {
    Protein(&'static matrices::Matrix),
    Jc,
    Hky,
    Gtr,
}

impl Exchange {
    pub fn all() -> impl Iterator<Item = Self> {
        matrices::ALL.map(Self::Protein).into_iter().chain([Self::Gtr, Self::Hky, Self::Jc])
    }

    pub fn alphabet(self) -> Alphabet {
        if matches!(self, Self::Protein(_)) { Alphabet::Protein } else { Alphabet::Dna }
    }

    /// Its name, and who published it.
    pub fn credit(self) -> (&'static str, &'static str) {
        match self {
            Self::Protein(matrix) => (matrix.name, matrix.source),
            Self::Jc => ("JC", "Jukes and Cantor 1969"),
            Self::Hky => ("HKY", "Hasegawa, Kishino and Yano 1985"),
            Self::Gtr => ("GTR", "Tavaré 1986"),
        }
    }

    /// Whether it can do with frequencies that are counted from the data, or without.
    pub fn allows(self, has_counts: bool) -> bool {
        match self {
            Self::Protein(_) => true,
            Self::Jc => !has_counts,
            Self::Hky | Self::Gtr => has_counts,
        }
    }
}

/// A model as it is written, such as `LG+F+G4`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Name {
    pub exchange: Exchange,
    /// `+F`: frequencies are counted from the data.
    pub has_counts: bool,
    /// `+G4`: rates across sites follow a gamma distribution.
    pub has_gamma: bool,
}

impl FromStr for Name {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let mut parts = text.split('+').map(|part| part.trim().to_ascii_uppercase());
        let first = parts.next().unwrap_or_default();
        let exchange = Exchange::all().find(|it| it.credit().0.eq_ignore_ascii_case(&first));
        let exchange = exchange.ok_or_else(|| {
            let names = Vec::from_iter(Exchange::all().map(|it| it.credit().0));
            format!("a model is `auto`, or starts with one of {}", names.join(", "))
        })?;
        let mut name = Self { exchange, has_counts: !exchange.allows(false), has_gamma: false };
        for part in parts {
            match part.as_str() {
                "F" if exchange.allows(true) => name.has_counts = true,
                "F" => return Err("JC has equal frequencies; for counted ones use HKY".into()),
                "G" | "G4" => name.has_gamma = true,
                _ => return Err(format!("a model can have +F and +G4, but not +{part}")),
            }
        }
        Ok(name)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = if self.has_counts { "+F" } else { "" };
        let gamma = if self.has_gamma { "+G4" } else { "" };
        write!(f, "{}{counts}{gamma}", self.exchange.credit().0)
    }
}

/// A model with values for its parameters.
#[derive(Clone, Debug)]
pub struct Model {
    pub name: Name,
    /// The frequencies of the data.
    counted: Vec<f64>,
    /// The shape of the gamma distribution.
    pub shape: f64,
    /// For DNA, the exchangeabilities of A-C, A-G, C-G, A-T, C-T and G-T.
    pub base_rates: [f64; 6],
    /// The factor by which each family's branches are longer than the tree's.
    pub family_rates: Vec<f64>,
    /// Whether those are estimated, and not all 1.
    pub has_family_rates: bool,
    /// The share of the sites in each family.
    family_shares: Vec<f64>,
}

impl Model {
    pub fn new(name: Name, patterns: &Patterns) -> Self {
        let sites = patterns.sites() as f64;
        let share = |family: &Vec<Pattern>| family.iter().map(|it| it.weight as f64 / sites).sum();
        Self {
            name,
            counted: patterns.frequencies(),
            shape: 0.7,
            base_rates: [1.0; 6],
            family_rates: vec![1.0; patterns.families.len()],
            has_family_rates: false,
            family_shares: patterns.families.iter().map(share).collect(),
        }
    }

    /// The model with every site so many times faster.
    pub fn faster(&self, factor: f64) -> Self {
        let family_rates = self.family_rates.iter().map(|rate| rate * factor).collect();
        Self { family_rates, ..self.clone() }
    }

    pub fn with_family_rates(&self) -> Self {
        Self { has_family_rates: true, ..self.clone() }
    }

    pub fn mean_family_rate(&self) -> f64 {
        self.family_rates.iter().zip(&self.family_shares).map(|(rate, share)| rate * share).sum()
    }

    /// Another model, whose parameters start as near to these as it allows.
    pub fn renamed(&self, name: Name) -> Self {
        let [ac, ag, cg, at, ct, gt] = self.base_rates;
        let ratio = 2.0 * (ag + ct) / (ac + cg + at + gt);
        let base_rates = match name.exchange {
            Exchange::Gtr => self.base_rates,
            Exchange::Hky => [1.0, ratio, 1.0, 1.0, ratio, 1.0],
            _ => [1.0; 6],
        };
        Self { name, base_rates, ..self.clone() }
    }

    /// The number of parameters that [`Self::shifted`] moves.
    pub fn dimensions(&self) -> usize {
        usize::from(self.name.has_gamma) + self.free_rates().len()
    }

    /// The model with the logarithm of each of those parameters raised by so much, within bounds.
    pub fn shifted(&self, steps: impl Iterator<Item = f64>) -> Self {
        let (mut model, mut factors) = (self.clone(), steps.map(f64::exp));
        if self.name.has_gamma {
            model.shape = (self.shape * factors.next().unwrap_or(1.0)).clamp(0.02, 1000.0);
        }
        for (pairs, factor) in self.free_rates().iter().zip(factors) {
            for &pair in *pairs {
                model.base_rates[pair] = (self.base_rates[pair] * factor).clamp(1e-5, 1e4);
            }
        }
        model
    }

    /// The groups of `base_rates` that are estimated, each as one number.
    fn free_rates(&self) -> &'static [&'static [usize]] {
        match self.name.exchange {
            // They are measured against A-G. G-T may hardly occur, and all would drift with it.
            Exchange::Gtr => &[&[0], &[2], &[3], &[4], &[5]],
            Exchange::Hky => &[&[1, 4]],
            _ => &[],
        }
    }

    /// The number of parameters that are taken from the data, branch lengths aside.
    pub fn parameters(&self) -> usize {
        let frequencies = usize::from(self.name.has_counts) * (self.counted.len() - 1);
        let families = usize::from(self.has_family_rates) * (self.family_rates.len() - 1);
        self.dimensions() + frequencies + families
    }

    /// The rate of each category of sites.
    pub fn site_rates(&self) -> Vec<f64> {
        if self.name.has_gamma { gamma_rates(self.shape, CATEGORIES) } else { vec![1.0] }
    }

    /// `N` must be the number of states of its alphabet.
    pub fn process<const N: usize>(&self) -> Reversible<N> {
        let (exchangeabilities, own): (&[f64], &[f64]) = match self.name.exchange {
            Exchange::Protein(matrix) => (&matrix.exchangeabilities, &matrix.frequencies),
            _ => (&self.base_rates, &[0.25; 4]),
        };
        let frequencies = if self.name.has_counts { &self.counted } else { own };
        let total: f64 = frequencies.iter().sum();
        Reversible::new(exchangeabilities, std::array::from_fn(|state| frequencies[state] / total))
    }
}
