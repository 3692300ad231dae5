//! Strict, majority-rule and extended majority-rule consensus.

use std::cmp::Reverse;
use std::ops::Range;

use copep_model::{Node, Tree};
use rustc_hash::FxHashMap;

use crate::clades::sum_below;
use crate::reshape::{assemble, hang_beside};
use crate::splits::{Split, splits};

/// Which splits enter a consensus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    /// Those in every tree.
    Strict,
    /// Those in more than half of the trees.
    Majority,
    /// Each split that fits those taken so far, the most frequent first. Of equally frequent ones,
    /// that with fewer taxa on the side without taxon 0 is first, and then the lower [`Split`].
    Extended,
}

/// One taxon, or the side of a split that lacks taxon 0.
#[derive(Clone, Debug, Default)]
struct Group {
    size: usize,
    /// Where `Tally::parts` lists the groups that made it up in the first tree that held it.
    parts: Range<usize>,
    trees: usize,
    /// The summed weight of those trees, and of the ones among them that give it a length.
    weight: f64,
    weight_with_length: f64,
    total_length: f64,
}

/// The splits of any number of trees on the same taxa. Its size follows the number of different
/// splits, not of trees.
#[derive(Clone, Debug)]
pub struct Tally {
    taxa: usize,
    trees: usize,
    weight: f64,
    groups: Vec<Group>,
    parts: Vec<usize>,
    numbers: FxHashMap<Split, usize>,
}

impl Tally {
    /// Starts with no tree.
    pub fn new(taxa: usize) -> Self {
        let groups = vec![Group::default(); taxa];
        Self {
            taxa,
            trees: 0,
            weight: 0.0,
            groups,
            parts: Vec::new(),
            numbers: FxHashMap::default(),
        }
    }

    /// The number of trees counted.
    pub fn trees(&self) -> usize {
        self.trees
    }

    /// Counts a tree.
    ///
    /// # Panics
    /// If it has another number of taxa.
    pub fn add(&mut self, tree: &Tree) {
        self.add_weighted(tree, 1.0);
    }

    /// Counts a tree as so many, or as a part of one.
    #[doc(hidden)]
    pub fn add_weighted(&mut self, tree: &Tree, weight: f64) {
        // A weight that was rounded to zero must still give its splits a share.
        let weight = weight.max(1e-12);
        assert_eq!(tree.taxa(), self.taxa, "trees on the same taxa");
        let tree = hang_beside(tree, 0);
        let (splits, sizes) = (splits(&tree), sum_below(&tree, |_| 1));
        let mut group_of: Vec<usize> = (0..splits.len()).collect();
        for node in tree.preorder().skip(1).rev() {
            if let Some(split) = splits[node] {
                group_of[node] = *self.numbers.entry(split).or_insert_with(|| {
                    let start = self.parts.len();
                    self.parts.extend(tree.children(node).iter().map(|&child| group_of[child]));
                    let parts = start..self.parts.len();
                    self.groups.push(Group { size: sizes[node], parts, ..Group::default() });
                    self.groups.len() - 1
                });
            }
            let group = &mut self.groups[group_of[node]];
            group.trees += 1;
            group.weight += weight;
            if let Some(length) = tree.nodes()[node].length {
                group.weight_with_length += weight;
                group.total_length += weight * length;
            }
        }
        self.trees += 1;
        self.weight += weight;
    }

    /// The unrooted consensus. A branch's support is the percentage of trees that hold it, and its
    /// length is its mean length in them.
    pub fn consensus(&self, rule: Rule) -> Tree {
        let is_enough = |group: &Group| match rule {
            Rule::Strict => group.trees == self.trees,
            Rule::Majority => group.weight > self.weight * (0.5 + 1e-12),
            Rule::Extended => true,
        };
        let mut candidates: Vec<_> = (self.numbers.iter())
            .map(|(&split, &number)| (&self.groups[number], split, number))
            .filter(|(group, ..)| is_enough(group))
            // Positive numbers are in the order of their bits.
            .map(|(group, split, number)| {
                (Reverse(group.weight.to_bits()), group.size, split, number)
            })
            .collect();
        candidates.sort_unstable();

        let mut growing = Growing::star(self);
        for (.., group) in candidates {
            if growing.nodes.len() + 2 >= 2 * self.taxa {
                break;
            }
            growing.add_if_compatible(group);
        }
        assemble(self.taxa, growing.nodes)
    }

    fn branch(&self, number: usize, parent: usize) -> Node {
        let group = &self.groups[number];
        Node {
            parent: Some(parent),
            length: (group.weight_with_length > 0.0)
                .then(|| group.total_length / group.weight_with_length),
            support: (number >= self.taxa).then(|| 100.0 * group.weight / self.weight),
        }
    }
}

/// A consensus under construction.
struct Growing<'a> {
    tally: &'a Tally,
    nodes: Vec<Node>,
    /// The node of each group that has been taken.
    node_of: Vec<Option<usize>>,
    /// Each node's number of children.
    children: Vec<usize>,
    /// How many of them lie wholly in the group on trial; zero between trials.
    covered: Vec<usize>,
}

impl<'a> Growing<'a> {
    fn star(tally: &'a Tally) -> Self {
        let taxa = tally.taxa;
        let leaves = (0..taxa).map(|taxon| tally.branch(taxon, taxa));
        Self {
            tally,
            nodes: leaves.chain([Node::default()]).collect(),
            node_of: (0..tally.groups.len()).map(|group| (group < taxa).then_some(group)).collect(),
            children: std::iter::repeat_n(0, taxa).chain([taxa]).collect(),
            covered: vec![0; taxa + 1],
        }
    }

    /// A group fits exactly when the highest nodes that lie wholly within it are siblings.
    fn add_if_compatible(&mut self, group: usize) {
        let mut within = Vec::new();
        let mut pending = vec![group];
        while let Some(part) = pending.pop() {
            let Some(mut node) = self.node_of[part] else {
                pending.extend(&self.tally.parts[self.tally.groups[part].parts.clone()]);
                continue;
            };
            while let Some(parent) = self.nodes[node].parent {
                within.push((node, parent));
                self.covered[parent] += 1;
                if self.covered[parent] < self.children[parent] {
                    break;
                }
                node = parent;
            }
        }
        let highest: Vec<_> = (within.iter().copied())
            .filter(|&(_, parent)| self.covered[parent] < self.children[parent])
            .collect();
        within.iter().for_each(|&(_, parent)| self.covered[parent] = 0);

        let parent = highest[0].1;
        if highest.iter().all(|&(_, other)| other == parent) {
            let node = Some(self.nodes.len());
            highest.iter().for_each(|&(child, _)| self.nodes[child].parent = node);
            self.node_of[group] = node;
            self.nodes.push(self.tally.branch(group, parent));
            self.children[parent] -= highest.len() - 1;
            self.children.push(highest.len());
            self.covered.push(0);
        }
    }
}

/// The consensus of trees on the same taxa, as [`Tally::consensus`] gives it, unless there is none.
pub fn consensus<'a>(trees: impl IntoIterator<Item = &'a Tree>, rule: Rule) -> Option<Tree> {
    let mut trees = trees.into_iter().peekable();
    let mut tally = Tally::new(trees.peek()?.taxa());
    trees.for_each(|tree| tally.add(tree));
    Some(tally.consensus(rule))
}
