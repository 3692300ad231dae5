//! The names table: display names and metadata.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use copep_formats::Names;

use crate::{Genome, SETTINGS_FILE};

/// The files that serve as the names table when the settings name none.
pub(crate) const DEFAULT_FILES: [&str; 4] =
    ["names.tsv", "names.csv", "metadata.tsv", "metadata.csv"];

/// A names table as it was read.
#[derive(PartialEq, Eq)]
pub(crate) struct Table {
    /// Its path within the folder.
    pub file: String,
    /// What it says, or why it cannot be used.
    pub rows: Result<Names, String>,
}

impl Table {
    pub fn read(folder: &Path, file: &str, is_there: bool) -> Self {
        let rows = match is_there {
            true => copep_formats::read_names(&folder.join(file)).map_err(|error| error.reason()),
            false => Err(format!("{SETTINGS_FILE} names this table, and it is not in the folder")),
        };
        // Such a table was seldom written for us, and its `name` must not rename a genome.
        let rows = rows.map(|mut rows| {
            if DEFAULT_FILES[2..].contains(&file)
                && rows.genomes.values().any(|it| it.display_name.is_some())
            {
                rows.columns.push("name".into());
                for row in rows.genomes.values_mut() {
                    row.metadata.push(row.display_name.take().unwrap_or_default());
                }
            }
            rows
        });
        Self { file: file.to_owned(), rows }
    }
}

/// Gives each genome the display name and metadata of its row. A table at fault changes nothing.
/// Returns a remark on the rows that match no genome, which may yet arrive.
pub(crate) fn apply(table: &Table, genomes: &mut [Genome]) -> Result<Option<String>, String> {
    let table = table.rows.as_ref()?;
    let keys = Vec::from_iter(genomes.iter().map(|genome| table.key_for(&genome.name)));
    let mut owners = HashMap::new();
    for (genome, key) in genomes.iter().zip(&keys) {
        let display = key.and_then(|key| table.genomes[key].display_name.as_ref());
        let name = display.unwrap_or(&genome.name);
        if let Some(other) = owners.insert(name, &genome.name) {
            return Err(format!("`{other}` and `{}` would both be named `{name}`", genome.name));
        }
    }
    let known: HashSet<_> = keys.iter().flatten().copied().collect();
    let idle: Vec<_> = table.genomes.keys().filter(|name| !known.contains(name)).collect();
    let remark = idle
        .first()
        .map(|first| format!("rows that match no genome: {}, such as `{first}`", idle.len()));
    for (genome, key) in genomes.iter_mut().zip(keys) {
        let Some(row) = key.map(|key| &table.genomes[key]) else { continue };
        let cells = table.columns.iter().cloned().zip(row.metadata.iter().cloned());
        genome.metadata = cells.filter(|(_, cell)| !cell.is_empty()).collect();
        if let Some(name) = &row.display_name {
            genome.name.clone_from(name);
        }
    }
    Ok(remark)
}
