//! Anyone's table of metadata, matched to the leaves of a tree.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail};
use copep_figures::Metadata;
use copep_formats::{file_stem, read_table};
use copep_model::words::{counted, some_of};

use crate::output;

/// The rows of a table for the leaves of a tree. The column that names the most leaves is the key.
pub fn read_metadata(file: &Path, leaves: &[String]) -> Result<Metadata> {
    let table = read_table(file)?;
    let plain = |name: &str| name.replace(' ', "_");
    let exact: HashMap<&str, usize> = leaves.iter().map(String::as_str).zip(0..).collect();
    let loose: HashMap<String, usize> =
        leaves.iter().map(|it| plain(file_stem(it))).zip(0..).collect();
    let leaf = |cell: &str| exact.get(cell).or_else(|| loose.get(&plain(file_stem(cell)))).copied();
    let matches =
        |column: &usize| table.rows.iter().filter_map(|row| leaf(&row.cells[*column])).count();
    let Some(key) =
        (0..table.columns.len()).rev().max_by_key(matches).filter(|key| matches(key) > 0)
    else {
        bail!(
            "{}: no column holds names of the tree's leaves, such as {}",
            file.display(),
            some_of(leaves)
        );
    };

    let (mut metadata, mut rows) = (Metadata::default(), vec![None; leaves.len()]);
    for row in &table.rows {
        let Some(leaf) = leaf(&row.cells[key]) else { continue };
        if let Some(earlier) = rows[leaf].replace(row).filter(|earlier| earlier.cells != row.cells)
        {
            let (file, name) = (file.display(), &leaves[leaf]);
            bail!(
                "{file}: line {}: `{name}` has a different row on line {}; keep one",
                row.line,
                earlier.line
            );
        }
        for (_, (column, value)) in
            table.columns.iter().zip(&row.cells).enumerate().filter(|(at, _)| *at != key)
        {
            metadata.set(&leaves[leaf], column, value);
        }
    }
    let bare = Vec::from_iter(
        leaves.iter().zip(&rows).filter(|(_, row)| row.is_none()).map(|(name, _)| name),
    );
    if !bare.is_empty() {
        let count = counted(bare.len(), "name");
        output::warn(&format!(
            "{} has no row for {count} of the tree: {}",
            file.display(),
            some_of(bare)
        ));
    }
    Ok(metadata)
}
