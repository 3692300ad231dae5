//! The head of a matrix, and the lines that make up each row.

use super::lines::{Line, Lines, separators};
use super::row::{Dialect, number};
use crate::error::{Error, Result, quoted};
use crate::{limits, taxon_names};

/// A matrix file whose head has been read.
pub struct Layout<'a> {
    pub taxa: usize,
    pub dialect: Dialect,
    /// The names above the columns, if any.
    columns: Vec<String>,
    lines: Lines<'a>,
}

impl<'a> Layout<'a> {
    /// Passes over any title, up to PHYLIP's count of taxa or the first line of a table.
    pub fn read(mut lines: Lines<'a>) -> Result<Self> {
        const LONGEST_TITLE: usize = 20;
        for _ in 0..LONGEST_TITLE {
            let Some(first) = lines.peek(1)?.first() else { break };
            let number = first.number;
            let head = match first.text.trim().parse() {
                Ok(taxa) => lines.next()?.map(|_| (taxa, Dialect::Phylip, Vec::new())),
                Err(_) => head_of_table(&mut lines)?,
            };
            let Some((taxa, dialect, columns)) = head else {
                lines.next()?;
                continue;
            };
            if !(1..=limits::MATRIX_TAXA).contains(&taxa) {
                let limit = limits::MATRIX_TAXA;
                return Err(Error::at(
                    number,
                    format!("a matrix has 1 to {limit} taxa, not {taxa}"),
                ));
            }
            return Ok(Self { taxa, dialect, columns, lines });
        }
        Err(Error::new(
            "this is not a distance matrix; start with a line that gives the number of taxa \
             (PHYLIP) or their names (TSV or CSV), or give a line for each pair",
        ))
    }

    /// The next rows, each joined into one line: `count` of them, unless the file ends.
    pub fn next_rows(&mut self, count: usize) -> Result<Vec<Line>> {
        let mut rows: Vec<Line> = Vec::new();
        while let Some(line) = self.lines.next()? {
            let is_full = rows.len() == count;
            match rows.last_mut() {
                Some(row)
                    if self.dialect == Dialect::Phylip
                        && continues_row(&line.text)
                        && row.text.len() < limits::LINE_BYTES =>
                {
                    row.text.extend([" ", &line.text]);
                }
                _ if is_full => {
                    self.lines.put_back(line);
                    break;
                }
                _ => rows.push(line),
            }
        }
        Ok(rows)
    }

    /// Checks that the rows, each with its line and name, were those that the head announced, and
    /// gives the names of the taxa.
    pub fn finish(mut self, rows: Vec<(usize, String)>) -> Result<Vec<String>> {
        let taxa = self.taxa;
        if let Some(Line { number, .. }) = self.lines.next()? {
            let cause =
                format!("more follows the {taxa} rows that the head announces; give one matrix");
            return Err(Error::at(number, cause));
        }
        if rows.len() < taxa {
            let cause =
                format!("the file ends after {} of {taxa} rows; is it cut short?", rows.len());
            return Err(Error::new(cause));
        }
        taxon_names::check_distinct(rows.iter().map(|(line, name)| (*line, name.as_str())))?;
        if self.only_numbers(&rows) {
            taxon_names::check_distinct(self.columns.iter().map(|name| (1, name.as_str())))?;
            return Ok(self.columns);
        }
        // Column names that no row has were merely rewritten, as R does with spaces.
        for ((line, name), column) in rows.iter().zip(&self.columns) {
            if name != column && self.columns.contains(name) {
                let (name, column) = (quoted(name), quoted(column));
                let cause = format!("row {name} stands for column {column}; put both in one order");
                return Err(Error::at(*line, cause));
            }
        }
        Ok(rows.into_iter().map(|(_, name)| name).collect())
    }

    /// Whether the columns are named and the rows merely counted, as in a data frame. R's `X1` is a
    /// name that was `1`.
    fn only_numbers(&self, rows: &[(usize, String)]) -> bool {
        let counts_from =
            |first: usize| rows.iter().zip(first..).all(|(row, at)| row.1.parse() == Ok(at));
        let is_word = |name: &String| number(name.trim_start_matches('X')).is_none();
        (counts_from(0) || counts_from(1)) && self.columns.iter().any(is_word)
    }
}

