//! The tree that needs fewest changes of base, and the branch on which each change lies.
//!
//! Distances mislead where branches are one SNP long and each draft lacks a little. Parsimony does
//! not, since a missing base counts for nothing.

use std::ops::Range;

use copep_model::{Node, Tree};

use crate::sites::{Sites, WORD, ones};

/// A subtree is tried this many branches from where it is.
const RADIUS: usize = 8;

/// The leaves times the words of sites that are laid on a tree at a time.
const SETS_AT_ONCE: usize = 1 << 19;

/// For a word of sites, those at which each base is among the best.
type Set = [u64; 4];

#[inline]
fn conflicts(a: &Set, b: &Set) -> u64 {
    !(a[0] & b[0] | a[1] & b[1] | a[2] & b[2] | a[3] & b[3])
}

/// Fitch's rule: the bases that both have, or else all that either has.
#[inline]
fn join(a: &Set, b: &Set) -> Set {
    let conflicts = conflicts(a, b);
    std::array::from_fn(|base| a[base] & b[base] | conflicts & (a[base] | b[base]))
}

fn join_into(into: &mut [Set], a: &[Set], b: &[Set]) {
    into.iter_mut().zip(a.iter().zip(b)).for_each(|(into, (a, b))| *into = join(a, b));
}

/// A binary tree that hangs from leaf 0, with the best bases on either side of every branch.
pub struct Parsimony {
    leaves: usize,
    /// The node above each. Leaf 0 and the top node are above each other.
    parents: Vec<usize>,
    children: Vec<[usize; 2]>,
    /// Every node but leaf 0, each after its parent.
    order: Vec<usize>,
    below: Vec<Vec<Set>>,
    above: Vec<Vec<Set>>,
}

impl Parsimony {
    /// Lays DNA sites on a tree of three leaves or more. Polytomies are resolved at will.
    pub fn new(sites: &Sites, tree: &Tree) -> Self {
        Self::of_words(sites, tree, 0..usize::MAX)
    }

    fn of_words(sites: &Sites, tree: &Tree, words: Range<usize>) -> Self {
        let leaves = tree.taxa();
        let sets = |word: &[u64]| {
            let (unknown, low, high) = (!word[0], word[1], word[2]);
            [!low & !high, low & !high, !low & high, low & high].map(|sites| sites | unknown)
        };
        let mut below =
            Vec::from_iter(sites.rows.iter().map(|row| {
                Vec::from_iter(row.words().skip(words.start).take(words.len()).map(sets))
            }));
        below.resize(2 * leaves - 2, below[0].clone());
        let (mut parents, mut children) = (vec![0; below.len()], vec![[0; 2]; leaves]);

        let mut walk = vec![(0, usize::MAX)];
        let neighbours =
            |node: usize| tree.children(node).iter().copied().chain(tree.nodes()[node].parent);
        for step in 0..tree.nodes().len() {
            let (node, from) = walk[step];
            walk.extend(neighbours(node).filter(|&next| next != from).map(|next| (next, node)));
        }
        let mut images = vec![None; walk.len()];
        for &(node, from) in walk[1..].iter().rev() {
            let parts =
                neighbours(node).filter(|&next| next != from).filter_map(|next| images[next]);
            let joined = parts.reduce(|a, b| {
                (parents[a], parents[b]) = (children.len(), children.len());
                children.push([a, b]);
                children.len() - 1
            });
            images[node] = if tree.is_leaf(node) { Some(node) } else { joined };
        }
        parents[0] = children.len() - 1;
        let mut laid =
            Self { leaves, parents, children, order: Vec::new(), above: below.clone(), below };
        laid.refresh();
        laid
    }

    fn sibling(&self, node: usize) -> usize {
        let [a, b] = self.children[self.parents[node]];
        a ^ b ^ node
    }

