//! Leaves in coloured groups, for the page and for iTOL.

use std::collections::HashMap;

use copep_protocol::genomes::GenomeSummary;
use serde::Serialize;

use super::palette::{Colour, Ramp};
use super::scale::{Key, Kind, Marks, Scale, end_label};
use crate::metadata::{Column, Metadata};

/// The number of ranges that numbers and dates fall into.
const RANGES: usize = 5;

/// An entry of a legend.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Group {
    pub label: String,
    pub colour: Colour,
    pub members: Vec<String>,
}

/// Genomes in coloured groups, by one column of the names table.
///
/// Numbers and dates fall into five ranges of about as many values each. Other values have a
/// colour of their own if they are among the twelve commonest.
#[derive(Clone, Debug, Serialize)]
pub struct Colouring {
    pub(crate) column: String,
    pub(crate) groups: Vec<Group>,
}

impl Colouring {
    /// A colouring for each column that holds any value.
    pub fn all(genomes: &[GenomeSummary]) -> Vec<Self> {
        let names = Vec::from_iter(genomes.iter().map(|genome| genome.name.clone()));
        Metadata::of(genomes).all(&names).map(|column| Self::new(&column, None, &names)).collect()
    }

    /// The column's heading.
    pub fn column(&self) -> &str {
        &self.column
    }

    pub(crate) fn new(column: &Column<'_>, kind: Option<Kind>, names: &[String]) -> Self {
        let groups = match kind.unwrap_or_else(|| Kind::of(column.values.iter().flatten().copied()))
        {
            Kind::Category => categories(column, names),
            Kind::Number => ranges(column, names, Kind::Number, Ramp::NUMBERS),
            Kind::Date => ranges(column, names, Kind::Date, Ramp::DATES),
        };
        Self { column: column.title.into(), groups }
    }

    /// The number of the group of each of these names, if it is in one.
    pub(crate) fn groups_of(&self, names: &[String]) -> Vec<Option<usize>> {
        let mut numbers = HashMap::new();
        for (number, group) in self.groups.iter().enumerate() {
            numbers.extend(group.members.iter().map(|member| (member, number)));
        }
        names.iter().map(|name| numbers.get(name).copied()).collect()
    }

    pub(crate) fn key(&self) -> Key {
        let swatches = self.groups.iter().map(|group| (group.label.clone(), group.colour));
        Key { title: self.column.clone(), marks: Marks::Swatches(swatches.collect()) }
    }
}

fn categories(column: &Column<'_>, names: &[String]) -> Vec<Group> {
    let scale = Scale::categories(column.title, column.values.iter().flatten().copied(), 0);
    let colours = scale.colours(column);
    let group = |(label, colour): &(String, Colour)| {
        let members = names.iter().zip(&colours).filter(|(_, own)| **own == Some(*colour));
        let members = members.map(|(name, _)| name.clone()).collect();
        Group { label: label.clone(), colour: *colour, members }
    };
    scale.swatches().iter().map(group).collect()
}

fn ranges(column: &Column<'_>, names: &[String], kind: Kind, ramp: Ramp) -> Vec<Group> {
    let cells = column.values.iter().zip(names);
    let mut cells: Vec<(f64, &str, &String)> =
        cells.filter_map(|(&value, name)| Some((kind.place(value?)?, value?, name))).collect();
    cells.sort_by(|a, b| a.0.total_cmp(&b.0));
    let values = Vec::from_iter(cells.chunk_by(|a, b| a.0 == b.0));
    let count = RANGES.min(values.len());
    let group = |range: usize| {
        let values = &values[range * values.len() / count..(range + 1) * values.len() / count];
        let [low, high] = [0, values.len() - 1].map(|end| end_label(values[end][0].1));
        Group {
            label: if values.len() == 1 { low } else { format!("{low} to {high}") },
            colour: ramp.at(range as f64 / (count - 1).max(1) as f64),
            members: values.iter().copied().flatten().map(|cell| cell.2.clone()).collect(),
        }
    };
    (0..count).map(group).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::genome;

    fn labels(values: impl Iterator<Item = String>) -> Vec<String> {
        let genomes: Vec<_> = values
            .enumerate()
            .map(|(at, value)| genome(&at.to_string(), &[("column", &value)]))
            .collect();
        Colouring::all(&genomes).remove(0).groups.into_iter().map(|group| group.label).collect()
    }

    #[test]
    fn many_numbers_fall_into_ranges() {
        let expected = ["1 to 4", "5 to 8", "9 to 12", "13 to 16", "17 to 20"];
        assert_eq!(labels((1..=20).map(|number| number.to_string())), expected);
    }

    #[test]
    fn rare_values_share_a_colour() {
        let labels = labels(('a'..='z').chain(['z']).map(String::from));
        assert_eq!(labels.join(" "), "a b c d e f g h i j k z other");
    }
}
