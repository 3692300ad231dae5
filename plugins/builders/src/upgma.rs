//! UPGMA (Sokal and Michener 1958).

use copep_plugin_api::{Context, Matrix, Node, Result};

use crate::clusters::Clusters;

#[derive(Clone, Copy)]
struct Cluster {
    node: usize,
    taxa: f64,
    height: f64,
}

pub fn upgma(context: &Context, matrix: &Matrix) -> Result<Vec<Node>> {
    context.begin("joining clusters", matrix.taxa.saturating_sub(1) as u64);
    let leaves = (0..matrix.taxa).map(|node| Cluster { node, taxa: 1.0, height: 0.0 });
    let mut clusters = Clusters::new(matrix, vec![0.0; matrix.taxa], leaves.collect());
    let mut nodes = vec![Node::ROOT; matrix.taxa];

    while clusters.live().len() > 1 {
        context.advance(1)?;
        let [a, b] = clusters.best_pair(1.0);
        let (older, younger) = (clusters.data[a], clusters.data[b]);
        let joined = Cluster {
            node: nodes.len(),
            taxa: older.taxa + younger.taxa,
            height: clusters.distance(a, b) / 2.0,
        };
        for child in [older, younger] {
            nodes[child.node] = Node::new(joined.node, joined.height - child.height);
        }
        nodes.push(Node::ROOT);

        let [from_a, from_b] = clusters.take([a, b]);
        let pairs = from_a.into_iter().zip(from_b);
        let distances = pairs.map(|(a, b)| (older.taxa * a + younger.taxa * b) / joined.taxa);
        clusters.push(distances.collect(), 0.0, joined);
    }
    Ok(nodes)
}
