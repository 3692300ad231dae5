//! The rows of a picture: one for each leaf, and a few for all the leaves of a collapsed clade.

use crate::Figure;
use crate::colours::Colour;
use crate::label::Label;

pub(super) struct Rows {
    /// Where each place of `Layout::leaves` starts, and where the last ends.
    edges: Vec<f64>,
    /// The nodes that are not within a collapsed clade, each before its children.
    pub shown: Vec<usize>,
    /// From top to bottom.
    pub tips: Vec<Tip>,
}

/// A leaf, or a collapsed clade.
pub(super) struct Tip {
    pub node: usize,
    pub label: Label,
    /// The depth of its deepest leaf.
    pub reach: f64,
}

impl Rows {
    pub fn of(figure: &Figure<'_>) -> Self {
        let (tree, layout) = (figure.tree(), &figure.layout);
        let mut collapsed = vec![None; tree.nodes().len()];
        figure.collapsed.iter().for_each(|clade| collapsed[clade.node] = Some(clade));
        let (mut shown, mut tips, mut pending) = (Vec::new(), Vec::new(), vec![tree.root()]);
        while let Some(node) = pending.pop() {
            shown.push(node);
            let leaves = layout.below(node);
            let label = match collapsed[node].map(|clade| &clade.label) {
                Some(Some(label)) => {
                    figure.label(label).and(&format!(" ({})", leaves.len()), false)
                }
                Some(None) => {
                    let more = format!(" and {} more", leaves.len() - 1);
                    figure.labels[leaves[0]].clone().and(&more, false)
                }
                None if tree.is_leaf(node) => figure.labels[node].clone(),
                None => {
                    pending.extend(tree.children(node));
                    continue;
                }
            };
            let reach = leaves.iter().map(|&leaf| layout.depth[leaf]).fold(0.0, f64::max);
            tips.push(Tip { node, label, reach });
        }
        tips.sort_by_key(|tip| layout.span[tip.node].start);

        let (mut edges, mut top) = (vec![0.0], 0.0);
        for tip in &tips {
            let leaves = layout.span[tip.node].len();
            let rows = 1.0 + (leaves as f64).log10().min(2.0);
            edges.extend((1..=leaves).map(|leaf| top + rows * leaf as f64 / leaves as f64));
            top += rows;
        }
        Self { edges, shown, tips }
    }

    pub fn count(&self) -> f64 {
        self.edges[self.edges.len() - 1]
    }

    /// A node's number among the tips, if it is one.
    pub fn tip_of(&self, figure: &Figure<'_>, node: usize) -> Option<usize> {
        let first = |node: usize| figure.layout.span[node].start;
        let tip = self.tips.binary_search_by_key(&first(node), |tip| first(tip.node));
        tip.ok().filter(|&tip| self.tips[tip].node == node)
    }

    /// Where a node's leaves start and end.
    pub fn ends(&self, figure: &Figure<'_>, node: usize) -> [f64; 2] {
        let span = &figure.layout.span[node];
        [self.edges[span.start], self.edges[span.end]]
    }

    pub fn middle(&self, figure: &Figure<'_>, node: usize) -> f64 {
        self.ends(figure, node).iter().sum::<f64>() / 2.0
    }

    /// The edge between two of a fork's groups, which nothing crosses beyond the fork, and the
    /// numbers of the tips on each side of it.
    pub fn seam(&self, figure: &Figure<'_>, fork: usize) -> (f64, [usize; 2]) {
        let place = figure.layout.line[fork].div_ceil(2);
        let after = self.tips.partition_point(|tip| figure.layout.span[tip.node].start < place);
        (self.edges[place], [after - 1, after])
    }

    /// The stretches over which the leaves keep one colour.
    pub fn runs(&self, figure: &Figure<'_>, colours: &[Option<Colour>]) -> Vec<(Colour, [f64; 2])> {
        let runs = figure.layout.leaves.chunk_by(|&a, &b| colours[a] == colours[b]);
        let stretch = |run: &[usize]| {
            let ends = [self.ends(figure, run[0])[0], self.ends(figure, run[run.len() - 1])[1]];
            Some((colours[run[0]]?, ends))
        };
        runs.filter_map(stretch).collect()
    }
}
