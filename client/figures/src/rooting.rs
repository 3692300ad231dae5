//! Where a tree that is shown has its root.

use copep_model::words::some_of;
use copep_model::{Named, Tree};
use copep_trees::RootError;

use crate::leaves_named;

/// A rooted tree as it is, and an unrooted one rooted at its midpoint if it has lengths.
pub fn rooted_for_show(tree: Tree) -> Tree {
    if tree.children(tree.root()).len() <= 2 {
        return tree;
    }
    copep_trees::root_at_midpoint(&tree).unwrap_or(tree)
}

/// Roots a tree on some of its leaves, and warns if they are not a clade.
pub fn rooted_on(
    tree: &Named<Tree>,
    outgroup: &[usize],
    mut warn: impl FnMut(String),
) -> Result<Tree, RootError> {
    let rooted = copep_trees::root_at_outgroup(&tree.value, outgroup)?;
    if !rooted.intruders.is_empty() {
        let names = some_of(rooted.intruders.iter().map(|&it| &tree.names[it]));
        warn(format!("the outgroup is not a clade: its side also holds {names}"));
    }
    Ok(rooted.tree)
}

/// Roots a tree on the outgroup of a folder's settings, if it has one. Genomes come and go, so one
/// that is missing costs only a warning.
pub fn rooted_by_settings(
    tree: &Named<Tree>,
    outgroup: &[String],
    mut warn: impl FnMut(String),
) -> Option<Tree> {
    let mut leaves = Vec::new();
    for list in outgroup {
        match leaves_named(list, &tree.names) {
            Ok(found) => leaves.extend(found),
            Err(cause) => warn(format!("the outgroup of copep.toml: {cause}")),
        }
    }
    if leaves.is_empty() {
        return None;
    }
    let rooted = rooted_on(tree, &leaves, &mut warn);
    rooted.map_err(|cause| warn(format!("the outgroup of copep.toml: {cause}"))).ok()
}
