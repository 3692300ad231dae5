//! What is known of a tree's leaves and lengths, beyond the tree itself.

use std::collections::{BTreeMap, HashMap};
use std::num::NonZeroU64;

use copep_protocol::genomes::GenomeSummary;
use serde::Serialize;

use crate::StyleError;

/// A table with a row for some or all of a tree's leaves. An empty cell is no value.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Metadata {
    /// For each column, the value of each leaf that has one.
    columns: BTreeMap<String, HashMap<String, String>>,
    pub(crate) lineages: Vec<Lineage>,
    /// For each leaf in a lineage, the number of that.
    lineage_of: HashMap<String, usize>,
    /// The unit of branch lengths.
    pub unit: Option<String>,
}

/// Leaves so close that the branches between them are counted in SNPs.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Lineage {
    name: String,
    /// A branch's length times this is its SNPs.
    sites: Option<NonZeroU64>,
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

    /// Adds a column that gives each group's name to its members, unless the table has its own.
    pub fn add_groups<'a>(
        &mut self,
        title: &str,
        groups: impl IntoIterator<Item = (&'a str, &'a [String])>,
    ) {
        if !self.columns().any(|ours| ours.eq_ignore_ascii_case(title)) {
            // Even with no group, so that a style that shows it holds before the first has formed.
            let cells = self.columns.entry(title.into()).or_default();
            for (name, members) in groups {
                cells.extend(members.iter().map(|member| (member.clone(), name.into())));
            }
        }
    }

    /// Notes that a length among some leaves, times `sites`, is a number of SNPs.
    pub fn add_lineage(&mut self, name: &str, members: &[String], sites: u64) {
        self.lineage_of.extend(members.iter().map(|member| (member.clone(), self.lineages.len())));
        self.lineages.push(Lineage { name: name.into(), sites: NonZeroU64::new(sites) });
    }

    pub(crate) fn lineage_of(&self, leaf: &str) -> Option<usize> {
        self.lineage_of.get(leaf).copied()
    }

    /// What turns a length into SNPs, if one lineage holds all these leaves.
    pub(crate) fn sites(&self, leaves: &[String]) -> Option<NonZeroU64> {
        let first = self.lineage_of(leaves.first()?)?;
        self.lineages[first]
            .sites
            .filter(|_| leaves.iter().all(|it| self.lineage_of(it) == Some(first)))
    }

    /// The titles of the columns.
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
            let filled = self.columns.iter().filter(|(_, cells)| !cells.is_empty());
            let known = Vec::from_iter(filled.map(|(title, _)| title.clone()));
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

    /// Every column that has a value for one of these leaves.
    pub(crate) fn all<'a>(&'a self, leaves: &[String]) -> impl Iterator<Item = Column<'a>> {
        let columns = self.columns().filter_map(|title| self.column(title, leaves).ok());
        columns.filter(|column| column.values.iter().any(Option::is_some))
    }
}

/// One column, in the order of some leaves.
#[derive(Clone)]
pub(crate) struct Column<'a> {
    pub title: &'a str,
    pub values: Vec<Option<&'a str>>,
}
