//! Any input of a plugin, and the tables that lend it to one.

use std::ptr;

use crate::sys::{self, copep_call};
use crate::triangle::pairs;
use crate::{Alignment, Alphabet, Genes, Matrix, Peptides, Trees, Vectors};

macro_rules! inputs {
    ($($name:ident = $code:ident,)+) => {
        /// Any input of a plugin.
        #[derive(Clone, Copy, Debug)]
        #[allow(missing_docs)]
        pub enum Input<'a> {
            $($name($name<'a>),)+
        }

        impl Input<'_> {
            /// What a plugin that takes this has as the `input` of its table.
            pub fn code(&self) -> u32 {
                match self {
                    $(Self::$name(_) => sys::$code,)+
                }
            }
        }

        $(impl<'a> From<$name<'a>> for Input<'a> {
            fn from(input: $name<'a>) -> Self {
                Self::$name(input)
            }
        })+
    };
}

inputs! {
    Vectors = COPEP_VECTORS,
    Peptides = COPEP_PEPTIDES,
    Alignment = COPEP_ALIGNMENT,
    Genes = COPEP_GENES,
    Matrix = COPEP_MATRIX,
    Trees = COPEP_TREES,
}

impl Input<'_> {
    /// The number of taxa.
    pub fn taxa(&self) -> usize {
        match self {
            Self::Vectors(Vectors { taxa, .. })
            | Self::Genes(Genes { taxa, .. })
            | Self::Matrix(Matrix { taxa, .. })
            | Self::Trees(Trees { taxa, .. }) => *taxa,
            Self::Peptides(peptides) => peptides.columns.len(),
            Self::Alignment(alignment) => alignment.taxa(),
        }
    }

    /// The number of weights that a call gives.
    pub(super) fn genes(&self) -> usize {
        if let Self::Genes(genes) = self { genes.matrices.len() } else { 0 }
    }

    /// Whether every array is as long as the tables will say.
    pub(super) fn is_whole(&self) -> bool {
        match self {
            Self::Vectors(vectors) => {
                vectors.dimensions <= vectors.stride
                    && vectors.taxa.checked_mul(vectors.stride) == Some(vectors.values.len())
            }
            Self::Peptides(peptides) => (peptides.columns.iter())
                .all(|column| column.counts.is_none_or(|counts| counts.len() == column.rows.len())),
            Self::Alignment(alignment) => {
                alignment.rows.iter().all(|row| row.len() == alignment.columns())
                    && alignment.variability.is_none_or(|all| all.len() == alignment.columns())
                    && alignment.weights.is_none_or(|all| all.len() == alignment.columns())
                    && [0, alignment.alphabet.states()].contains(&alignment.constant_sites.len())
            }
            Self::Genes(genes) => genes.matrices.iter().all(|gene| gene.len() == pairs(genes.taxa)),
            Self::Matrix(matrix) => matrix.distances.len() == pairs(matrix.taxa),
            Self::Trees(_) => true,
        }
    }

    /// Points `call` at this input, for as long as `run` takes.
    pub(super) fn lend<T>(&self, call: copep_call, run: impl FnOnce(copep_call) -> T) -> T {
        match *self {
            Self::Vectors(Vectors { dimensions, stride, values, .. }) => {
                let size = size_of::<sys::copep_vectors>();
                let table =
                    sys::copep_vectors { size, dimensions, stride, values: values.as_ptr() };
                run(copep_call { vectors: &table, ..call })
            }
            Self::Peptides(Peptides { k, sampling, columns }) => {
                let columns = Vec::from_iter(columns.iter().map(|column| sys::copep_column {
                    length: column.rows.len(),
                    rows: column.rows.as_ptr(),
                    counts: column.counts.map_or(ptr::null(), <[u32]>::as_ptr),
                }));
                let size = size_of::<sys::copep_peptides>();
                let table = sys::copep_peptides { size, k, sampling, columns: columns.as_ptr() };
                run(copep_call { peptides: &table, ..call })
            }
            Self::Alignment(alignment) => {
                let rows = Vec::from_iter(alignment.rows.iter().map(|row| row.as_ptr()));
                let first = sys::copep_alignment {
                    size: size_of::<sys::copep_alignment_2>(),
                    alphabet: match alignment.alphabet {
                        Alphabet::Protein => sys::COPEP_PROTEIN,
                        Alphabet::Dna => sys::COPEP_DNA,
                    },
                    states: alignment.alphabet.states() as u32,
                    columns: alignment.columns(),
                    rows: rows.as_ptr(),
                    variability: alignment.variability.map_or(ptr::null(), <[f64]>::as_ptr),
                    block_count: alignment.block_ends.len(),
                    block_ends: alignment.block_ends.as_ptr(),
                };
                let table = sys::copep_alignment_2 {
                    first,
                    weights: alignment.weights.map_or(ptr::null(), <[u32]>::as_ptr),
                    constant_sites: match alignment.constant_sites {
                        [] => ptr::null(),
                        counts => counts.as_ptr(),
                    },
                    start_count: alignment.start.len(),
                    start: alignment.start.as_ptr(),
                    replicates: alignment.replicates,
                };
                run(copep_call { alignment: ptr::from_ref(&table).cast(), ..call })
            }
            Self::Genes(genes) => {
                let matrices = Vec::from_iter(genes.matrices.iter().map(|gene| gene.as_ptr()));
                let (size, count) = (size_of::<sys::copep_genes>(), matrices.len());
                let table = sys::copep_genes { size, count, matrices: matrices.as_ptr() };
                run(copep_call { genes: &table, ..call })
            }
            Self::Matrix(matrix) => {
                let size = size_of::<sys::copep_matrix>();
                let table = sys::copep_matrix { size, distances: matrix.distances.as_ptr() };
                run(copep_call { matrix: &table, ..call })
            }
            Self::Trees(trees) => {
                let sources = Vec::from_iter(trees.sources.iter().map(|tree| sys::copep_source {
                    leaf_count: tree.taxa.len(),
                    taxa: tree.taxa.as_ptr(),
                    node_count: tree.nodes.len(),
                    nodes: tree.nodes.as_ptr(),
                }));
                let (size, count) = (size_of::<sys::copep_trees>(), sources.len());
                let table = sys::copep_trees { size, count, sources: sources.as_ptr() };
                run(copep_call { trees: &table, ..call })
            }
        }
    }
}
