//! One row of a matrix: a name and its distances.

use super::lines::Line;
use super::values::{FULL_SIMILARITIES, is_on_diagonal};
use crate::error::{Error, Result, quoted};
use crate::table::cell_text;
use crate::taxon_names::{first_word, strict_name_end, unquote};

pub struct Row {
    pub line: usize,
    pub name: String,
    pub values: Vec<f64>,
}

/// How a row parts its cells.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Phylip,
    Table(char),
}

/// Which parts of the square the rows hold.
#[derive(Clone, Copy)]
pub struct Shape {
    pub lower: bool,
    /// What each taxon is to itself, if the rows say: 0, or else full similarity.
    pub diagonal: Option<f64>,
    pub upper: bool,
}

impl Shape {
    /// The shape that fits the first rows. If none does, the error is that of the nearest.
    pub fn of(rows: &[Line], dialect: Dialect, taxa: usize) -> Result<Self> {
        let rows = &rows[..rows.len().min(4)];
        let counts: Vec<usize> = rows.iter().map(|row| dialect.count(&row.text)).collect();
        let misfit = |shape: &Self| -> usize {
            let counts = counts.iter().enumerate();
            counts.map(|(taxon, count)| count.abs_diff(shape.width(taxon, taxa))).sum()
        };
        let shape =
            |lower, diagonal: bool, upper| Self { lower, diagonal: diagonal.then_some(0.0), upper };
        let mut shapes = [
            shape(true, true, true),
            shape(true, false, false),
            shape(true, true, false),
            shape(false, false, true),
            shape(false, true, true),
        ];
        shapes.sort_by_key(misfit);
        let check = |shape: Self| {
            let parse = |(taxon, row)| shape.parse(row, dialect, taxon, taxa).map(drop);
            rows.iter().enumerate().try_for_each(parse).map(|()| shape)
        };
        // A number at the end of each name, or a name that touches a distance, misleads the count.
        let near = shapes[1..].iter().filter(|shape| misfit(shape) <= rows.len()).copied();
        let similar = FULL_SIMILARITIES.map(|own| Self { diagonal: Some(own), ..shapes[0] });
        let mut others = similar.into_iter().filter(|_| shapes[0].diagonal.is_some()).chain(near);
        check(shapes[0]).or_else(|error| others.find_map(|shape| check(shape).ok()).ok_or(error))
    }

    fn width(self, taxon: usize, taxa: usize) -> usize {
        usize::from(self.lower) * taxon
            + usize::from(self.diagonal.is_some())
            + usize::from(self.upper) * (taxa - 1 - taxon)
    }

    /// Parses and checks the row of one taxon.
    pub fn parse(self, line: &Line, dialect: Dialect, taxon: usize, taxa: usize) -> Result<Row> {
        let width = self.width(taxon, taxa);
        let read = |(name, rest): (String, &str)| {
            let fail = |fault: String| Error::at(line.number, format!("{} {fault}", quoted(&name)));
            let values = dialect.values(rest, width).map_err(fail)?;
            if let Some(expected) = self.diagonal {
                let own = values[if self.lower { taxon } else { 0 }];
                if !is_on_diagonal(own, expected) {
                    return Err(fail(format!("is {own} from itself, not {expected}")));
                }
            }
            Ok(Row { line: line.number, name, values })
        };
        read(dialect.split_name(&line.text)).or_else(|error| {
            let others =
                if dialect == Dialect::Phylip { other_names(&line.text) } else { Vec::new() };
            let mut others = others.into_iter().map(|(name, rest)| (name.trim().to_owned(), rest));
            others.find_map(|split| read(split).ok()).ok_or(error)
        })
    }
}

/// The ways to part a PHYLIP row whose name is not just its first word: at a tab or two spaces,
/// after ten letters, or at the first fraction.
fn other_names(line: &str) -> Vec<(&str, &str)> {
    let line = line.trim_start();
    let strict = strict_name_end(line);
    let is_fraction = |word: &str| word.contains('.') && number(word).is_some();
    let fraction = line
        .match_indices(' ')
        .map(|(at, _)| at)
        .find(|&at| line[at + 1..].split(' ').next().is_some_and(is_fraction));
    let ends = [line.find('\t'), line.find("  "), fraction, Some(strict), Some(line.len())];
    let splits = ends.into_iter().flatten().map(|end| line.split_at(end));
    // Only a name of full width may end in a bare number that a single space or nothing follows.
    splits
        .filter(|(name, rest)| {
            let mut later_words = name.split_whitespace().skip(1);
            let is_set_apart = !rest.is_empty() || name.len() > strict;
            !later_words.clone().any(is_fraction)
                && (is_set_apart
                    || !later_words.all(|word| number(word).is_some())
                    || name.ends_with(' '))
        })
        .collect()
}