    fn refresh(&mut self) {
        self.order = vec![self.parents[0]];
        for step in 0..self.parents.len() - 1 {
            let node = self.order[step];
            self.order.extend(self.children[node].iter().filter(|_| node >= self.leaves));
        }
        for &node in self.order.iter().rev().filter(|&&node| node >= self.leaves) {
            let (mut sets, [a, b]) = (std::mem::take(&mut self.below[node]), self.children[node]);
            join_into(&mut sets, &self.below[a], &self.below[b]);
            self.below[node] = sets;
        }
        self.above[self.order[0]].clone_from(&self.below[0]);
        for &node in &self.order[1..] {
            let mut sets = std::mem::take(&mut self.above[node]);
            join_into(&mut sets, &self.above[self.parents[node]], &self.below[self.sibling(node)]);
            self.above[node] = sets;
        }
    }

    /// Moves subtrees for as long as that saves changes.
    pub fn improve(&mut self) {
        let mut trail = vec![self.below[0].clone(); RADIUS + 1];
        let (mut node, mut unmoved) = (0, 0);
        while unmoved < self.parents.len() {
            (node, unmoved) = ((node + 1) % self.parents.len(), unmoved + 1);
            if node != 0
                && node != self.parents[0]
                && let Some(target) = self.better_place(node, &mut trail)
            {
                self.regraft(node, target);
                unmoved = 0;
            }
        }
    }

    /// The node above which a subtree costs least, if that is less than where it is.
    ///
    /// `trail[n]` holds the sets of all that lies behind the walk after n steps, less the subtree.
    fn better_place(&self, subtree: usize, trail: &mut [Vec<Set>]) -> Option<usize> {
        let cost = |a: &[Set], b: &[Set]| -> u32 {
            let sides = a.iter().zip(b).zip(&self.below[subtree]);
            sides.map(|((a, b), own)| conflicts(&join(a, b), own).count_ones()).sum()
        };
        let (parent, sibling) = (self.parents[subtree], self.sibling(subtree));
        let mut best = (cost(&self.above[parent], &self.below[sibling]), None);
        for (start, behind) in
            [((sibling, true), &self.above[parent]), ((parent, false), &self.below[sibling])]
        {
            trail[0].clone_from(behind);
            let mut pending = Vec::from_iter(self.forks(start).map(|fork| (fork, 1)));
            while let Some(((branch, aside), steps)) = pending.pop() {
                let (behind, ahead) = trail.split_at_mut(steps);
                join_into(&mut ahead[0], &behind[steps - 1], self.beyond(aside));
                let cost = cost(&ahead[0], self.beyond(branch));
                if cost < best.0 {
                    best = (cost, Some(branch.0));
                }
                if steps < RADIUS {
                    pending.extend(self.forks(branch).map(|fork| (fork, steps + 1)));
                }
            }
        }
        best.1
    }

    /// The sets at the far end of a branch, given by its node and whether it is walked downwards.
    fn beyond(&self, (node, is_down): (usize, bool)) -> &[Set] {
        if is_down { &self.below[node] } else { &self.above[node] }
    }

    /// Each branch that a walk can take next, with the one that it leaves aside.
    fn forks(
        &self,
        (node, is_down): (usize, bool),
    ) -> impl Iterator<Item = ((usize, bool), (usize, bool))> {
        let ways = match is_down {
            true => (node >= self.leaves).then(|| self.children[node].map(|child| (child, true))),
            false => (self.parents[node] != 0)
                .then(|| [(self.sibling(node), true), (self.parents[node], false)]),
        };
        ways.into_iter().flat_map(|[a, b]| [(a, b), (b, a)])
    }

    fn regraft(&mut self, subtree: usize, target: usize) {
        let (joint, sibling) = (self.parents[subtree], self.sibling(subtree));
        self.replace(joint, sibling);
        self.replace(target, joint);
        (self.children[joint], self.parents[target]) = ([subtree, target], joint);
        self.refresh();
    }

