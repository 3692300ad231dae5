//! The shrinking distance matrix.
//!
//! Each slot has a row of distances to the older ones. A row never changes, so a taxon's row is
//! borrowed from the input. A slot's distances to younger ones are a column, each entry of which
//! lies in another page of memory. So columns are fetched many at a time, ahead of need.

use std::borrow::Cow;

use copep_plugin_api::{Matrix, triangle};
use rayon::prelude::*;

/// One task fetches this many neighbouring columns, from this many rows at a time.
const TILE: usize = 32;

/// A column that lacks no more entries than this is cheap to complete alone.
const FEW_ROWS: usize = 256;

pub struct Rows<'a> {
    /// Empty for a slot that has been taken.
    rows: Vec<Cow<'a, [f64]>>,
    /// For each slot, its distances to the first few of the younger ones.
    columns: Vec<Vec<f64>>,
}

impl<'a> Rows<'a> {
    pub fn new(matrix: &Matrix<'a>) -> Self {
        let row = |taxon| matrix.distances[triangle::pairs(taxon)..][..taxon].into();
        Self { rows: (0..matrix.taxa).map(row).collect(), columns: vec![Vec::new(); matrix.taxa] }
    }

    /// The distances from a slot to the older ones.
    pub fn older(&self, slot: usize) -> &[f64] {
        &self.rows[slot]
    }

    /// Whether [`Self::take`] would have little to fetch.
    pub fn is_at_hand(&self, slot: usize) -> bool {
        slot + self.columns[slot].len() + FEW_ROWS >= self.rows.len()
    }

    /// Completes the columns of these slots.
    pub fn fetch(&mut self, mut slots: Vec<usize>) {
        slots.sort_unstable();
        slots.dedup();
        let column = |&slot: &usize| {
            let mut column = std::mem::take(&mut self.columns[slot]);
            column.reserve_exact(self.rows.len() - slot - column.len());
            (slot, column)
        };
        let mut columns = Vec::from_iter(slots.iter().map(column));
        columns.par_chunks_mut(TILE).for_each(|columns| {
            for end in (columns[0].0..self.rows.len() + TILE).step_by(TILE) {
                let rows = &self.rows[..end.min(self.rows.len())];
                columns.iter_mut().for_each(|(slot, column)| extend(column, *slot, rows));
            }
        });
        for (slot, column) in columns {
            self.columns[slot] = column;
        }
    }

    /// Empties a slot, and gives its distances to all slots.
    pub fn take(&mut self, slot: usize) -> Vec<f64> {
        let mut column = std::mem::take(&mut self.columns[slot]);
        extend(&mut column, slot, &self.rows);
        [&std::mem::take(&mut self.rows[slot]), &[0.0][..], &column].concat()
    }

    pub fn push(&mut self, row: Vec<f64>) {
        self.rows.push(row.into());
        self.columns.push(Vec::new());
    }

    /// Keeps these ascending slots alone, and numbers them from zero.
    pub fn keep(&mut self, slots: &[usize]) {
        let kept = Vec::from_iter(slots.iter().map(|&slot| std::mem::take(&mut self.rows[slot])));
        self.columns = vec![Vec::new(); slots.len()];
        let pick = |(new, row): (usize, Cow<'a, [f64]>)| match row {
            Cow::Borrowed(row) => slots[..new].iter().map(|&it| row[it]).collect(),
            // In place, since what one thread frees is of no use to another's allocator.
            Cow::Owned(mut row) => {
                slots[..new].iter().enumerate().for_each(|(at, &it)| row[at] = row[it]);
                row.truncate(new);
                row.shrink_to_fit();
                Cow::Owned(row)
            }
        };
        self.rows = kept.into_par_iter().enumerate().map(pick).collect();
    }
}

/// Adds what a slot's column lacks from these rows.
#[inline]
fn extend(column: &mut Vec<f64>, slot: usize, rows: &[Cow<[f64]>]) {
    let lacking = rows.get(slot + 1 + column.len()..).unwrap_or_default();
    column.extend(lacking.iter().map(|row| row.get(slot).copied().unwrap_or(0.0)));
}
