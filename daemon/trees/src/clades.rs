//! The taxa below each node.

use std::ops::{Add, Range};

use copep_model::Tree;

/// For each node, the sum of `value` over the taxa at or below it.
pub(crate) fn sum_below<T>(tree: &Tree, value: impl Fn(usize) -> T) -> Vec<T>
where
    T: Copy + Default + Add<Output = T>,
{
    let mut sums = vec![T::default(); tree.nodes().len()];
    for node in tree.preorder().rev() {
        let own = if tree.is_leaf(node) { value(node) } else { T::default() };
        sums[node] = tree.children(node).iter().fold(own, |sum, &child| sum + sums[child]);
    }
    sums
}

/// The taxa in depth-first order, in which those below any node lie together.
pub(crate) struct Clades {
    pub order: Vec<usize>,
    pub spans: Vec<Range<usize>>,
}

impl Clades {
    pub fn of(tree: &Tree) -> Self {
        let sizes = sum_below(tree, |_| 1);
        let mut clades = Self { order: Vec::new(), spans: vec![0..0; sizes.len()] };
        for node in tree.preorder() {
            clades.spans[node] = clades.order.len()..clades.order.len() + sizes[node];
            if tree.is_leaf(node) {
                clades.order.push(node);
            }
        }
        clades
    }

    pub fn below(&self, node: usize) -> &[usize] {
        &self.order[self.spans[node].clone()]
    }

    pub fn outside(&self, node: usize) -> impl Iterator<Item = usize> {
        let span = &self.spans[node];
        self.order[..span.start].iter().chain(&self.order[span.end..]).copied()
    }
}
