//! Where each node of a tree goes, in branch lengths across and lines down.

use std::ops::Range;

use copep_model::Tree;

/// A ladderized, rectangular layout.
///
/// Leaves take the even lines. An inner node takes the odd line between two of its children's
/// groups, which nothing else crosses to its right: its support always has room there.
pub(crate) struct Layout {
    /// The distance of each node from the root.
    pub depth: Vec<f64>,
    /// The line of each node.
    pub line: Vec<usize>,
    /// The leaves from top to bottom.
    pub leaves: Vec<usize>,
    /// The places in `leaves` of those below each node.
    pub span: Vec<Range<usize>>,
    /// The greatest depth; never zero.
    pub extent: f64,
    /// Whether depths are branch lengths. If the tree has none, the leaves line up.
    pub to_scale: bool,
}

impl Layout {
    pub fn of(tree: &Tree) -> Self {
        let nodes = tree.nodes();
        let (mut size, mut height) = (vec![0; nodes.len()], vec![0.0f64; nodes.len()]);
        for node in tree.preorder().rev() {
            size[node] += usize::from(tree.is_leaf(node));
            if let Some(parent) = nodes[node].parent {
                size[parent] += size[node];
                height[parent] = height[parent].max(height[node] + 1.0);
            }
        }

        // The bounds keep sums and scales finite, and NaN out.
        let length = |node: usize| nodes[node].length.filter(|&it| it > 1e-100).unwrap_or(0.0);
        let to_scale = tree.preorder().skip(1).any(|node| length(node) > 0.0);
        let (mut depth, mut line) = (vec![0.0; nodes.len()], vec![0; nodes.len()]);
        let mut first_row = vec![0; nodes.len()];
        let mut leaves = vec![0; tree.taxa()];
        for node in tree.preorder() {
            let mut children = tree.children(node).to_vec();
            children.sort_by_key(|&child| size[child]);
            let mut row = first_row[node];
            for &child in &children {
                first_row[child] = row;
                row += size[child];
                let level = height[node] - height[child];
                depth[child] =
                    depth[node] + if to_scale { length(child).min(1e100) } else { level };
            }
            match children.len() {
                0 => (line[node], leaves[row]) = (2 * row, node),
                1 => {}
                several => line[node] = 2 * first_row[children[several / 2]] - 1,
            }
        }
        for node in tree.preorder().rev() {
            if let &[only] = tree.children(node) {
                line[node] = line[only];
            }
        }
        let extent = depth.iter().copied().filter(|&it| it > 0.0).reduce(f64::max).unwrap_or(1.0);
        let span = first_row.iter().zip(size).map(|(&first, size)| first..first + size).collect();
        Self { depth, line, leaves, span, extent, to_scale }
    }

    /// The leaves below a node, from top to bottom.
    pub fn below(&self, node: usize) -> &[usize] {
        &self.leaves[self.span[node].clone()]
    }

    /// The lines of a node's top and bottom children, and for a leaf its own twice.
    pub fn fork(&self, tree: &Tree, node: usize) -> (usize, usize) {
        let lines = tree.children(node).iter().map(|&child| self.line[child]);
        let own = self.line[node];
        lines.fold((own, own), |(top, bottom), line| (top.min(line), bottom.max(line)))
    }

    /// The number of lines.
    pub fn lines(&self) -> usize {
        2 * self.leaves.len() - 1
    }
}

/// For each node, the value that all of its leaves share, if they do.
pub(crate) fn shared<T: Copy + PartialEq>(
    tree: &Tree,
    mut values: Vec<Option<T>>,
) -> Vec<Option<T>> {
    values.resize(tree.nodes().len(), None);
    for node in tree.preorder().rev() {
        if let [first, rest @ ..] = tree.children(node) {
            values[node] =
                values[*first].filter(|&it| rest.iter().all(|&child| values[child] == Some(it)));
        }
    }
    values
}

/// The greatest of 1, 2 or 5 times a power of ten that is no more than `most`, and its label.
pub(crate) fn round_down(most: f64) -> (f64, String) {
    let exponent = most.log10().floor() as i32;
    let power = 10f64.powi(exponent);
    let digit = [5.0, 2.0].into_iter().find(|digit| digit * power <= most).unwrap_or(1.0);
    let label = match exponent {
        -6..=6 => format!("{:.*}", (-exponent).max(0) as usize, digit * power),
        _ => format!("{digit}e{exponent}"),
    };
    (digit * power, label)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::tree;

    #[test]
    fn small_groups_come_first_and_inner_nodes_lie_between_groups() {
        let tree = tree("((A:1,B:2):1,C:0.5);");
        let layout = Layout::of(&tree.value);
        let names: Vec<_> = layout.leaves.iter().map(|&leaf| &tree.names[leaf]).collect();
        assert_eq!(names, ["C", "A", "B"]);
        assert_eq!(layout.line[tree.value.root()], 1);
        assert_eq!(layout.extent, 3.0);
    }

    #[test]
    fn leaves_line_up_in_a_tree_without_lengths() {
        let layout = Layout::of(&tree("(((A,B),C),D);").value);
        assert_eq!(layout.depth[..4], [3.0; 4]);
        assert!(!layout.to_scale);
    }

    #[test]
    fn scale_bars_are_round_numbers() {
        let labels = [0.037, 0.6, 1.0, 190.0, 3e-9].map(|most| round_down(most).1);
        assert_eq!(labels, ["0.02", "0.5", "1", "100", "2e-9"]);
    }
}
