//! The lines of a matrix file that hold anything, with a look ahead.

use std::collections::VecDeque;

use crate::error::Result;
use crate::table;
use crate::text::Text;

/// A line or a row, and the number of the line on which it starts.
pub struct Line {
    pub number: usize,
    pub text: String,
}

impl Line {
    /// Its cells that are not empty.
    pub fn cells(&self, separator: char) -> Vec<String> {
        let mut cells = table::rows(&self.text, separator).next().map_or(Vec::new(), |it| it.cells);
        cells.retain(|cell| !cell.is_empty());
        cells
    }
}

/// What may part the cells of a line.
pub fn separators() -> impl Iterator<Item = char> {
    table::SEPARATORS.into_iter().chain([' '])
}

/// The lines that are neither empty nor a comment.
pub struct Lines<'a> {
    text: Text<'a>,
    ahead: VecDeque<Line>,
}

impl<'a> Lines<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self { text, ahead: VecDeque::new() }
    }

    pub fn next(&mut self) -> Result<Option<Line>> {
        self.ahead.pop_front().map_or_else(|| self.read(), |line| Ok(Some(line)))
    }

    pub fn put_back(&mut self, line: Line) {
        self.ahead.push_front(line);
    }

    /// The next so many lines, or as many as there are, which stay to be read.
    pub fn peek(&mut self, count: usize) -> Result<&mut [Line]> {
        while self.ahead.len() < count
            && let Some(line) = self.read()?
        {
            self.ahead.push_back(line);
        }
        let count = count.min(self.ahead.len());
        Ok(&mut self.ahead.make_contiguous()[..count])
    }

    fn read(&mut self) -> Result<Option<Line>> {
        while let Some((number, text)) = self.text.next_line()? {
            let content = text.trim_start_matches([' ', '\t', ',', ';', '"']);
            let is_comment = text.starts_with('#') && !text.trim_end().contains('\t');
            if !content.is_empty() && !is_comment {
                return Ok(Some(Line { number, text: text.into() }));
            }
        }
        Ok(None)
    }
}
