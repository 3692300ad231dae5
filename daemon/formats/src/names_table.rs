//! The table that gives genomes their display names and metadata.

use std::collections::BTreeMap;
use std::path::Path;

use crate::error::{Error, Result, quoted};
use crate::file_names::{accessions_in, file_stem};
use crate::table::{Row, Table, read_table};

/// Display names and metadata for genomes.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Names {
    /// The title of each column of metadata.
    pub columns: Vec<String>,
    /// What the table says of each genome, by the genome's own name.
    pub genomes: BTreeMap<String, Description>,
}

/// What a names table says of one genome.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Description {
    /// The name to show. No two genomes of a table have the same.
    pub display_name: Option<String>,
    /// One cell for each of [`Names::columns`].
    pub metadata: Vec<String>,
}

impl Names {
    /// The key of a genome's row: its name, or else the accession that is a part of that, in any
    /// version and from GenBank or RefSeq.
    #[doc(hidden)]
    pub fn key_for(&self, genome: &str) -> Option<&String> {
        let exactly = |key: &str| self.genomes.get_key_value(key).map(|(key, _)| key);
        let any_version = |bare: &str| {
            let mut versions = self.genomes.range(format!("{bare}.")..format!("{bare}/"));
            let is_version = |key: &&String| key[bare.len() + 1..].parse::<u32>().is_ok();
            exactly(bare).or_else(|| versions.next_back().map(|(key, _)| key).filter(is_version))
        };
        exactly(genome).or_else(|| {
            let Some(assembly) = accessions_in(genome).next() else {
                // A record's accession is letters, then digits, and often a version.
                let (bare, version) = genome.rsplit_once('.').unwrap_or((genome, "1"));
                let digits =
                    bare.trim_start_matches(|it: char| it.is_ascii_uppercase() || it == '_');
                let is_record =
                    digits.len() >= 5 && digits.len() < bare.len() && digits.parse::<u64>().is_ok();
                return (is_record && version.parse::<u8>().is_ok()).then(|| any_version(bare))?;
            };
            let twins = ["GCF", "GCA"].map(|source| format!("{source}{}", &assembly[3..13]));
            exactly(assembly)
                .or_else(|| any_version(&assembly[..13]))
                .or_else(|| twins.iter().find_map(|it| any_version(it)))
        })
    }
}

/// Reads a names table.
///
/// The column `genome` or `file`, or else the first, names a genome, with or without its file's
/// endings. A column `display name`, `name` or `label` renames it. The rest is metadata.
pub fn read_names(path: &Path) -> Result<Names> {
    describe(read_table(path)?).map_err(|error| error.in_file(path))
}

fn describe(table: Table) -> Result<Names> {
    #[rustfmt::skip]
    const OTHER_KEYS: &[&str] = &[
        "", "id", "key", "accession", "assembly", "sample", "strain", "isolate", "taxon", "species",
        "organism", "assembly accession", "#assembly accession", "sample id", "sample name", "run",
    ];
    let key = table.column(&["genome", "file", "file name", "filename"]);
    let titles = ["display name", "display", "name", "label"];
    if key.or(table.column(OTHER_KEYS)).or(table.column(&titles)).is_none() {
        let first = quoted(&table.columns[0]);
        return Err(Error::new(format!(
            "the first row, which starts with {first}, is not a header; \
             give the columns titles, such as `genome` and `name`"
        )));
    }
    let key = key.unwrap_or(0);
    let shown = titles.iter().filter_map(|title| table.column(&[title])).find(|&at| at != key);
    let metadata = |cells: &[String]| {
        let others = (0..cells.len()).filter(|&at| at != key && Some(at) != shown);
        others.map(|at| cells[at].clone()).collect()
    };
    let mut names = Names { columns: metadata(&table.columns), genomes: BTreeMap::new() };
    let mut bearers = BTreeMap::new();
    for Row { line, cells } in table.rows.iter().filter(|row| !row.cells[key].is_empty()) {
        let genome = file_stem(&cells[key]);
        let display_name = shown.map(|at| &cells[at]).filter(|name| !name.is_empty());
        if let Some(name) = display_name
            && let Some(other) = bearers.insert(name, genome).filter(|other| *other != genome)
        {
            let (name, other) = (quoted(name), quoted(other));
            return Err(Error::at(*line, format!("{other} is named {name} too; tell them apart")));
        }
        let new = Description { display_name: display_name.cloned(), metadata: metadata(cells) };
        if names.genomes.insert(genome.into(), new.clone()).is_some_and(|old| old != new) {
            let cause = format!("{} has a different row above; keep one", quoted(genome));
            return Err(Error::at(*line, cause));
        }
    }
    Ok(names)
}
