//! `--branch-labels`: which kinds of support label the branches.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Result, bail};
use copep_model::refinement::Branch;
use copep_model::words::some_of;
use copep_trees::label_branches;

use crate::commands::finish::Found;

/// Puts these kinds of support on the tree, from among the `branches` of its details.
pub fn relabel(found: &mut Found, kinds: &[String]) -> Result<()> {
    if kinds.is_empty() {
        return Ok(());
    }
    let branches = found.details.get("branches").cloned().map(serde_json::from_value);
    let branches: Vec<Branch<String>> = branches.transpose()?.unwrap_or_default();
    let known = BTreeSet::from_iter(branches.iter().flat_map(|branch| branch.support.keys()));
    if known.is_empty() {
        bail!(
            "--branch-labels needs a tree with several kinds of support: add --builder ml --support 1000"
        );
    } else if let Some(kind) = kinds.iter().find(|kind| !known.contains(kind)) {
        bail!("this tree has no support called `{kind}`; it has {}", some_of(known));
    }

    let numbers: HashMap<&String, usize> = found.tree.names.iter().zip(0..).collect();
    let numbered = Vec::from_iter(branches.iter().map(|branch| {
        let taxa = branch.taxa.iter().filter_map(|name| numbers.get(name).copied());
        Branch::new(taxa.collect(), branch.support.clone())
    }));
    found.tree.value = label_branches(&found.tree.value, &numbered, |number| match kinds {
        [kind] => branches[number].support.get(kind).copied(),
        _ => Some(number as f64),
    });
    if kinds.len() > 1 {
        found.labels = branches.iter().map(|branch| label(branch, kinds)).collect();
    }
    Ok(())
}

/// Such as `98.5/100`, with a dash for a value that the branch lacks.
fn label(branch: &Branch<String>, kinds: &[String]) -> String {
    let rounded = |value: &f64| ((value * 10.0).round() / 10.0).to_string();
    let values = kinds.iter().map(|kind| branch.support.get(kind).map_or("-".into(), rounded));
    Vec::from_iter(values).join("/")
}
