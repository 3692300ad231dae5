//! The names table: display names and metadata.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use copep_formats::Names;

use crate::{Genome, SETTINGS_FILE};

/// The files that serve as the names table when the settings name none.
pub(crate) const DEFAULT_FILES: [&str; 2] = ["names.tsv", "names.csv"];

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
        Self { file: file.to_owned(), rows }
    }
}

/// Gives each genome the display name and metadata of its row. A table at fault changes nothing.
/// Returns a remark on the rows that match no genome, which may yet arrive.
pub(crate) fn apply(table: &Table, genomes: &mut [Genome]) -> Result<Option<String>, String> {
    let table = table.rows.as_ref()?;
    let mut owners = HashMap::new();
    for genome in genomes.iter() {
        let display = table.genomes.get(&genome.name).and_then(|row| row.display_name.as_ref());
        let name = display.unwrap_or(&genome.name);
        if let Some(other) = owners.insert(name, &genome.name) {
            return Err(format!("`{other}` and `{}` would both be named `{name}`", genome.name));
        }
    }
    let known: HashSet<_> = owners.into_values().collect();
    let idle: Vec<_> = table.genomes.keys().filter(|name| !known.contains(name)).collect();
    let remark = idle
        .first()
        .map(|first| format!("rows that match no genome: {}, such as `{first}`", idle.len()));
    for genome in genomes {
        let Some(row) = table.genomes.get(&genome.name) else { continue };
        let cells = table.columns.iter().cloned().zip(row.metadata.iter().cloned());
        genome.metadata = cells.filter(|(_, cell)| !cell.is_empty()).collect();
        if let Some(name) = &row.display_name {
            genome.name.clone_from(name);
        }
    }
    Ok(remark)
}