impl Dialect {
    fn split_name(self, line: &str) -> (String, &str) {
        let Self::Table(separator) = self else { return first_word(line) };
        let line = line.trim_start_matches([' ', separator]);
        match unquote(line, '"') {
            Some((name, rest)) => (cell_text(&name), rest),
            None => {
                let (name, rest) = line.split_once(separator).unwrap_or((line, ""));
                (cell_text(name), rest)
            }
        }
    }

    /// The number of distances that a row seems to hold.
    fn count(self, line: &str) -> usize {
        let mut cells = Cells { rest: self.split_name(line).1, dialect: self };
        std::iter::from_fn(|| cells.next_cell()).filter(|cell| number(cell).is_some()).count()
    }

    fn values(self, text: &str, width: usize) -> Result<Vec<f64>, String> {
        let mut values = Vec::with_capacity(width);
        let mut cells = Cells { rest: text, dialect: self };
        loop {
            if let Some(value) = cells.next_plain_decimal() {
                values.push(value);
                continue;
            }
            let Some(cell) = cells.next_cell() else { break };
            let cure = match number(cell) {
                // Rounding leaves some programs' zeros slightly negative.
                Some(value) if value > -1e-9 => {
                    values.push(value.max(0.0));
                    continue;
                }
                Some(_) => "none may be negative (PHYLIP writes -1 where it has no estimate)",
                None => "every pair needs a finite number",
            };
            return Err(format!("has {} as distance {}; {cure}", quoted(cell), values.len() + 1));
        }
        if values.len() == width {
            Ok(values)
        } else {
            Err(format!("has {} distances where {width} are expected", values.len()))
        }
    }
}

/// The cells of a row that are not empty.
struct Cells<'a> {
    rest: &'a str,
    dialect: Dialect,
}

impl<'a> Cells<'a> {
    fn is_separator(&self, byte: u8) -> bool {
        matches!(byte, b' ' | b'\t') || self.dialect == Dialect::Table(char::from(byte))
    }

    fn skip_separators(&mut self) {
        let count = self.rest.bytes().take_while(|&byte| self.is_separator(byte)).count();
        self.rest = &self.rest[count..];
    }

    fn next_cell(&mut self) -> Option<&'a str> {
        loop {
            self.skip_separators();
            let length = match self.rest.strip_prefix('"').and_then(|inner| inner.find('"')) {
                Some(inner) => inner + 2,
                None => self.rest.bytes().take_while(|&byte| !self.is_separator(byte)).count(),
            };
            let cell;
            (cell, self.rest) = self.rest.split_at(length);
            match cell {
                "" => return None,
                "\"\"" => {}
                _ => return Some(cell.trim_matches('"')),
            }
        }
    }

    /// Takes the next cell if it is at most 15 digits around a point. Digits and power of ten
    /// are then exact, so their quotient is rounded correctly (Clinger 1990).
    #[inline]
    fn next_plain_decimal(&mut self) -> Option<f64> {
        const POWERS: [f64; 16] =
            [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
        self.skip_separators();
        let bytes = self.rest.as_bytes();
        let mut digits = 0u64;
        let mut take_digits = |mut at: usize| {
            while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
                digits = digits.wrapping_mul(10).wrapping_add(u64::from(digit - b'0'));
                at += 1;
            }
            at
        };
        let whole = take_digits(0);
        let end = if bytes.get(whole) == Some(&b'.') { take_digits(whole + 1) } else { whole };
        let decimals = end.saturating_sub(whole + 1);
        let ends_cell = bytes.get(end).is_none_or(|&byte| self.is_separator(byte));
        (whole > 0 && whole + decimals <= 15 && ends_cell).then(|| {
            self.rest = &self.rest[end..];
            digits as f64 / POWERS[decimals]
        })
    }
}

/// A finite number, with a decimal point or a decimal comma. `1,234` could be either of two.
pub fn number(cell: &str) -> Option<f64> {
    let value: f64 = match cell.split_once(',') {
        None => cell.parse().ok()?,
        Some((whole, part)) if part.len() == 3 && whole != "0" => return None,
        Some((whole, part)) => format!("{whole}.{part}").parse().ok()?,
    };
    value.is_finite().then_some(value)
}
