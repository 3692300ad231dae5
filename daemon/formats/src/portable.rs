//! Names that other programs read whole, and tell apart.

use std::collections::HashSet;

use crate::table::tsv_cell;

/// The names of some taxa, made fit for other programs.
pub struct Portable {
    /// One for each name that was given. All are distinct.
    pub names: Vec<String>,
    /// A TSV table of those that had to change, if any had.
    pub changes: Option<String>,
}

impl Portable {
    /// One word each, of the letters that IQ-TREE, RAxML-NG, FastTree and quicktree leave alone.
    pub fn of(names: &[String]) -> Self {
        Self::within(names, usize::MAX)
    }

    /// The same in the ten letters that PHYLIP allows.
    pub fn for_phylip(names: &[String]) -> Self {
        Self::within(names, 10)
    }

    fn within(given: &[String], letters: usize) -> Self {
        let plain = |letter: char| match letter {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '.' | '-' | '/' | '|' => letter,
            _ => '_',
        };
        let mut names = Vec::from_iter(
            given.iter().map(|it| String::from_iter(it.chars().take(letters).map(plain))),
        );
        // A name that is fit stays, and the rest take their turns whatever order they came in.
        let mut turns = Vec::from_iter(0..names.len());
        turns.sort_by_key(|&taxon| (names[taxon] != given[taxon], &given[taxon]));
        let (mut taken, mut table, mut number) = (HashSet::new(), String::new(), 0);
        for taxon in turns {
            let stem = names[taxon].clone();
            while !taken.insert(names[taxon].clone()) {
                number += 1;
                let suffix = format!("_{number}");
                names[taxon] =
                    format!("{}{suffix}", &stem[..stem.len().min(letters - suffix.len())]);
            }
            if names[taxon] != given[taxon] {
                table += &format!("{}\t{}\n", tsv_cell(&names[taxon]), tsv_cell(&given[taxon]));
            }
        }
        Self { names, changes: (!table.is_empty()).then(|| format!("id\tname\n{table}")) }
    }
}
