//! TSV and CSV tables, as spreadsheets save them.

use std::borrow::Cow;
use std::path::Path;

use crate::error::{Error, Result};
use crate::{limits, text};

/// The separators of cells, the least likely to stand inside one first.
pub(crate) const SEPARATORS: [char; 4] = ['\t', ';', ',', '|'];

/// A table with a header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    /// The title of each column.
    pub columns: Vec<String>,
    /// The rows below the header, but for empty ones.
    pub rows: Vec<Row>,
}

/// A row of a [`Table`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Row {
    /// Its line in the file.
    pub line: usize,
    /// One cell for each column, trimmed.
    pub cells: Vec<String>,
}

impl Table {
    /// The column with the first of these lower-case titles that occurs. Case does not matter,
    /// and `_` and `-` match a space.
    pub fn column(&self, titles: &[&str]) -> Option<usize> {
        let plain = |title: &String| title.to_lowercase().replace(['_', '-'], " ");
        titles.iter().find_map(|title| self.columns.iter().position(|ours| plain(ours) == *title))
    }
}

/// Reads a table whose cells are parted by tabs, semicolons, commas or `|`.
///
/// Titles and comments above the header are passed over, and short rows are filled up.
pub fn read_table(path: &Path) -> Result<Table> {
    text::parse(path, limits::TEXT_BYTES, |text| parse_table(&text.into_string()?))
}

fn parse_table(text: &str) -> Result<Table> {
    let width =
        |row: &Row| row.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |at| at + 1);
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.is_empty()).count();
    let parts_most_rows = |&separator: &char| {
        let sample: Vec<Row> = rows(text, separator).take(50).collect();
        2 * sample.iter().filter(|row| row.cells.len() > 1).count() >= sample.len()
    };
    let separator = SEPARATORS.into_iter().find(parts_most_rows).unwrap_or('\t');
    let mut rows: Vec<Row> = rows(text, separator).collect();
    let is_comment = |row: &Row| row.cells[0].starts_with("# ");
    let header = rows.iter().position(|row| filled(row) > 1 && !is_comment(row)).unwrap_or(0);
    let Some(mut header) = rows.drain(..rows.len().min(header + 1)).next_back() else {
        return Err(Error::new("the table is empty; it needs a header and a row for each entry"));
    };
    let count = width(&header);
    if count.saturating_mul(rows.len()) > limits::CELLS {
        return Err(Error::new(format!("the table is past the limit of {} cells", limits::CELLS)));
    }
    header.cells.truncate(count);
    rows.retain(|row| {
        row.cells[..width(row)] != header.cells && !(is_comment(row) && filled(row) == 1)
    });
    for row in &mut rows {
        if width(row) > count {
            let cause = format!(
                "the row has {} cells and the header on line {} has {count}; \
                 put double quotes around a cell that holds {separator:?}",
                width(row),
                header.line
            );
            return Err(Error::at(row.line, cause));
        }
        if row.cells.iter().any(|cell| cell.matches(separator).count() > 1 && cell.contains('\n')) {
            return Err(Error::at(row.line, "a double quote is opened and not closed"));
        }
        row.cells.resize(count, String::new());
    }
    Ok(Table { columns: header.cells, rows })
}

/// The rows that are not empty.
pub(crate) fn rows(text: &str, separator: char) -> impl Iterator<Item = Row> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator as u8);
    let records = builder.from_reader(text.as_bytes()).into_records().flatten();
    let rows = records.filter_map(move |record| {
        // A record's position lies before the blank lines that lead up to it.
        let position = record.position()?;
        let blank = text.bytes().skip(position.byte() as usize).take_while(|&byte| byte == b'\n');
        let line = position.line() as usize + blank.count();
        Some(Row { line, cells: record.iter().map(cell_text).collect() })
    });
    rows.filter(|row| row.cells.iter().any(|cell| !cell.is_empty()))
}

fn looks_like_formula(text: &str) -> bool {
    text.trim_start_matches(['\'', ' ']).starts_with(['=', '+', '-', '@'])
}

/// A name as a cell of a TSV file, which a spreadsheet will not run as a formula.
///
/// Tabs and line breaks become spaces. A leading `=`, `+`, `-` or `@` gets an apostrophe before
/// it, which our readers take off again.
pub fn tsv_cell(name: &str) -> Cow<'_, str> {
    let mut cell = Cow::from(name);
    if cell.contains(char::is_control) {
        cell = cell.replace(char::is_control, " ").into();
    }
    if looks_like_formula(&cell) {
        format!("'{cell}").into()
    } else if cell.starts_with('"') {
        format!("\"{}\"", cell.replace('"', "\"\"")).into()
    } else {
        cell
    }
}

/// The same for a CSV file.
pub fn csv_cell(name: &str) -> Cow<'_, str> {
    match tsv_cell(name) {
        cell if cell.starts_with('"') || !cell.contains([',', ';', '"']) => cell,
        cell => format!("\"{}\"", cell.replace('"', "\"\"")).into(),
    }
}

/// Trims a cell, makes its spaces plain and undoes the apostrophe of [`tsv_cell`].
pub(crate) fn cell_text(cell: &str) -> String {
    let cell = cell.replace('\u{a0}', " ");
    let cell = cell.trim_matches(|letter: char| letter.is_whitespace() || letter.is_control());
    cell.strip_prefix('\'').filter(|rest| looks_like_formula(rest)).unwrap_or(cell).into()
}
