//! The one tree type.

use serde::{Deserialize, Serialize};

/// A node, with the branch above it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Node {
    /// The node above; the root has none.
    pub parent: Option<usize>,
    /// The length of the branch to the parent.
    pub length: Option<f64>,
    /// The support of that branch, as a percentage.
    pub support: Option<f64>,
}

/// Why a list of nodes is not a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[allow(missing_docs)]
pub enum TreeError {
    #[error("it has {nodes} nodes for {taxa} taxa")]
    TooFewNodes { nodes: usize, taxa: usize },
    #[error("it has {0} roots, not one")]
    Roots(usize),
    #[error("the parent of node {0} is not an inner node")]
    Parent(usize),
    #[error("inner node {0} has no children")]
    Childless(usize),
    #[error("its nodes form a cycle")]
    Cycle,
}

/// A tree whose first nodes are its leaves: node `i` is taxon `i`.
///
/// An unrooted tree is held with three or more children at the root. Nothing here recurses, so
/// depth is no limit.
#[derive(Clone, Debug, PartialEq)]
pub struct Tree {
    taxa: usize,
    nodes: Vec<Node>,
    /// Those of all nodes end to end, and where each node's start.
    children: Vec<usize>,
    starts: Vec<usize>,
    preorder: Vec<usize>,
}

impl Tree {
    /// Checks that `nodes`, of which the first `taxa` are the leaves, form one tree.
    pub fn new(taxa: usize, nodes: Vec<Node>) -> Result<Self, TreeError> {
        if nodes.len() < taxa {
            return Err(TreeError::TooFewNodes { nodes: nodes.len(), taxa });
        }
        let (mut starts, mut pending) = (vec![0; nodes.len() + 1], Vec::new());
        for (index, node) in nodes.iter().enumerate() {
            match node.parent {
                None => pending.push(index),
                Some(parent) if (taxa..nodes.len()).contains(&parent) => starts[parent] += 1,
                Some(_) => return Err(TreeError::Parent(index)),
            }
        }
        if pending.len() != 1 {
            return Err(TreeError::Roots(pending.len()));
        }
        if let Some(node) = (taxa..nodes.len()).find(|&node| starts[node] == 0) {
            return Err(TreeError::Childless(node));
        }
        // The counts become ends, and then starts as each node's children are filled in backwards.
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut children = vec![0; nodes.len() - 1];
        for (index, node) in nodes.iter().enumerate().rev() {
            if let Some(parent) = node.parent {
                starts[parent] -= 1;
                children[starts[parent]] = index;
            }
        }
        let preorder = Vec::with_capacity(nodes.len());
        let mut tree = Self { taxa, nodes, children, starts, preorder };
        while let Some(node) = pending.pop() {
            tree.preorder.push(node);
            pending.extend(tree.children(node).iter().rev());
        }
        if tree.preorder.len() < tree.nodes.len() { Err(TreeError::Cycle) } else { Ok(tree) }
    }

    /// The number of leaves.
    pub fn taxa(&self) -> usize {
        self.taxa
    }

    /// All nodes, leaves first.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The node without a parent.
    pub fn root(&self) -> usize {
        self.preorder[0]
    }

    /// Whether a node is a taxon.
    pub fn is_leaf(&self, node: usize) -> bool {
        node < self.taxa
    }

    /// The nodes just below a node, in ascending order.
    pub fn children(&self, node: usize) -> &[usize] {
        &self.children[self.starts[node]..self.starts[node + 1]]
    }

    /// The nodes depth first, each before its children. Reversed, each comes after them.
    pub fn preorder(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + Clone {
        self.preorder.iter().copied()
    }

    /// Sets the length of the branch above a node.
    pub fn set_length(&mut self, node: usize, length: Option<f64>) {
        self.nodes[node].length = length;
    }

    /// Sets the support of the branch above a node.
    pub fn set_support(&mut self, node: usize, support: Option<f64>) {
        self.nodes[node].support = support;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn tree(taxa: usize, parents: &[Option<usize>]) -> Result<Tree, TreeError> {
        Tree::new(taxa, parents.iter().map(|&parent| Node { parent, ..Node::default() }).collect())
    }

    #[test]
    fn only_one_connected_tree_is_accepted() {
        let good = tree(3, &[Some(3), Some(4), Some(3), Some(4), None]).unwrap();
        assert_eq!(good.preorder().collect::<Vec<_>>(), [4, 1, 3, 0, 2]);
        assert_eq!(tree(2, &[None, None]), Err(TreeError::Roots(2)));
        assert_eq!(tree(2, &[Some(1), None]), Err(TreeError::Parent(0)));
        assert_eq!(tree(1, &[Some(1), None, Some(1)]), Err(TreeError::Childless(2)));
        assert_eq!(tree(2, &[Some(2), Some(3), None, Some(4), Some(3)]), Err(TreeError::Cycle));
    }
}
