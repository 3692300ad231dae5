//! Annotation files for the Interactive Tree Of Life, from the names table.

use std::collections::BTreeSet;

use copep_protocol::genomes::GenomeSummary;

use crate::Colouring;
use crate::metadata::{Column, Metadata};
use crate::text::printable;

/// The name and contents of each file: a strip of colours for every column of the names table, and
/// one file of all its values. There are none if the table has no values.
pub fn itol_files(genomes: &[GenomeSummary]) -> Vec<(String, String)> {
    let names = Vec::from_iter(genomes.iter().map(|genome| genome.name.clone()));
    itol_annotations(&names, &Metadata::of(genomes))
}

/// The same as [`itol_files`], for any leaves and table.
pub fn itol_annotations(leaves: &[String], metadata: &Metadata) -> Vec<(String, String)> {
    let columns = Vec::from_iter(metadata.all(leaves));
    let colourings = columns.iter().map(|column| Colouring::new(column, None, leaves));
    let mut taken = BTreeSet::new();
    let mut files = Vec::new();
    for colouring in colourings.filter(|colouring| !colouring.groups.is_empty()) {
        let word = |letter: char| if letter.is_alphanumeric() { letter } else { '_' };
        let mut stem: String = colouring.column.to_lowercase().chars().take(50).map(word).collect();
        while !taken.insert(stem.clone()) {
            stem.push('_');
        }
        files.push((format!("strip-{stem}.txt"), strip(&colouring)));
    }
    if !files.is_empty() {
        files.push(("metadata.txt".into(), values(leaves, &columns)));
    }
    files
}

fn row(first: &str, rest: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let rest = rest.into_iter().map(|field| format!("\t{}", printable(field.as_ref())));
    format!("{}{}\n", printable(first), rest.collect::<String>())
}

fn strip(Colouring { column, groups }: &Colouring) -> String {
    let mut file = String::from("DATASET_COLORSTRIP\nSEPARATOR TAB\n");
    file += &row("DATASET_LABEL", [column]);
    file += &row("COLOR", [groups[0].colour.to_string()]);
    file += &row("LEGEND_TITLE", [column]);
    file += &row("LEGEND_SHAPES", groups.iter().map(|_| "1"));
    file += &row("LEGEND_COLORS", groups.iter().map(|group| group.colour.to_string()));
    file += &row("LEGEND_LABELS", groups.iter().map(|group| &group.label));
    file += "DATA\n";
    for group in groups {
        let fields = [&group.colour.to_string(), &group.label];
        file.extend(group.members.iter().map(|member| row(member, fields)));
    }
    file
}

fn values(leaves: &[String], columns: &[Column<'_>]) -> String {
    let titles = row("FIELD_LABELS", columns.iter().map(|column| column.title));
    let mut file = format!("METADATA\nSEPARATOR TAB\n{titles}DATA\n");
    for (leaf, name) in leaves.iter().enumerate() {
        file += &row(name, columns.iter().map(|column| column.values[leaf].unwrap_or_default()));
    }
    file
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::genome;

    #[test]
    fn each_column_gets_a_strip_with_a_safe_file_name() {
        let genomes = [genome("A b", &[("../host", "cow\tpig")]), genome("C", &[("year", "1999")])];
        let files = itol_files(&genomes);
        let names: Vec<_> = files.iter().map(|(name, _)| name).collect();
        assert_eq!(names, ["strip-___host.txt", "strip-year.txt", "metadata.txt"]);
        assert!(files[0].1.ends_with("LEGEND_LABELS\tcow�pig\nDATA\nA b\t#0b6fb8\tcow�pig\n"));
        assert!(files[2].1.ends_with("\t../host\tyear\nDATA\nA b\tcow�pig\t\nC\t\t1999\n"));
    }
}
