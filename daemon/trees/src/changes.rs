//! How a tree differs from an earlier one, in words that a history can use.

use copep_model::{Named, Tree};
use rustc_hash::FxHashSet;

use crate::clades::Clades;
use crate::compare::SharedTaxa;
use crate::reshape::unroot;
use crate::splits::{distinct_splits, splits};

/// What happened between two trees, both taken as unrooted. Every list is sorted.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Changes {
    /// Where each newcomer attached.
    pub attached: Vec<Attachment>,
    /// Splits of the shared taxa that only the later tree has, each as its smaller side.
    pub gained: Vec<Vec<String>>,
    /// Those that only the earlier tree has.
    pub lost: Vec<Vec<String>>,
}

/// The place of a taxon that the earlier tree lacks.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Attachment {
    /// The taxon.
    pub newcomer: String,
    /// Its sister group: the other subtrees at its node, but for the largest.
    pub beside: Vec<String>,
}

/// Compares two trees, matching taxa by name.
pub fn changes(before: &Named<Tree>, after: &Named<Tree>) -> Changes {
    let known: FxHashSet<&String> = before.names.iter().collect();
    let tree = unroot(&after.value);
    let clades = Clades::of(&tree);
    let mut attached: Vec<Attachment> = (after.names.iter().enumerate())
        .filter(|(_, name)| !known.contains(name))
        .map(|(taxon, name)| Attachment {
            newcomer: name.clone(),
            beside: sorted_names(sister_group(&tree, &clades, taxon), &after.names),
        })
        .collect();
    attached.sort();

    let Some(SharedTaxa { names, first, second }) = SharedTaxa::of(before, after) else {
        return Changes { attached, ..Changes::default() };
    };
    let gained = groups_missing_from(&first, &second, &names);
    Changes { attached, gained, lost: groups_missing_from(&second, &first, &names) }
}

fn sorted_names(taxa: Vec<usize>, names: &[String]) -> Vec<String> {
    let mut names: Vec<String> = taxa.into_iter().map(|taxon| names[taxon].clone()).collect();
    names.sort();
    names
}

fn sister_group(tree: &Tree, clades: &Clades, taxon: usize) -> Vec<usize> {
    let Some(parent) = tree.nodes()[taxon].parent else { return Vec::new() };
    let mut siblings: Vec<usize> = tree.children(parent).to_vec();
    siblings.retain(|&sibling| sibling != taxon);
    // Of two equally large subtrees, the nearer is the sister.
    let reach = |node: usize| tree.nodes()[node].length.unwrap_or(0.0);
    let rank = |node: usize| (clades.below(node).len(), reach(node));
    siblings.sort_by(|&a, &b| rank(a).0.cmp(&rank(b).0).then(reach(a).total_cmp(&reach(b))));

    let above = (tree.taxa() - clades.below(parent).len(), reach(parent));
    let mut group = Vec::new();
    if tree.taxa() > 2 && siblings.pop_if(|&mut largest| rank(largest) > above).is_some() {
        group.extend(clades.outside(parent));
    }
    group.extend(siblings.iter().flat_map(|&sibling| clades.below(sibling)));
    group
}

fn groups_missing_from(other: &Tree, tree: &Tree, names: &[String]) -> Vec<Vec<String>> {
    let (tree, known) = (unroot(tree), distinct_splits(other));
    let clades = Clades::of(&tree);
    let smaller_side = |node| {
        let below = clades.below(node);
        let (size, rest) = (below.len(), tree.taxa() - below.len());
        let is_smaller = size < rest || size == rest && below.contains(&0);
        if is_smaller { below.to_vec() } else { clades.outside(node).collect() }
    };
    let mut groups: Vec<Vec<String>> = (splits(&tree).into_iter().enumerate())
        .filter(|(_, split)| split.is_some_and(|split| known.binary_search(&split).is_err()))
        .map(|(node, _)| sorted_names(smaller_side(node), names))
        .collect();
    groups.sort();
    groups
}
