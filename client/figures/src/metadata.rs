//! What a table says of each leaf.

use std::collections::{BTreeMap, HashMap};

use copep_protocol::genomes::GenomeSummary;

use crate::StyleError;

/// A table with a row for some or all of a tree's leaves. An empty cell is no value.
#[derive(Clone, Debug, Default)]
pub struct Metadata {
    /// For each column, the value of each leaf that has one.
    columns: BTreeMap<String, HashMap<String, String>>,
}

impl Metadata {
    /// The names table of a collection.
    pub fn of(genomes: &[GenomeSummary]) -> Self {
        let mut metadata = Self::default();
        for genome in genomes {
            for (column, value) in &genome.metadata {
                metadata.set(&genome.name, column, value);
            }
        }
        metadata
    }

    /// Fills one cell.
    pub fn set(&mut self, leaf: &str, column: &str, value: &str) {
        if !value.is_empty() {
            self.columns.entry(column.into()).or_default().insert(leaf.into(), value.into());
        }
    }

    /// The columns that hold any value.
    pub fn columns(&self) -> impl Iterator<Item = &str> {
        self.columns.keys().map(String::as_str)
    }

    /// The column with this title, or else with this title in another case.
    pub(crate) fn column<'a>(
        &'a self,
        title: &str,
        leaves: &[String],
    ) -> Result<Column<'a>, StyleError> {
        let alike = || self.columns.iter().find(|(ours, _)| ours.eq_ignore_ascii_case(title));
        let Some((title, cells)) = self.columns.get_key_value(title).or_else(alike) else {
            let known: Vec<String> = self.columns.keys().cloned().collect();
            return Err(match known.is_empty() {
                true => StyleError::NoMetadata(title.into()),
                false => StyleError::NoColumn { column: title.into(), known },
            });
        };
        let values = leaves.iter().map(|leaf| cells.get(leaf).map(String::as_str)).collect();
        Ok(Column { title, values })
    }

    /// The column of a title, or all those that start with what comes before a final `*`.
    pub(crate) fn matching<'a>(
        &'a self,
        pattern: &str,
        leaves: &[String],
    ) -> Result<Vec<Column<'a>>, StyleError> {
        let starts =
            |title: &&str| pattern.strip_suffix('*').is_some_and(|it| title.starts_with(it));
        let mut titles: Vec<&str> = self.columns().filter(starts).collect();
        titles.sort_by(|a, b| crate::values::natural_order(a, b));
        if titles.is_empty() {
            titles.push(pattern);
        }
        titles.into_iter().map(|title| self.column(title, leaves)).collect()
    }

    /// Every column.
    pub(crate) fn all<'a>(&'a self, leaves: &[String]) -> impl Iterator<Item = Column<'a>> {
        self.columns().filter_map(|title| self.column(title, leaves).ok())
    }
}

/// One column, in the order of some leaves.
#[derive(Clone)]
pub(crate) struct Column<'a> {
    pub title: &'a str,
    pub values: Vec<Option<&'a str>>,
}
