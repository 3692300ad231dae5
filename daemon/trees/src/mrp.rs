//! The matrix representation of source trees, written row by row without being held.
//!
//! Each inner branch is a column, in the order of the closing brackets: 1 for the taxa within the
//! bracket, 0 for the tree's others, and unknown for those that it lacks.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

use copep_model::{Named, Tree};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashSet;

use crate::clades::Clades;
use crate::splits::splits;
use crate::{newick, nexus};

/// How the states are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coding {
    /// The symbols of 0, 1 and unknown.
    pub symbols: [u8; 3],
    /// With a seed, 0 and 1 change places in a random half of the columns.
    pub swap_seed: Option<u64>,
}

/// A file format for the matrix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// A NEXUS data block.
    Nexus,
    /// Relaxed sequential PHYLIP.
    Phylip,
    /// FASTA, with one line a row.
    Fasta,
}

/// A taxon's place in one tree.
#[derive(Clone, Debug)]
struct Membership {
    /// The tree's columns.
    columns: Range<usize>,
    /// The innermost of them in which the taxon is 1.
    innermost: Option<usize>,
}

/// The matrix, in space that follows the number of leaves in the trees.
#[derive(Clone, Debug, Default)]
pub struct Matrix {
    taxa: BTreeMap<String, Vec<Membership>>,
    /// For each column, that of the next bracket out.
    enclosing: Vec<Option<usize>>,
}

impl Matrix {
    /// Appends the columns of a tree from [`newick::Reader`]. The two branches at a root give one
    /// column, and none if either leads to a single taxon.
    pub fn add(&mut self, Named { names, value: tree }: Named<Tree>) {
        let (clades, splits) = (Clades::of(&tree), splits(&tree));
        let mut closing: Vec<usize> = (tree.taxa()..splits.len()).collect();
        closing.sort_by_key(|&node| (clades.spans[node].end, clades.spans[node].len()));
        let mut seen = FxHashSet::default();
        closing.retain(|&node| splits[node].is_some_and(|split| seen.insert(split)));

        let columns = self.enclosing.len()..self.enclosing.len() + closing.len();
        self.enclosing.resize(columns.end, None);
        let mut innermost = vec![None; splits.len()];
        closing.iter().zip(columns.clone()).for_each(|(&node, at)| innermost[node] = Some(at));
        for node in tree.preorder() {
            let above = tree.nodes()[node].parent.and_then(|parent| innermost[parent]);
            match innermost[node] {
                Some(column) => self.enclosing[column] = above,
                None => innermost[node] = above,
            }
        }
        for (name, innermost) in names.into_iter().zip(innermost) {
            let membership = Membership { columns: columns.clone(), innermost };
            self.taxa.entry(name).or_default().push(membership);
        }
    }

    /// The number of rows.
    pub fn taxa(&self) -> usize {
        self.taxa.len()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.enclosing.len()
    }

    /// Visits each name and its row, in the order of the names.
    pub fn for_each_row(
        &self,
        Coding { symbols: [zero, one, unknown], swap_seed }: Coding,
        mut visit: impl FnMut(&str, &[u8]) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut random = swap_seed.map(ChaCha8Rng::seed_from_u64);
        let mut is_swapped = || random.as_mut().is_some_and(|random| random.random());
        let outside: Vec<u8> =
            (0..self.columns()).map(|_| if is_swapped() { one } else { zero }).collect();
        let mut row = vec![unknown; self.columns()];
        for (name, memberships) in &self.taxa {
            for Membership { columns, innermost } in memberships {
                row[columns.clone()].copy_from_slice(&outside[columns.clone()]);
                for column in std::iter::successors(*innermost, |&column| self.enclosing[column]) {
                    row[column] ^= zero ^ one;
                }
            }
            visit(name, &row)?;
            memberships.iter().for_each(|tree| row[tree.columns.clone()].fill(unknown));
        }
        Ok(())
    }

    /// Writes the matrix. `out` should be buffered.
    pub fn write(&self, mut out: impl Write, format: Format, coding: Coding) -> io::Result<()> {
        let (taxa, columns) = (self.taxa(), self.columns());
        let [zero, one, unknown] = coding.symbols.map(char::from);
        match format {
            Format::Nexus => writeln!(
                out,
                "#NEXUS\n\nbegin data;\n  dimensions ntax={taxa} nchar={columns};\n  \
                 format datatype=standard symbols=\"{zero}{one}\" missing={unknown};\n  matrix"
            )?,
            Format::Phylip => writeln!(out, "{taxa} {columns}")?,
            Format::Fasta => {}
        }
        self.for_each_row(coding, |name, row| {
            match format {
                Format::Nexus => write!(out, "    {:9} ", nexus::quote(name)),
                Format::Phylip => write!(out, "{:9} ", newick::quote(name)),
                Format::Fasta => writeln!(out, ">{}", name.replace(['\n', '\r'], " ")),
            }?;
            out.write_all(row)?;
            writeln!(out)
        })?;
        if format == Format::Nexus {
            writeln!(out, "  ;\nend;")?;
        }
        Ok(())
    }
}
