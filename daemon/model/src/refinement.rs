//! What is known of a tree that a builder refined on the aligned sites, as `ml` does.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

/// A branch with each kind of its support.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Branch<Taxon> {
    /// The taxa on its smaller side.
    pub taxa: Vec<Taxon>,
    /// Percentages: [`BOOTSTRAP`], [`CONCORDANCE`], and what else the builder measures.
    pub support: BTreeMap<String, f64>,
}

/// The key of the support that labels the tree.
pub const BOOTSTRAP: &str = "bootstrap";

/// The key of the gene concordance factor.
pub const CONCORDANCE: &str = "gcf";

/// A percentage is never NaN.
impl<Taxon: Eq> Eq for Branch<Taxon> {}

impl Branch<usize> {
    /// The branch above these taxa.
    pub fn new(taxa: Vec<usize>, support: BTreeMap<String, f64>) -> Self {
        Self { taxa, support }
    }

    /// The same with names, in their order.
    pub fn named(&self, names: &[String]) -> Branch<String> {
        let mut taxa = Vec::from_iter(self.taxa.iter().map(|&taxon| names[taxon].clone()));
        taxa.sort_unstable();
        Branch { taxa, support: self.support.clone() }
    }
}

/// How a tree of maximum likelihood was found.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Likelihood {
    /// The model as it is written, such as `LG+F+G4`.
    pub model: String,
    /// Who published the model.
    pub source: String,
    /// Whether the model was chosen by the Bayesian information criterion, and not by the user.
    pub is_chosen: bool,
    /// Whether each family had a rate of its own.
    pub has_family_rates: bool,
    /// The moves of the search.
    pub search: Search,
}

/// The moves by which a topology was improved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Search {
    /// None at all.
    None,
    /// Nearest-neighbour interchanges.
    Nni,
    /// Those, and pruning and regrafting.
    Spr,
}

crate::spell!(Search { None = "none", Nni = "nni", Spr = "spr" });

impl Likelihood {
    /// Reads the facts that a builder states, if it states all of these.
    pub fn of(facts: &BTreeMap<String, String>) -> Option<Self> {
        Some(Self {
            model: facts.get("model")?.clone(),
            source: facts.get("model_source")?.clone(),
            is_chosen: facts.get("model_choice")? == "bic",
            has_family_rates: facts.get("rates")? == "family",
            search: facts.get("search")?.parse().ok()?,
        })
    }
}
