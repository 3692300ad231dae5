//! Readers of genomes, alignments, matrices and tables, and writers of the same.
//!
//! Every reader goes through one door, which undoes compression, encodings and line endings, so
//! a parser sees only lines of UTF-8. Formats are told by content. Files are read, never mapped.

mod alignment;
mod code;
mod error;
mod fasta;
mod file_names;
mod finder;
mod genome;
mod limits;
mod list;
mod matrix;
mod names_table;
mod naming;
mod portable;
mod reads;
mod reports;
mod samples;
mod sequence;
mod sniff;
mod table;
mod taxon_names;
mod text;

pub use alignment::{
    AlignmentFormat, Gene, read_alignment, read_gene, read_unaligned, write_alignment,
};
pub use code::check_genetic_code;
pub use error::Error;
#[doc(hidden)]
pub use fasta::write_assembly;
pub use fasta::write_fasta;
pub use file_names::{file_stem, is_ignored};
#[doc(hidden)]
pub use file_names::{promises_genome, promises_reads};
pub use genome::{Content, Genome, ReadOptions, Source, Split, read_genomes};
#[doc(hidden)]
pub use genome::{Facts, Held, Reading, find_genes, read_deferring_genes, read_together};
#[doc(hidden)]
pub use list::{Entry, read_list};
pub use matrix::{MatrixFormat, read_matrix, write_matrix};
#[doc(hidden)]
pub use matrix::{Square, Values, read_matrix_of};
pub use names_table::{Description, Names, read_names};
pub use naming::{Found, Naming, name_genomes};
#[doc(hidden)]
pub use portable::Portable;
#[doc(hidden)]
pub use reads::Reads;
#[doc(hidden)]
pub use reports::{Report, may_be_report, read_report};
#[doc(hidden)]
pub use samples::{Plan, Sample, Sampling, Sheet, mate_of};
#[doc(hidden)]
pub use table::csv_cell;
pub use table::{Row, Table, read_table, tsv_cell};
pub use text::{open_text, read_text};
