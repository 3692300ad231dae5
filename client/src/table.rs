//! Tables: aligned on a terminal, CSV in a file of that ending, and else tab-separated.

use std::io::{self, IsTerminal};

use anyhow::Result;
use console::{Alignment, measure_text_width, pad_str, style};

use crate::output::{Output, harmless};

pub struct Table {
    /// The headings first.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<T: ToString>(headings: impl IntoIterator<Item = T>) -> Self {
        Self { rows: vec![headings.into_iter().map(|heading| heading.to_string()).collect()] }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }

    pub fn print(&self, output: &Output) -> Result<()> {
        output.lines(&self.lines(output))
    }

    /// The lines in the form that suits where they will go.
    pub fn lines(&self, output: &Output) -> Vec<String> {
        let aligned = output.file().is_none() && io::stdout().is_terminal();
        if aligned { self.aligned() } else { self.separated(output) }
    }

    fn separated(&self, output: &Output) -> Vec<String> {
        let (separator, as_cell) = output.dialect();
        let cell =
            |cell: &String| if is_number(cell) { cell.clone() } else { as_cell(cell).into() };
        self.rows
            .iter()
            .map(|row| row.iter().map(cell).collect::<Vec<_>>().join(separator))
            .collect()
    }

    fn aligned(&self) -> Vec<String> {
        let layout = |column: usize| {
            let cells = self.rows.iter().filter_map(|row| row.get(column));
            let numeric = cells.clone().skip(1).all(|cell| cell.is_empty() || is_number(cell));
            let width = cells.map(|cell| measure_text_width(&harmless(cell))).max().unwrap_or(0);
            (width, if numeric { Alignment::Right } else { Alignment::Left })
        };
        let columns: Vec<_> = (0..self.rows[0].len()).map(layout).collect();
        let line = |row: &Vec<String>| {
            let padded = row.iter().zip(&columns).map(|(cell, &(width, side))| {
                pad_str(&harmless(cell), width, side, None).into_owned()
            });
            padded.collect::<Vec<_>>().join("  ").trim_end().to_owned()
        };
        let mut lines: Vec<String> = self.rows.iter().map(line).collect();
        lines[0] = style(&lines[0]).bold().to_string();
        lines
    }
}

fn is_number(cell: &str) -> bool {
    cell.trim_end_matches('%').parse::<f64>().is_ok_and(f64::is_finite)
}
