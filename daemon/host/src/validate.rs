//! Checks what a plugin returns. An error is the reason, as it follows "… is faulty: ".

use copep_model::{Node, Tree};
use copep_plugin_api::{self as api, triangle};

/// A distance this little below zero is a rounding error.
const ROUNDING: f64 = 1e-9;

/// The two taxa at a position of a triangle, the larger first.
pub(crate) fn pair_at(position: usize) -> (usize, usize) {
    let a = (8 * position + 1).isqrt().div_ceil(2);
    (a, position - triangle::pairs(a))
}

pub(crate) fn distances(triangle: &mut [f64], may_omit: bool) -> Result<(), String> {
    for (position, distance) in triangle.iter_mut().enumerate() {
        if (-ROUNDING..=0.0).contains(distance) {
            *distance = 0.0;
        } else if !((0.0..f64::INFINITY).contains(distance) || may_omit && distance.is_nan()) {
            let (a, b) = pair_at(position);
            return Err(format!(
                "it gave {distance} as the distance from {{taxon {b}}} to {{taxon {a}}}"
            ));
        }
    }
    Ok(())
}

pub(crate) fn weights(weights: &[f64]) -> Result<(), String> {
    match weights.iter().position(|weight| !weight.is_finite()) {
        Some(gene) => Err(format!("it gave {} as the weight of gene {gene}", weights[gene])),
        None => Ok(()),
    }
}

/// A percentage or nothing for each node.
pub(crate) fn measure(key: &str, values: &[f64], tree: &Tree) -> Result<Vec<Option<f64>>, String> {
    let (count, nodes) = (values.len(), tree.nodes().len());
    if count != nodes {
        return Err(format!("it gave {count} values of `{key}` for {nodes} nodes"));
    }
    let checked = |&value: &f64| match value {
        0.0..=100.0 => Ok(Some(value)),
        _ if value.is_nan() => Ok(None),
        _ => Err(format!("it gave {value} as `{key}`, which is no percentage")),
    };
    values.iter().map(checked).collect()
}

/// The tree in the first `count` nodes.
pub(crate) fn tree(taxa: usize, room: &[api::Node], count: usize) -> Result<Tree, String> {
    let malformed = |reason: String| format!("its tree is malformed: {reason}");
    let too_many = || malformed(format!("it has {count} nodes for {taxa} taxa"));
    let given = |value: f64| (!value.is_nan()).then_some(value);
    let nodes = room.get(..count).ok_or_else(too_many)?.iter().enumerate().map(|(index, node)| {
        let (length, support) = (given(node.length), given(node.support));
        if length.is_some_and(f64::is_infinite) {
            Err(format!("node {index} has an infinite length"))
        } else if support.is_some_and(|support| !(0.0..=100.0).contains(&support)) {
            Err(format!("node {index} has support {}, which is no percentage", node.support))
        } else if node.parent == api::Node::NO_PARENT {
            Ok(Node::default())
        } else {
            Ok(Node { parent: Some(node.parent), length, support })
        }
    });
    let nodes = nodes.collect::<Result<_, _>>().map_err(malformed)?;
    let tree = Tree::new(taxa, nodes).map_err(|error| malformed(error.to_string()))?;

    if let Some(node) = (taxa..count).find(|&node| tree.children(node).len() == 1) {
        return Err(malformed(format!("inner node {node} has only one child")));
    }
    // NaN stands for no length, so one among numbers is a computation that went wrong.
    let has_length = |node: &usize| tree.nodes()[*node].length.is_some();
    let bare = tree.preorder().skip(1).find(|node| !has_length(node));
    match bare {
        Some(node) if tree.preorder().any(|node| has_length(&node)) => {
            Err(malformed(format!("node {node} has NaN for a length, and others have numbers")))
        }
        _ => Ok(tree),
    }
}
