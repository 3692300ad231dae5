//! The trees of several methods, and where they differ.

use std::collections::BTreeSet;

use copep_model::options::Method;
use copep_model::{Named, Tree};
use copep_trees::{Split, newick, sort_taxa, splits};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::rooted_for_show;

/// Each takes a bit of a signed 32-bit number in the page.
const MOST_TREES: usize = 31;

/// Trees of the same genomes, numbered alike.
#[derive(Default)]
pub(super) struct Trees(Vec<Entry>);

pub(super) struct Entry {
    pub method: Method,
    newick: String,
    /// Rooted as it is shown.
    pub tree: Named<Tree>,
    splits: BTreeSet<Split>,
}

impl Trees {
    /// Adds a tree, unless it is of other genomes than the first. `root` may give it its root.
    pub fn add(
        &mut self,
        method: Method,
        newick: &str,
        root: impl FnOnce(&Named<Tree>) -> Option<Tree>,
    ) -> Result<(), newick::Error> {
        let mut tree = sort_taxa(&newick::read(newick)?);
        if self.first().is_none_or(|first| first.names == tree.names) && self.0.len() < MOST_TREES {
            let splits = splits(&tree.value).into_iter().flatten().collect();
            tree.value = root(&tree).unwrap_or_else(|| rooted_for_show(tree.value.clone()));
            self.0.push(Entry { method, newick: newick.into(), splits, tree });
        }
        Ok(())
    }

    pub fn entries(&self) -> &[Entry] {
        &self.0
    }

    pub fn first(&self) -> Option<&Named<Tree>> {
        self.0.first().map(|entry| &entry.tree)
    }

    /// For each node of a tree, a bit for each tree that lacks the branch above it.
    pub fn rivals(&self, entry: &Entry) -> Vec<u32> {
        let bits = |split: Split| {
            let lacking =
                self.0.iter().zip(0..).filter(|(other, _)| !other.splits.contains(&split));
            lacking.map(|(_, number)| 1 << number).sum()
        };
        splits(&entry.tree.value).into_iter().map(|split| split.map_or(0, bits)).collect()
    }

    /// The share of a tree's inner branches that each tree has. With no inner branch this is NaN,
    /// which JSON holds as null.
    pub fn agreement(&self, Entry { splits: own, .. }: &Entry) -> Vec<f64> {
        let share =
            |other: &Entry| own.intersection(&other.splits).count() as f64 / own.len() as f64;
        self.0.iter().map(share).collect()
    }
}

impl Serialize for Trees {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        let methods = |bits: u32| {
            let rivals = self.0.iter().zip(0..).filter(move |(_, number)| bits >> number & 1 == 1);
            Vec::from_iter(rivals.map(|(rival, _)| rival.method))
        };
        output.collect_seq(self.0.iter().map(|entry| {
            json!({
                "method": entry.method,
                "newick": entry.newick,
                "names": entry.tree.names,
                "nodes": entry.tree.value.nodes(),
                "rivals": Vec::from_iter(self.rivals(entry).into_iter().map(methods)),
                "agreement": self.agreement(entry),
            })
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::report;

    #[test]
    fn a_branch_names_the_methods_that_lack_it() {
        let report = report(&[
            (Method::Core, "((A,B),C,(D,E));"),
            (Method::Qr, "((E,D),(C,A),B);"),
            (Method::Svd, "((A,B),C,(D,Other));"),
        ]);
        let trees = serde_json::to_value(&report.trees).unwrap();
        assert_eq!(trees[0]["agreement"], json!([1.0, 0.5]));
        let above = |leaf: usize| trees[0]["nodes"][leaf]["parent"].as_u64().unwrap() as usize;
        assert_eq!(trees[0]["rivals"][above(0)], json!(["qr"]));
        assert_eq!(trees[0]["rivals"][above(4)], json!([]));
    }
}
