//! The lineages of a collection, as users are told of them.

use std::cmp::Reverse;

use copep_lineages::Depth;
use copep_model::Tree;

use super::groups::{Group, Level};
use super::subtree::{Grower, scaled};
use super::tree::Depths;
use crate::{Error, Job};

/// One lineage. Genomes go by their numbers.
pub struct Described {
    /// `lineage1` is the largest.
    pub name: String,
    /// Its genomes, in the order of the tree's leaves.
    pub members: Vec<usize>,
    /// The member that most of its reference comes from.
    pub reference: usize,
    /// The genome that rooted its tree; without one, the root is the midpoint.
    pub outsider: Option<usize>,
    /// The bases that count in its median member. A branch's length times this is its SNPs.
    pub bases: u32,
    /// The number of variable sites.
    pub sites: usize,
    /// The number of tracts that were masked as recombination.
    pub tracts: usize,
    /// Its rooted tree, in SNPs.
    pub tree: Tree,
}

/// The lineages, largest first.
pub(super) fn in_order(job: &Job<'_>) -> Result<Vec<Group>, Error> {
    let mut groups = Level::of_lineages(job)?.groups;
    groups.sort_by_key(|group| Reverse(group.members.len()));
    Ok(groups)
}

/// The name of the lineage with this place in that order.
pub(super) fn name(place: usize) -> String {
    format!("lineage{}", place + 1)
}

/// Describes each lineage, largest first.
pub fn lineages(job: &Job<'_>) -> Result<Vec<Described>, Error> {
    let groups = in_order(job)?;
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    let subtrees = Grower::new(job)?.subtrees(&groups)?;
    let described =
        groups.into_iter().zip(subtrees).enumerate().map(|(place, (group, subtree))| {
            Ok(Described {
                name: name(place),
                reference: group.delegate(),
                outsider: group.outsider.filter(|_| subtree.is_rooted_by_outsider),
                bases: subtree.bases,
                sites: subtree.sites,
                tracts: subtree.tracts,
                tree: scaled(subtree.tree(&group)?, subtree.bases.into()),
                members: group.members,
            })
        });
    described.collect()
}

/// The deepest kind of group that each genome is in, if any.
pub fn memberships(job: &Job<'_>) -> Result<Vec<Option<Depth>>, Error> {
    let mut depths = vec![None; job.genomes().len()];
    if let Some(Depths { lineages, clades }) = Depths::of(job)? {
        for group in clades.groups.iter().chain(&lineages.groups) {
            group.members.iter().for_each(|&member| depths[member] = Some(group.depth));
        }
    }
    Ok(depths)
}
