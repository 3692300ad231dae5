//! Joining the trees of groups into one.

use copep_model::{Node, Tree};
use copep_trees::{insert, restrict, root_at_midpoint, root_at_outgroup};

/// The tree of two taxa that are so far apart.
pub fn cherry(distance: f64) -> Tree {
    let leaf = Node { parent: Some(2), length: Some(distance / 2.0), support: None };
    Tree::new(2, vec![leaf, leaf, Node::default()]).expect("two leaves and a root are a tree")
}

/// Roots a group's tree where an outsider at these distances would join it, or else at its
/// midpoint. Either way the outsider has no say in how the members branch.
pub fn root(tree: &Tree, outsider: Option<&[f64]>) -> Tree {
    let members = Vec::from_iter(0..tree.taxa());
    let beside = |distances: &[f64]| {
        let rooted = root_at_outgroup(&insert(tree, distances), &[tree.taxa()]).ok()?;
        Some(restrict(&rooted.tree, &members))
    };
    let rooted = outsider.filter(|_| tree.taxa() > 2).and_then(beside);
    rooted.or_else(|| root_at_midpoint(tree).ok()).unwrap_or_else(|| tree.clone())
}

/// Puts a rooted tree in the place of some leaves of `trunk`.
///
/// `scion(leaf)` gives that tree, and which of its leaves the trunk's stood for, which stays as far
/// from the rest as it was. The leaves of the result are those of the trunk in order, with each
/// replaced one spread out into its scion's.
pub fn graft<'a>(trunk: &Tree, scion: impl Fn(usize) -> Option<(&'a Tree, usize)>) -> Tree {
    let scions = Vec::from_iter((0..trunk.taxa()).map(scion));
    let taxa = scions.iter().map(|scion| scion.map_or(1, |(tree, _)| tree.taxa())).sum();
    let moved =
        |node: &Node| Node { parent: node.parent.map(|it| it - trunk.taxa() + taxa), ..*node };
    let mut inner = Vec::from_iter(trunk.nodes()[trunk.taxa()..].iter().map(moved));
    let mut leaves = Vec::with_capacity(taxa);
    for (stem, scion) in trunk.nodes().iter().map(moved).zip(scions) {
        let Some((tree, delegate)) = scion else {
            leaves.push(stem);
            continue;
        };
        let path = std::iter::successors(Some(delegate), |&node| tree.nodes()[node].parent);
        let depth: f64 = path.filter_map(|node| tree.nodes()[node].length).sum();
        let stem = Node { length: stem.length.map(|length| (length - depth).max(0.0)), ..stem };
        let first = taxa + inner.len();
        let moved = |node: &Node| match node.parent {
            Some(parent) => Node { parent: Some(parent - tree.taxa() + first), ..*node },
            None => stem,
        };
        leaves.extend(tree.nodes()[..tree.taxa()].iter().map(moved));
        inner.extend(tree.nodes()[tree.taxa()..].iter().map(moved));
    }
    leaves.append(&mut inner);
    Tree::new(taxa, leaves).expect("each scion hangs where a leaf did")
}
