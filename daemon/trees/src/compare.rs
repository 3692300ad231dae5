//! The Robinson-Foulds distance, and the taxa on which two trees can be compared.

use std::collections::BTreeMap;

use copep_model::{Named, Tree};

use crate::reshape::restrict;
use crate::splits::distinct_splits;

/// How the splits of two trees overlap.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RobinsonFoulds {
    /// The number of splits in both trees.
    pub shared: usize,
    /// The number in the first alone.
    pub only_first: usize,
    /// The number in the second alone.
    pub only_second: usize,
}

impl RobinsonFoulds {
    /// The number of splits in just one of the trees.
    pub fn distance(self) -> usize {
        self.only_first + self.only_second
    }

    /// The distance over the two trees' summed numbers of splits, from 0 to 1.
    pub fn normalised(self) -> f64 {
        self.distance() as f64 / (self.distance() + 2 * self.shared).max(1) as f64
    }
}

/// Compares two trees that number their taxa alike.
pub fn robinson_foulds(first: &Tree, second: &Tree) -> RobinsonFoulds {
    let (first, second) = (distinct_splits(first), distinct_splits(second));
    let shared = first.iter().filter(|split| second.binary_search(split).is_ok()).count();
    RobinsonFoulds { shared, only_first: first.len() - shared, only_second: second.len() - shared }
}

/// Two trees cut down to the taxa that both have, numbered alike.
#[derive(Clone, Debug)]
pub struct SharedTaxa {
    /// The names of those taxa, in ascending order.
    pub names: Vec<String>,
    /// What is left of the first tree.
    pub first: Tree,
    /// What is left of the second.
    pub second: Tree,
}

impl SharedTaxa {
    /// Matches taxa by name, unless the trees have none in common.
    pub fn of(first: &Named<Tree>, second: &Named<Tree>) -> Option<Self> {
        let [in_first, in_second] =
            [first, second].map(|tree| tree.names.iter().zip(0..).collect::<BTreeMap<_, usize>>());
        let (names, (kept_first, kept_second)): (Vec<_>, (Vec<_>, Vec<_>)) = (in_first.into_iter())
            .filter_map(|(name, taxon)| Some((name.clone(), (taxon, *in_second.get(name)?))))
            .unzip();
        (!names.is_empty()).then(|| Self {
            names,
            first: restrict(&first.value, &kept_first),
            second: restrict(&second.value, &kept_second),
        })
    }
}
