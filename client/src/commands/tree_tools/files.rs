//! Files of trees, and the taxa in them.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use copep_model::{Named, Tree};
use copep_trees::newick;

use crate::output;

/// Streams the trees of a file, which must hold one at least, each with its number from 1.
pub(super) fn for_each_tree(
    file: &Path,
    mut visit: impl FnMut(usize, Named<Tree>) -> Result<()>,
) -> Result<()> {
    let (mut first, mut are_even) = (None, true);
    for_each_weighted_tree(file, |number, tree, weight| {
        are_even &= *first.get_or_insert(weight) == weight;
        visit(number, tree)
    })?;
    if !are_even {
        output::warn(&format!(
            "{}: its trees have weights, which only `consensus` heeds",
            file.display()
        ));
    }
    Ok(())
}

/// The same, each with its weight too.
pub(super) fn for_each_weighted_tree(
    file: &Path,
    mut visit: impl FnMut(usize, Named<Tree>, f64) -> Result<()>,
) -> Result<()> {
    let (mut count, mut reader) = (0, newick::Reader::new(copep_formats::open_text(file)?));
    while let Some(tree) = reader.next() {
        count += 1;
        let tree = tree.with_context(|| file.display().to_string())?;
        visit(count, tree, reader.weight().unwrap_or(1.0))
            .with_context(|| format!("{}: tree {count}", file.display()))?;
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
