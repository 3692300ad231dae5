//! The generations of a collection, and which of them brought each genome.

use std::collections::HashMap;

use copep_model::words::counted;
use copep_protocol::history::Generation;
use serde::Serialize;

#[derive(Default)]
pub(super) struct Changes {
    pub list: Vec<Change>,
    arrivals: HashMap<String, u64>,
}

#[derive(Serialize)]
pub(super) struct Change {
    generation: u64,
    time: u64,
    summary: String,
    has_tree: bool,
}

impl Changes {
    pub fn of(generations: &[Generation], with_tree: &[u64]) -> Self {
        let mut changes = Self::default();
        for change in generations {
            let Generation { generation, time, .. } = *change;
            // All leave before any arrives, since two genomes may have swapped their names.
            let renamed = change
                .renamed
                .iter()
                .filter_map(|(old, new)| Some((new.clone(), changes.arrivals.remove(old)?)));
            let renamed = Vec::from_iter(renamed);
            changes.arrivals.extend(renamed);
            changes.arrivals.extend(change.added.iter().map(|name| (name.clone(), generation)));
            let summary = [counted(change.genomes, "genome")].into_iter().chain(change.phrases());
            changes.list.push(Change {
                generation,
                time,
                summary: Vec::from_iter(summary).join("; "),
                has_tree: with_tree.binary_search(&generation).is_ok(),
            });
        }
        changes
    }

    /// The generation that brought a genome, or 0 if that is not known.
    pub fn arrival(&self, name: &str) -> u64 {
        self.arrivals.get(name).copied().unwrap_or(0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_genome_that_is_renamed_is_no_newcomer() {
        let change = |generation, added: &[&str], renamed: &[(&str, &str)]| Generation {
            generation,
            time: 0,
            genomes: 2,
            added: added.iter().map(|&name| name.into()).collect(),
            removed: Vec::new(),
            replaced: Vec::new(),
            renamed: renamed.iter().map(|&(old, new)| (old.into(), new.into())).collect(),
        };
        let swap = change(3, &[], &[("A", "B"), ("B", "A")]);
        let changes = Changes::of(&[change(1, &["A"], &[]), change(2, &["B"], &[]), swap], &[]);
        assert_eq!(["A", "B", "C"].map(|name| changes.arrival(name)), [2, 1, 0]);
    }
}
