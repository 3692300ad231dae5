//! Balanced minimum evolution (Pauplin 2000; Desper and Gascuel 2002) by SPR moves.
//!
//! The length of a tree is Σ d(a,b) · 2^(1 − edges between a and b). [`search`] shortens a tree
//! until no move helps, with a table that is quadratic in its size. A tree too large for that is
//! cut into [`windows`], each searched in the same way, and is cut elsewhere in the next round.

mod search;
mod windows;

use copep_plugin_api::{Context, Matrix, Node, Result};
use copep_topology::Topology;
use rayon::prelude::*;

use self::search::Search;
use self::windows::Windows;
use crate::joining::bionj;

/// The most taxa that are searched as one window. Their table takes 32 MB.
const WHOLE: usize = 1000;

/// The least size of a window in successive rounds. Unrelated sizes put the cuts in new places.
const WINDOW_SIZES: [usize; 12] = [150, 410, 260, 500, 330, 210, 450, 290, 370, 240, 480, 310];

/// The search ends after so many rounds in a row that gain nothing.
const IDLE_ROUNDS: usize = 2;

/// The plugin, as a function for another builder to start with.
pub fn bme(context: &Context, matrix: &Matrix) -> Result<Vec<Node>> {
    let (topology, lengths) = shortest(context, matrix)?;
    Ok(topology.to_nodes(&lengths))
}

/// The shortest tree that is found, and the balanced length of each of its edges.
pub fn shortest(context: &Context, matrix: &Matrix) -> Result<(Topology, Vec<f64>)> {
    let start = Topology::from_nodes(matrix.taxa, &bionj(context, matrix)?);
    context.begin("shortening the tree", 0);
    if matrix.taxa > WHOLE {
        return by_windows(context, matrix, start);
    }
    let mut search = Search::new(start, |a, b| matrix.get(a, b));
    search.shorten(context)?;
    let lengths = search.lengths();
    Ok((search.into_topology(), lengths))
}

fn by_windows(context: &Context, matrix: &Matrix, start: Topology) -> Result<(Topology, Vec<f64>)> {
    let total = |lengths: &[f64]| lengths.iter().sum::<f64>();
    let (lengths, mut proposal) = round(context, matrix, &start, WINDOW_SIZES[0])?;
    let (mut best, mut idle) = ((start, lengths), 0);
    for &size in &WINDOW_SIZES[1..] {
        let Some(proposed) = proposal else {
            idle += 1;
            if idle == IDLE_ROUNDS {
                break;
            }
            proposal = round(context, matrix, &best.0, size)?.1;
            continue;
        };
        // Each window's moves help alone. Those of neighbours could undo each other's gain.
        let (lengths, next) = round(context, matrix, &proposed, size)?;
        proposal = None;
        if total(&lengths) < total(&best.1) {
            (best, proposal, idle) = ((proposed, lengths), next, 0);
        }
    }
    Ok(best)
}

/// The edge lengths of a tree, and the tree after a search in each window, if that changed it.
fn round(
    context: &Context,
    matrix: &Matrix,
    topology: &Topology,
    size: usize,
) -> Result<(Vec<f64>, Option<Topology>)> {
    let windows = Windows::cut(topology, matrix, size);
    let searched = windows.all().par_iter().with_max_len(1).map(|window| {
        let mut search = Search::new(window.topology.clone(), windows.averages_in(window));
        let lengths = search.lengths();
        let has_moved = search.shorten(context)?;
        Ok((lengths, has_moved.then(|| search.into_topology())))
    });
    let searched = searched.collect::<Result<Vec<_>>>()?;

    let lengths = windows.join_lengths(searched.iter().map(|(lengths, _)| &lengths[..]));
    let mut moved = None;
    for (window, (_, shorter)) in windows.all().iter().zip(&searched) {
        if let Some(shorter) = shorter {
            window.write(shorter, moved.get_or_insert_with(|| topology.clone()));
        }
    }
    Ok((lengths, moved))
}
