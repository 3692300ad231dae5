//! A tree for each family of a concatenated alignment.

use copep_host::{Call, Plugin, Result, Rows};
use copep_model::{Alignment, Progress};
use copep_trees::{Source, collapse};
use rayon::prelude::*;

/// The trees of the families that three taxa have, each on those that have most of its columns.
pub fn family_trees(
    all: Rows,
    [distance, builder]: [&Plugin; 2],
    call: Call,
    progress: &dyn Progress,
) -> Result<Vec<Source>> {
    let (ends, call) = (all.block_ends, call.quiet());
    let family_tree = |family: usize| -> Result<Option<Source>> {
        progress.advance(1)?;
        let columns = family.checked_sub(1).map_or(0, |before| ends[before])..ends[family];
        // Any two rows that are more than half full share a column, and so have a distance.
        let is_ample =
            |row: &[u8]| 2 * row.iter().filter(|&&at| at == Alignment::MISSING).count() < row.len();
        let rows = all.rows.iter().map(|row| &row[columns.clone()]).enumerate();
        let (taxa, members): (Vec<usize>, Vec<&[u8]>) =
            rows.filter(|(_, row)| is_ample(row)).unzip();
        if taxa.len() < 3 {
            return Ok(None);
        }
        let matrix = distance.distances(Rows::new(all.alphabet, &members), call)?.value;
        // A branch on which less than half a replacement is expected is no evidence.
        let tree = collapse(&builder.build(&matrix, call)?.value, 0.5 / columns.len() as f64);
        Ok(Some(Source { tree, taxa }))
    };
    progress.begin("building the families' trees", ends.len() as u64);
    (0..ends.len()).into_par_iter().filter_map(|it| family_tree(it).transpose()).collect()
}
