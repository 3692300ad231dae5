//! Neighbour joining (Saitou and Nei 1987) and BIONJ (Gascuel 1997).
//!
//! BIONJ needs no matrix of variances. It blends them in the same shares as the distances, so by
//! induction v(a,b) = d(a,b) + excess(a) + excess(b), with one number for each cluster.

use copep_plugin_api::{Context, Matrix, Node, Result, triangle};

use crate::clusters::{Clusters, JOINED, sum};

/// Its weight among the [`Clusters`] is the sum of its distances to the others.
#[derive(Clone, Copy)]
struct Cluster {
    node: usize,
    excess: f64,
}

pub fn nj(context: &Context, matrix: &Matrix) -> Result<Vec<Node>> {
    join(context, matrix, |_, _| 0.5)
}

pub fn bionj(context: &Context, matrix: &Matrix) -> Result<Vec<Node>> {
    // The share that minimises the summed variance of the new distances.
    join(context, matrix, |variance, imbalance| match 0.5 + imbalance / (2.0 * variance) {
        share if share.is_finite() => share.clamp(0.0, 1.0),
        _ => 0.5,
    })
}

/// `share` gives the part that a has in the new distances of a pair, from v(a,b) and from the mean
/// of v(b,k) − v(a,k) over the other clusters k.
fn join(context: &Context, matrix: &Matrix, share: fn(f64, f64) -> f64) -> Result<Vec<Node>> {
    context.begin("joining neighbours", matrix.taxa.saturating_sub(3) as u64);
    let leaves = (0..matrix.taxa).map(|node| Cluster { node, excess: 0.0 });
    let mut clusters = Clusters::new(matrix, totals(matrix), leaves.collect());
    let mut nodes = vec![Node::ROOT; matrix.taxa];

    while clusters.live().len() > 3 {
        context.advance(1)?;
        let others = (clusters.live().len() - 2) as f64;
        let pair = clusters.best_pair(others.recip());
        let [a, b] = pair.map(|slot| clusters.data[slot]);
        let between = clusters.distance(pair[0], pair[1]);
        let b_is_farther = (clusters.weights[pair[1]] - clusters.weights[pair[0]]) / others;
        let length_a = (between - b_is_farther) / 2.0;
        let length_b = between - length_a;
        let node = nodes.len();
        nodes[a.node] = Node::new(node, length_a);
        nodes[b.node] = Node::new(node, length_b);
        nodes.push(Node::ROOT);

        let variance = between + a.excess + b.excess;
        let share = share(variance, b_is_farther + b.excess - a.excess);
        let blend = |of_a: f64, of_b: f64| share * of_a + (1.0 - share) * of_b;
        let depth = blend(length_a, length_b);
        let excess = depth + blend(a.excess, b.excess) - share * (1.0 - share) * variance;

        let [mut distances, from_b] = clusters.take(pair);
        for ((distance, &to_b), total) in
            distances.iter_mut().zip(&from_b).zip(&mut clusters.weights)
        {
            let to_a = std::mem::replace(distance, blend(*distance, to_b) - depth);
            *total += *distance - to_a - to_b;
        }
        let if_live = |distance, total| if total == JOINED { 0.0 } else { distance };
        let total = sum(&distances, &clusters.weights, if_live);
        clusters.push(distances, total, Cluster { node, excess });
    }

    let &[a, b, c] = clusters.live() else { return Err("it needs three taxa".into()) };
    for [a, b, c] in [[a, b, c], [b, c, a], [c, a, b]] {
        let twice = clusters.distance(a, b) + clusters.distance(a, c) - clusters.distance(b, c);
        nodes[clusters.data[a].node] = Node::new(nodes.len(), twice / 2.0);
    }
    nodes.push(Node::ROOT);
    Ok(nodes)
}

/// The sum of each taxon's distances.
fn totals(matrix: &Matrix) -> Vec<f64> {
    let mut totals = vec![0.0; matrix.taxa];
    for taxon in 0..matrix.taxa {
        let row = &matrix.distances[triangle::pairs(taxon)..][..taxon];
        totals[taxon] = sum(row, row, |distance, _| distance);
        for (total, distance) in totals.iter_mut().zip(row) {
            *total += distance;
        }
    }
    totals
}
