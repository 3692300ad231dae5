//! Trees made from other trees by dropping taxa or moving the root.

use std::borrow::Cow;

use copep_model::{Named, Node, Tree};

/// Wraps nodes that an algorithm of this crate has linked.
pub(crate) fn assemble(taxa: usize, nodes: Vec<Node>) -> Tree {
    Tree::new(taxa, nodes).expect("the nodes were linked into one tree")
}

fn merge(a: Option<f64>, b: Option<f64>, both: fn(f64, f64) -> f64) -> Option<f64> {
    a.zip(b).map(|(a, b)| both(a, b)).or(a).or(b)
}

/// The tree of these taxa alone, numbered in this order.
///
/// Branches that fuse add their lengths and keep their highest support. The root is the common
/// ancestor of the taxa, so an unrooted tree may need [`unroot`] afterwards.
///
/// # Panics
/// If `taxa` is empty, repeats a taxon or holds one that the tree lacks.
pub fn restrict(tree: &Tree, taxa: &[usize]) -> Tree {
    let mut nodes = vec![Node::default(); taxa.len()];
    // The highest new node at or below each old one.
    let mut image = vec![None; tree.nodes().len()];
    for (number, &taxon) in taxa.iter().enumerate() {
        image[..tree.taxa()][taxon] = Some(number);
    }
    let mut kept = Vec::new();
    for old in tree.preorder().rev() {
        kept.clear();
        kept.extend(tree.children(old).iter().filter_map(|&child| image[child]));
        if let [only] = kept[..] {
            image[old] = Some(only);
        } else if !kept.is_empty() {
            let parent = Some(nodes.len());
            kept.iter().for_each(|&child| nodes[child].parent = parent);
            nodes.push(Node::default());
            image[old] = parent;
        }
        if let Some(new) = image[old] {
            let (node, branch) = (&mut nodes[new], tree.nodes()[old]);
            node.length = merge(node.length, branch.length, |a, b| a + b);
            if new >= taxa.len() {
                node.support = merge(node.support, branch.support, f64::max);
            }
        }
    }
    nodes[image[tree.root()].expect("at least one taxon is kept")] = Node::default();
    assemble(taxa.len(), nodes)
}

/// The tree without the inner branches that are shorter than `shortest`.
pub fn collapse(tree: &Tree, shortest: f64) -> Tree {
    let mut nodes = tree.nodes()[..tree.taxa()].to_vec();
    // The new node that each old inner node has become, or has merged into.
    let mut image = vec![0; tree.nodes().len()];
    for old in tree.preorder() {
        let branch = tree.nodes()[old];
        let branch = Node { parent: branch.parent.map(|parent| image[parent]), ..branch };
        match branch.parent.zip(branch.length) {
            _ if tree.is_leaf(old) => nodes[old] = branch,
            Some((parent, length)) if length < shortest => image[old] = parent,
            _ => {
                image[old] = nodes.len();
                nodes.push(branch);
            }
        }
    }
    assemble(tree.taxa(), nodes)
}

/// The same tree with its taxa numbered in the order of their names.
pub fn sort_taxa(tree: &Named<Tree>) -> Named<Tree> {
    let mut order: Vec<usize> = (0..tree.names.len()).collect();
    order.sort_by_key(|&taxon| &tree.names[taxon]);
    Named {
        names: order.iter().map(|&taxon| tree.names[taxon].clone()).collect(),
        value: restrict(&tree.value, &order),
    }
}

/// The tree without nodes that have a single child, and with no branch above its root.
pub(crate) fn tidy(tree: Cow<'_, Tree>) -> Cow<'_, Tree> {
    let forks = (tree.taxa()..tree.nodes().len()).all(|node| tree.children(node).len() > 1);
    if forks && tree.nodes()[tree.root()] == Node::default() {
        return tree;
    }
    Cow::Owned(restrict(&tree, &Vec::from_iter(0..tree.taxa())))
}

/// Makes an inner node the root of a tidy tree. Each length and support stays with its branch.
pub(crate) fn hang(taxa: usize, mut nodes: Vec<Node>, root: usize) -> Tree {
    let (mut next, mut reversed) = (Some(root), Node::default());
    while let Some(node) = next {
        let branch = std::mem::replace(&mut nodes[node], reversed);
        reversed = Node { parent: Some(node), ..branch };
        next = branch.parent;
    }
    tidy(Cow::Owned(assemble(taxa, nodes))).into_owned()
}

/// The unrooted tree, hung from the node that a taxon is attached to.
pub(crate) fn hang_beside(tree: &Tree, taxon: usize) -> Tree {
    let tree = tidy(Cow::Borrowed(tree));
    match tree.nodes()[taxon].parent {
        Some(parent) if parent != tree.root() => hang(tree.taxa(), tree.nodes().to_vec(), parent),
        _ => unroot(&tree),
    }
}

/// The tree with three or more branches at every inner node, if it has three taxa.
pub fn unroot(tree: &Tree) -> Tree {
    let tree = tidy(Cow::Borrowed(tree));
    match *tree.children(tree.root()) {
        [_, inner] if !tree.is_leaf(inner) => hang(tree.taxa(), tree.nodes().to_vec(), inner),
        _ => tree.into_owned(),
    }
}
