//! Distance matrices: PHYLIP, TSV and CSV, square or triangular, and lists of pairs.

mod layout;
mod lines;
mod pairs;
mod row;
mod rows;
mod values;
mod write;

use std::path::Path;

use copep_model::{DistanceMatrix, Named};
use lines::Lines;
pub use values::Values;
pub use write::{MatrixFormat, Square, write_matrix};

use crate::error::Result;
use crate::{limits, text};

/// Reads a distance matrix, or standard input for `-`.
///
/// It may be square or either triangle, with or without its diagonal, or a list of pairs. Distances
/// must be finite, symmetric and not negative, and names distinct. Similarities become distances.
pub fn read_matrix(path: &Path) -> Result<Named<DistanceMatrix>> {
    Ok(read_matrix_of(path, None)?.0)
}

/// The same for a file whose values may be known, with a warning of each guess that was made.
#[doc(hidden)]
pub fn read_matrix_of(
    path: &Path,
    values: Option<Values>,
) -> Result<(Named<DistanceMatrix>, Vec<String>)> {
    text::parse(path, limits::STREAM_BYTES, |text| {
        let mut lines = Lines::new(text);
        let read = match pairs::Columns::of(&mut lines)? {
            Some(columns) => columns.read(lines)?,
            None => rows::read(lines)?,
        };
        read.into_distances(values)
    })
}
