//! What plugins are given. Each type is a view: the data stays where the host has it.

use crate::{sys, triangle};

/// A vector for each genome, with the most important coordinates first.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Vectors<'a> {
    /// The number of vectors.
    pub taxa: usize,
    /// The number of leading coordinates to use.
    pub dimensions: usize,
    /// The step from one vector to the next in `values`.
    pub stride: usize,
    /// The vectors, end to end.
    pub values: &'a [f64],
}

impl<'a> Vectors<'a> {
    /// Views vectors that lie end to end.
    pub fn new(taxa: usize, dimensions: usize, values: &'a [f64]) -> Self {
        Self { taxa, dimensions, stride: dimensions, values }
    }

    /// The same vectors, cut to their first `dimensions`.
    #[must_use]
    pub fn leading(self, dimensions: usize) -> Self {
        Self { dimensions, ..self }
    }

    /// The coordinates of one taxon.
    #[inline]
    pub fn row(&self, taxon: usize) -> &'a [f64] {
        &self.values[taxon * self.stride..][..self.dimensions]
    }
}

/// The peptides of one genome.
#[derive(Clone, Copy, Debug)]
pub struct Column<'a> {
    /// A code or hash for each peptide, strictly ascending.
    pub rows: &'a [u64],
    /// How often each occurs, unless only presence is known.
    pub counts: Option<&'a [u32]>,
}

/// Peptide counts in compressed columns.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Peptides<'a> {
    /// The length of a peptide.
    pub k: usize,
    /// The share of all peptides that hashing lets in; 1 for all.
    pub sampling: f64,
    /// A column for each taxon.
    pub columns: &'a [Column<'a>],
}

impl<'a> Peptides<'a> {
    /// Views the columns.
    pub fn new(k: usize, sampling: f64, columns: &'a [Column<'a>]) -> Self {
        Self { k, sampling, columns }
    }
}

/// The state of a gap, or of an ambiguous residue or base.
pub const MISSING: u8 = sys::COPEP_MISSING;

/// What an alignment's states stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alphabet {
    /// States 0 to 19 are ACDEFGHIKLMNPQRSTVWY.
    Protein,
    /// States 0 to 3 are ACGT.
    Dna,
}

impl Alphabet {
    /// The number of states, [`MISSING`] apart.
    pub const fn states(self) -> usize {
        match self {
            Self::Protein => 20,
            Self::Dna => 4,
        }
    }
}

/// Aligned rows of states.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Alignment<'a> {
    /// What the states stand for.
    pub alphabet: Alphabet,
    /// A row for each taxon, all of one length.
    pub rows: &'a [&'a [u8]],
    /// For each column 1 − Σ frequency², where the host knows it.
    pub variability: Option<&'a [f64]>,
    /// The column at which each family ends, ascending; empty where families are not known.
    pub block_ends: &'a [usize],
    /// The number of sites that each column stands for, where that is not 1. This and what follows
    /// are only for a builder that [refines](crate::Plugin::refines).
    pub weights: Option<&'a [u32]>,
    /// For each state, the further sites at which all taxa have it; empty for none.
    pub constant_sites: &'a [u64],
    /// The tree to start from, which may be rooted or have polytomies; empty for none.
    pub start: &'a [Node],
    /// The number of replicates behind the support that is wanted; 0 for none.
    pub replicates: usize,
}

impl<'a> Alignment<'a> {
    /// Views rows about whose columns nothing more is known.
    pub fn new(alphabet: Alphabet, rows: &'a [&'a [u8]]) -> Self {
        Self {
            alphabet,
            rows,
            variability: None,
            block_ends: &[],
            weights: None,
            constant_sites: &[],
            start: &[],
            replicates: 0,
        }
    }

    /// The number of rows.
    pub fn taxa(&self) -> usize {
        self.rows.len()
    }

    /// The length of each row.
    pub fn columns(&self) -> usize {
        self.rows.first().map_or(0, |row| row.len())
    }
}

/// A distance matrix for each gene.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Genes<'a> {
    /// The number of taxa over all genes.
    pub taxa: usize,
    /// A [`triangle`] for each gene, with NaN where the gene lacks a pair.
    pub matrices: &'a [&'a [f64]],
}

impl<'a> Genes<'a> {
    /// Views the matrices.
    pub fn new(taxa: usize, matrices: &'a [&'a [f64]]) -> Self {
        Self { taxa, matrices }
    }
}

/// One distance matrix, with every entry finite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Matrix<'a> {
    /// The number of taxa.
    pub taxa: usize,
    /// Their [`triangle`].
    pub distances: &'a [f64],
}

impl<'a> Matrix<'a> {
    /// Views a triangle.
    pub fn new(taxa: usize, distances: &'a [f64]) -> Self {
        Self { taxa, distances }
    }

    /// The distance between two taxa.
    #[inline]
    pub fn get(&self, a: usize, b: usize) -> f64 {
        if a == b { 0.0 } else { self.distances[triangle::position(a, b)] }
    }
}

/// A node, with the branch above it.
///
/// A tree is a list of nodes: the leaves first, then the inner nodes in any order. An unrooted
/// tree has three or more children at the node without a parent.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub struct Node {
    /// The inner node above, or [`Node::NO_PARENT`].
    pub parent: usize,
    /// The length of the branch, which may be negative; NaN for none.
    pub length: f64,
    /// The support of the branch, from 0 to 100; NaN for none.
    pub support: f64,
}

impl Node {
    /// The parent of the root.
    pub const NO_PARENT: usize = sys::COPEP_NO_PARENT;

    /// A node with no parent, length or support.
    pub const ROOT: Self = Self::new(Self::NO_PARENT, f64::NAN);

    /// A node without support.
    pub const fn new(parent: usize, length: f64) -> Self {
        Self { parent, length, support: f64::NAN }
    }
}

/// A tree on some of the taxa.
#[derive(Clone, Copy, Debug)]
pub struct Source<'a> {
    /// The taxon of each leaf.
    pub taxa: &'a [usize],
    /// The nodes, of which the first `taxa.len()` are the leaves.
    pub nodes: &'a [Node],
}

/// Source trees on overlapping taxa.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trees<'a> {
    /// The number of taxa over all trees.
    pub taxa: usize,
    /// The trees.
    pub sources: &'a [Source<'a>],
}

impl<'a> Trees<'a> {
    /// Views the trees.
    pub fn new(taxa: usize, sources: &'a [Source<'a>]) -> Self {
        Self { taxa, sources }
    }
}
