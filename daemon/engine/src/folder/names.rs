//! Display names and metadata: from the names table, or from one column of the metadata.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use copep_formats::Names;

use crate::{Genome, SETTINGS_FILE};

/// The files that serve as the names table when the settings name none.
pub(crate) const DEFAULT_FILES: [&str; 4] =
    ["names.tsv", "names.csv", "metadata.tsv", "metadata.csv"];

/// Reads the names table, which is `file` within the folder.
pub(crate) fn read(folder: &Path, file: &str, is_there: bool) -> Result<Names, String> {
    if !is_there {
        return Err(format!("{SETTINGS_FILE} names this table, and it is not in the folder"));
    }
    let mut table =
        copep_formats::read_names(&folder.join(file)).map_err(|error| error.reason())?;
    // Such a table was seldom written for us, and its `name` must not rename a genome.
    if DEFAULT_FILES[2..].contains(&file)
        && table.genomes.values().any(|it| it.display_name.is_some())
    {
        table.columns.push("name".into());
        for row in table.genomes.values_mut() {
            row.metadata.push(row.display_name.take().unwrap_or_default());
        }
    }
    Ok(table)
}

/// Gives each genome the display name and metadata of its row. A table at fault changes nothing.
/// Returns a remark on the rows that match no genome, which may yet arrive.
pub(crate) fn apply(table: &Names, genomes: &mut [Genome]) -> Result<Option<String>, String> {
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
    let remark = of_idle_rows(table.genomes.keys().filter(|name| !known.contains(name)));
    for (genome, key) in genomes.iter_mut().zip(keys) {
        let Some(row) = key.map(|key| &table.genomes[key]) else { continue };
        let cells = table.columns.iter().cloned().zip(row.metadata.iter().cloned());
        genome.metadata.extend(cells.filter(|(_, cell)| !cell.is_empty()));
        if let Some(name) = &row.display_name {
            genome.name.clone_from(name);
        }
    }
    Ok(remark)
}

pub(super) fn of_idle_rows<'a>(mut keys: impl Iterator<Item = &'a String>) -> Option<String> {
    let first = keys.next()?;
    Some(format!("rows that match no genome: {}, such as `{first}`", 1 + keys.count()))
}

/// Names genomes after a column of their metadata, unless the names table has named them. An
/// organism is given with its strain, and genomes that would share a label keep their names after it.
pub(crate) fn label(column: &str, table: Option<&Names>, genomes: &mut [Genome]) {
    let rows = table.into_iter().flat_map(|table| table.genomes.values());
    let named: HashSet<&String> = rows.filter_map(|row| row.display_name.as_ref()).collect();
    let label = |genome: &Genome| {
        let mut facts = genome.description();
        let label = facts.remove(column).filter(|_| !named.contains(&genome.name))?;
        let strain = facts.get("strain").filter(|it| column == "organism" && !label.contains(*it));
        Some(strain.map(|strain| format!("{label} {strain}")).unwrap_or(label))
    };
    let labels = Vec::from_iter(genomes.iter().map(label));
    let mut uses: HashMap<String, usize> = HashMap::new();
    for (genome, label) in genomes.iter().zip(&labels) {
        *uses.entry(label.as_ref().unwrap_or(&genome.name).clone()).or_default() += 1;
    }
    for (genome, label) in genomes.iter_mut().zip(labels) {
        let Some(label) = label else { continue };
        let told_apart = format!("{label} {}", genome.name);
        if uses[&label] == 1 {
            genome.name = label;
        } else if !uses.contains_key(&told_apart) {
            genome.name = told_apart;
        }
    }
}
