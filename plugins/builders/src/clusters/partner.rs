//! The search of one row for its best partner.

use super::lanes::{STRETCH, least, position_of};

/// What is known of a row since it was last searched.
#[derive(Clone, Default)]
pub struct Partner {
    /// The slot with the least distance less offset, and the distance to it.
    pub slot: usize,
    pub distance: f64,
    /// For each stretch of the row, that least when it was last read, plus the drift then.
    floors: Vec<f64>,
}

impl Partner {
    /// Finds the partner anew, and gives its distance less offset: infinity if the row has none.
    /// Only the stretches that could hold it are read, and of equals the oldest wins.
    pub fn search(&mut self, row: &[f64], offsets: &[f64], drift: f64) -> f64 {
        let stretches = row.len().div_ceil(STRETCH);
        self.floors.resize(stretches, f64::NEG_INFINITY);
        let (last, mut best) = (self.slot / STRETCH, (f64::INFINITY, 0));
        for stretch in (last..stretches).chain(0..last) {
            if self.floors[stretch] <= best.0 + drift {
                let range = stretch * STRETCH..row.len().min((stretch + 1) * STRETCH);
                let found = least(&row[range.clone()], &offsets[range], |d, offset| d - offset);
                self.floors[stretch] = found + drift;
                if (found, stretch) < best {
                    best = (found, stretch);
                }
            }
        }
        let (least, stretch) = best;
        self.slot = position_of(least, row, offsets, stretch).unwrap_or(0);
        self.distance = if least < f64::INFINITY { row[self.slot] } else { least };
        least
    }
}
