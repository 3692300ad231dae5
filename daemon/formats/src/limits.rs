//! The sizes past which input is refused, so that memory stays bounded.

use crate::error::{Error, Result};

const MIB: usize = 1 << 20;
const GIB: u64 = 1 << 30;

/// Decompressed bytes of one genome file, or of one member of an archive.
pub const GENOME_BYTES: u64 = 2 * GIB;
/// Decompressed bytes of text that is held whole: trees, settings, tables, alignments.
pub const TEXT_BYTES: u64 = GIB;
/// Decompressed bytes of what is streamed: matrices, source trees, whole archives.
pub const STREAM_BYTES: u64 = 32 * GIB;
/// Decompressed bytes of one file of reads.
pub const READS_BYTES: u64 = 4096 * GIB;
/// Bytes of one line, and letters of one sequence.
pub const LINE_BYTES: usize = 256 * MIB;
/// Lines of one file.
pub const LINES: usize = 100_000_000;
/// Residues or bases of one file.
const LETTERS: usize = 512 * MIB;
/// Sequences of one file.
const SEQUENCES: usize = 2_000_000;
/// Residues of one protein. The longest known has about 45,000.
pub const PROTEIN_LENGTH: usize = 100_000;
/// Bytes of a header that are kept.
pub const HEADER_BYTES: usize = 500;
/// Layers of compression around one file, and archives within archives.
pub const NESTING: usize = 4;
/// Bytes of dictionary that an xz stream may ask for. `xz -9` needs a quarter of this.
pub const XZ_MEMORY: u64 = GIB / 4;
/// Taxa of a distance matrix.
pub const MATRIX_TAXA: usize = 40_000;
/// Rows of one of NCBI's reports.
pub const REPORT_ROWS: usize = 1_000_000;
/// Cells of a table.
pub const CELLS: usize = 50_000_000;
/// Bases of one genome in which we find genes.
pub const UNANNOTATED_BASES: usize = 200_000_000;
/// Brackets within brackets in the location of a feature.
pub const LOCATION_NESTING: usize = 32;
/// Members of an archive.
pub const MEMBERS: u64 = 1_000_000;
/// Residues and header bytes of all the genomes of an archive.
pub const ARCHIVE_PROTEINS: usize = 2048 * MIB;
/// Bytes of a zip file inside another archive or under compression.
pub const INNER_ZIP_BYTES: u64 = GIB / 4;

/// Refuses a file that has outgrown the limits by this line.
#[inline]
pub fn check_size(line: usize, sequences: usize, letters: usize) -> Result<()> {
    let (limit, unit) = if sequences > SEQUENCES {
        (SEQUENCES, "sequences")
    } else if letters > LETTERS {
        (LETTERS, "residues or bases")
    } else {
        return Ok(());
    };
    let cure = "assemble raw reads first, and give a large genome as proteins";
    Err(Error::at(line, format!("the file is past the limit of {limit} {unit}; {cure}")))
}
