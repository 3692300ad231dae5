//! Fitch and Margoliash (1967): the tree with the least Σ (d − path)² / d², and no negative branch.

mod least_squares;
mod search;

use copep_plugin_api::{Context, Matrix, Node, Result};
use copep_topology::Topology;

use self::least_squares::Problem;
use crate::{bme, joining};

/// Above this a fit, which is cubic in the taxa, takes seconds, and the tables take gigabytes.
const MOST_TAXA: usize = 2000;

/// A smaller share of the largest distance weighs as this does, which keeps the fit well posed.
const LEAST_WEIGHED: f64 = 1e-5;

pub fn fitch(context: &Context, matrix: &Matrix) -> Result<Vec<Node>> {
    let taxa = matrix.taxa;
    if taxa > MOST_TAXA {
        return Err(format!("it takes at most {MOST_TAXA} taxa, not {taxa}; use `bme`").into());
    }
    let scale = matrix.distances.iter().fold(f64::MIN_POSITIVE, |most, next| next.abs().max(most));
    let distances = Vec::from_iter(matrix.distances.iter().map(|distance| distance / scale));
    let weights = distances.iter().map(|distance| distance.max(LEAST_WEIGHED).powi(-2)).collect();
    let problem = Problem { distances, weights };

    let from_nj = Topology::from_nodes(taxa, &joining::nj(context, matrix)?);
    let from_bme = bme::shortest(context, matrix)?.0;
    context.begin("fitting the tree", 0);
    let (first, second) = rayon::join(
        || search::improve(context, &problem, from_bme),
        || search::improve(context, &problem, from_nj),
    );
    let (first, second) = (first?, second?);
    let best = if second.misfit < first.misfit { second } else { first };

    // PHYLIP counts each pair from both ends.
    context.note(format!("fitch: sum of squares {:.5}", 2.0 * best.misfit));
    let lengths = Vec::from_iter(best.lengths.iter().map(|length| length * scale));
    Ok(best.topology.to_nodes(&lengths))
}
