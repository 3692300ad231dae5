//! Files of trees, and the taxa in them.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use copep_model::{Named, Tree};
use copep_trees::newick;

/// Streams the trees of a file, which must hold one at least, each with its number from 1.
pub(super) fn for_each_tree(
    file: &Path,
    mut visit: impl FnMut(usize, Named<Tree>) -> Result<()>,
) -> Result<()> {
    let mut count = 0;
    for tree in newick::Reader::new(copep_formats::open_text(file)?) {
        count += 1;
        let tree = tree.with_context(|| file.display().to_string())?;
        visit(count, tree).with_context(|| format!("{}: tree {count}", file.display()))?;
    }
    ensure!(count > 0, "{}: {}", file.display(), newick::Cause::NoTree);
    Ok(())
}

pub fn only_tree(file: &Path) -> Result<Named<Tree>> {
    let mut only = None;
    for_each_tree(file, |_, tree| {
        ensure!(only.replace(tree).is_none(), "this file may hold only one tree");
        Ok(())
    })?;
    only.context(newick::Cause::NoTree)
}

/// The names in the first sorted list that the second lacks.
pub(super) fn missing(names: &[String], from: &[String]) -> Vec<String> {
    names.iter().filter(|name| from.binary_search(name).is_err()).cloned().collect()
}
