//! Lists of files or of names, one to a line.

use std::path::Path;

use crate::error::Result;
use crate::table::rows;
use crate::text::read_text;

/// A line of a list.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Entry {
    /// Its number.
    pub line: usize,
    /// Its cells, which tabs part. There is at least one, and none is empty.
    pub cells: Vec<String>,
}

/// Reads a list. Blank lines and comments are passed over, and a spreadsheet's quotes undone.
pub fn read_list(path: &Path) -> Result<Vec<Entry>> {
    let entry = |row: crate::Row| {
        let cells = Vec::from_iter(row.cells.into_iter().filter(|cell| !cell.is_empty()));
        (!cells.first()?.starts_with('#')).then_some(Entry { line: row.line, cells })
    };
    Ok(rows(&read_text(path)?, '\t').filter_map(entry).collect())
}
