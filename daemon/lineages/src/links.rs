//! The shortest links between the members of a lineage, which give its clusters.

use copep_model::Tree;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::groups::Linkage;
use crate::lineage::Lineage;
use crate::spans::Spans;

/// In a large lineage, so many members on either side of each branch are tried with one another.
const NEAREST: usize = 3;

/// Two members and the SNPs between them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Link {
    /// The number of SNPs.
    pub snps: u32,
    /// The members.
    pub ends: [usize; 2],
}

impl Lineage {
    /// The links of a minimum spanning forest. They give the single-linkage clusters at any number
    /// of SNPs, and each member's nearest. A pair that shares under half of the usual bases has no
    /// link, since what it lacks could hide any number.
    ///
    /// With over `most` members, only pairs that are near each other in the lineage's tree are tried.
    pub fn links(&self, tree: &Tree, most: usize) -> Vec<Link> {
        let (bases, members) = (self.bases(), self.sizes.len());
        let all = Spans::from_iter(self.known.iter().flat_map(Spans::iter)).size();
        let link = |[a, b]: [usize; 2]| {
            let at_least = self.sizes[a].saturating_sub(all - self.sizes[b]);
            let is_enough = at_least > bases / 2 || self.shared(a, b) > bases / 2;
            is_enough.then(|| Link { snps: self.pair(a, b).snps, ends: [a, b] })
        };
        let mut links: Vec<Link> = match members > most {
            true => neighbours(tree, |it| self.sizes[it] > bases / 4 * 3)
                .into_par_iter()
                .filter_map(link)
                .collect(),
            false => (0..members)
                .into_par_iter()
                .flat_map_iter(|b| (0..b).map(move |a| [a, b]))
                .filter_map(link)
                .collect(),
        };
        links.par_sort_unstable();
        let mut linkage = Linkage::new(members);
        links.retain(|&Link { ends: [a, b], .. }| {
            let is_new = linkage.first(a) != linkage.first(b);
            linkage.join(a, b);
            is_new
        });
        links
    }
}

/// The pairs that are nearest across each branch. Were counts exactly paths, these would hold every
/// shortest link. A leaf that is not `whole` would seem near to all, and is tried only from its own branch.
fn neighbours(tree: &Tree, is_whole: impl Fn(usize) -> bool) -> Vec<[usize; 2]> {
    let length = |node: usize| tree.nodes()[node].length.unwrap_or(0.0);
    let keep_nearest = |list: &mut Vec<(f64, usize)>| {
        list.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut seen = Vec::new();
        for (path, leaf) in list.drain(..) {
            if seen.len() < 2 * NEAREST && seen.iter().all(|&(_, other)| other != leaf) {
                seen.push((path, leaf));
            }
        }
        *list = seen;
    };
    let further = |list: &[(f64, usize)], by: f64| {
        Vec::from_iter(list.iter().map(|&(path, it)| (path + by, it)))
    };
    let mut below = vec![Vec::new(); tree.nodes().len()];
    for node in tree.preorder().rev() {
        let mut list =
            Vec::from_iter((tree.is_leaf(node) && is_whole(node)).then_some((0.0, node)));
        list.extend(
            tree.children(node).iter().flat_map(|&child| further(&below[child], length(child))),
        );
        keep_nearest(&mut list);
        below[node] = list;
    }
    let (mut around, mut pairs) = (below.clone(), Vec::new());
    for node in tree.preorder() {
        let Some(parent) = tree.nodes()[node].parent else { continue };
        let outside = further(&around[parent], length(node));
        let own = if tree.is_leaf(node) { &[(0.0, node)][..] } else { &below[node] };
        for &(_, a) in own.iter().take(NEAREST) {
            pairs.extend(outside.iter().filter(|it| it.1 != a).map(|&(_, b)| [a.min(b), a.max(b)]));
        }
        around[node].extend(outside);
        keep_nearest(&mut around[node]);
    }
    pairs.par_sort_unstable();
    pairs.dedup();
    pairs
}