    /// Hangs `new` where `old` hangs.
    fn replace(&mut self, old: usize, new: usize) {
        let parent = self.parents[old];
        self.parents[new] = parent;
        match parent {
            0 => self.parents[0] = new,
            _ => {
                self.children[parent] =
                    self.children[parent].map(|it| if it == old { new } else { it })
            }
        }
    }

    /// The unrooted tree, and the sites that change on the branch above each node.
    ///
    /// An inner branch has none unless some site must change there, whatever the ancestors' bases.
    pub fn changes(&self) -> (Tree, Vec<Vec<usize>>) {
        let mut is_needed = vec![false; self.parents.len()];
        let mut changes = vec![Vec::new(); self.parents.len()];
        self.find_needed(&mut is_needed);
        self.add_changes(&is_needed, 0, &mut changes);
        (self.tree_with(&changes), changes)
    }

    /// The same for a tree of any size, a few words of sites at a time.
    pub fn changes_on(sites: &Sites, tree: &Tree) -> (Tree, Vec<Vec<usize>>) {
        let (words, step) =
            (sites.positions().len().div_ceil(WORD), (SETS_AT_ONCE / tree.taxa()).max(1));
        if words <= step {
            return Self::new(sites, tree).changes();
        }
        let blocks =
            (0..words).step_by(step).map(|it| (it, Self::of_words(sites, tree, it..it + step)));
        let mut is_needed = vec![false; 2 * tree.taxa() - 2];
        let mut changes = vec![Vec::new(); is_needed.len()];
        blocks.clone().for_each(|(_, block)| block.find_needed(&mut is_needed));
        blocks.for_each(|(word, block)| block.add_changes(&is_needed, word * WORD, &mut changes));
        (Self::of_words(sites, tree, 0..0).tree_with(&changes), changes)
    }

    fn find_needed(&self, is_needed: &mut [bool]) {
        for (node, is_needed) in is_needed.iter_mut().enumerate() {
            let mut sides = self.below[node].iter().zip(&self.above[node]);
            *is_needed |= node < self.leaves || sides.any(|(a, b)| conflicts(a, b) != 0);
        }
    }

    fn tree_with(&self, changes: &[Vec<usize>]) -> Tree {
        let node = |(&parent, changes): (&usize, &Vec<usize>)| Node {
            parent: Some(parent),
            length: Some(changes.len() as f64),
            support: None,
        };
        let mut nodes = Vec::from_iter(self.parents.iter().zip(changes).map(node));
        nodes[self.order[0]] = Node::default();
        Tree::new(self.leaves, nodes).expect("moves keep the tree whole")
    }

    /// Its sites are numbered from `first_site`.
    fn add_changes(&self, is_needed: &[bool], first_site: usize, changes: &mut [Vec<usize>]) {
        let first = |set: &Set| {
            let [a, c, g, t] = *set;
            [a, c & !a, g & !(a | c), t & !(a | c | g)]
        };
        let inherit = |(parent, own): (&Set, &Set)| {
            let (changed, new) = (conflicts(parent, own), first(own));
            std::array::from_fn(|base| parent[base] & !changed | new[base] & changed)
        };
        let top = self.order[0];
        let mut bases: Vec<Vec<Set>> = vec![Vec::new(); self.parents.len()];
        let rooted = self.below[0].iter().zip(&self.below[top]).map(|(a, b)| first(&join(a, b)));
        bases[top] = Vec::from_iter(rooted).iter().zip(&self.below[top]).map(inherit).collect();
        for &node in self.order[1..].iter().chain(&[0]) {
            let (parent, own) = (&bases[self.parents[node]], &self.below[node]);
            bases[node] = if is_needed[node] {
                let sites = ones(parent.iter().zip(own).map(|(a, b)| conflicts(a, b)));
                changes[node].extend(sites.map(|site| first_site + site));
                parent.iter().zip(own).map(inherit).collect()
            } else {
                parent.clone()
            };
        }
    }
}