/// PHYLIP wraps a long row onto lines of distances alone. A whole number there could be a name,
/// but for the indent.
fn continues_row(line: &str) -> bool {
    let mut words = line.split_ascii_whitespace();
    let first = words.next().unwrap_or_default();
    is_fraction(first) || (line.starts_with([' ', '\t']) && number(first).is_some())
}

/// Whether a cell is a distance below 1, which no one uses as a name.
fn is_fraction(cell: &str) -> bool {
    (cell.starts_with("0.") || cell.starts_with("0,")) && number(cell).is_some()
}

/// The number of taxa, the dialect, and any names above the columns.
type Head = (usize, Dialect, Vec<String>);

fn all_numbers(cells: &[String]) -> bool {
    cells.iter().all(|cell| number(cell).is_some())
}

/// The head of the table that starts at the next line, if one does. Its header is then taken.
fn head_of_table(lines: &mut Lines<'_>) -> Result<Option<Head>> {
    for separator in separators() {
        let rows = Vec::from_iter(lines.peek(3)?.iter().map(|line| line.cells(separator)));
        let (dialect, [top, below, ..]) = (Dialect::Table(separator), &rows[..]) else { break };
        if top.is_empty() || below.is_empty() {
            continue;
        }
        let all_lines = limits::MATRIX_TAXA + 2;
        if is_bare_triangle(&rows) {
            return Ok(Some((lines.peek(all_lines)?.len(), dialect, Vec::new())));
        }
        let may_lack_names = top.len() > 1 && top.len() == below.len() && !all_numbers(&top[1..]);
        if may_lack_names && all_numbers(below) && lines.peek(all_lines)?.len() == top.len() + 1 {
            lines.next()?;
            for (line, name) in lines.peek(all_lines)?.iter_mut().zip(top) {
                line.text = format!("\"{}\"{separator}{}", name.replace('"', "\"\""), line.text);
            }
            return Ok(Some((top.len(), dialect, Vec::new())));
        }
        let may_have_corner = !lines.peek(1)?[0].text.starts_with(separator);
        if let Some((taxa, columns)) = head_of_named_rows(top, below, may_have_corner) {
            if !columns.is_empty() {
                lines.next()?;
            }
            return Ok(Some((taxa, dialect, columns)));
        }
    }
    Ok(None)
}

/// Whether three rows of a name and its numbers begin a triangle.
fn is_bare_triangle(rows: &[Vec<String>]) -> bool {
    let [first, second, third] = rows else { return false };
    let widths = [first.len(), second.len(), third.len()];
    let ends_in_zero = |row: &[String]| row.last().and_then(|cell| number(cell)) == Some(0.0);
    let is_lower = match widths {
        // With zeros on its diagonal, that triangle has a title.
        [1, 2, 3] => !(ends_in_zero(second) && ends_in_zero(third)),
        other => other == [2, 3, 4],
    };
    let is_upper = widths[2] > 0 && widths == [widths[2] + 2, widths[2] + 1, widths[2]];
    (is_lower || is_upper) && rows.iter().all(|row| !is_fraction(&row[0]) && all_numbers(&row[1..]))
}

/// The number of taxa and the names above the columns, from a table's first two lines.
fn head_of_named_rows(
    top: &[String],
    below: &[String],
    may_have_corner: bool,
) -> Option<(usize, Vec<String>)> {
    let is_row = top.len() > 1 && below.len() > 1 && all_numbers(&below[1..]);
    let mut first_names = top.iter().take(1 + usize::from(may_have_corner));
    // A first row and a header of numbers differ in that the row starts on the diagonal.
    let starts_on_diagonal = || number(&top[1]) == Some(0.0) || below.get(2) == Some(&top[1]);
    match first_names.position(|name| *name == below[0]) {
        _ if is_fraction(&below[0]) => None,
        Some(corner) if top.len() > 1 => Some((top.len() - corner, top[corner..].to_vec())),
        _ if !is_row || top.len() > below.len() || top.len() + 1 < below.len() => None,
        _ if starts_on_diagonal() && all_numbers(&top[1..]) => Some((top.len() - 1, Vec::new())),
        _ => Some((below.len() - 1, top[top.len() + 1 - below.len()..].to_vec())),
    }
}
