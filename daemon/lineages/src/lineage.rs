//! A lineage: the SNPs between its members, and their tree.

use std::ops::Range;

use copep_model::{Alphabet, Tree};
use copep_trees::collapse;
use rand::Rng;
use rayon::prelude::*;

use crate::align::{Differences, Doubt, Reference};
use crate::crowding;
use crate::graft::{cherry, root};
use crate::parsimony::Parsimony;
use crate::search::Builder;
use crate::sites::{Sites, ones};
use crate::spans::Spans;

/// The times that recombination is looked for, each on the tree that the last one gave.
const ROUNDS: usize = 2;
/// A stretch that recombined on this many branches did so on others too, with too few differences
/// to be seen.
const HOT_SPOT: usize = 3;
/// Where over a tenth of the members are in doubt, the rest are often wrong within this many bases.
const NEAR_DOUBT: u32 = 30;

/// What is left out of the comparison.
#[derive(Clone, Debug, Default)]
pub struct Masking {
    /// Whether repeats, edges and recombination are.
    pub is_automatic: bool,
    /// Positions that the user wants left out.
    pub own: Spans,
}

/// The members of a lineage, aligned.
pub struct Lineage {
    sites: Sites,
    /// Where each member's bases count.
    pub(crate) known: Vec<Spans>,
    pub(crate) sizes: Vec<u32>,
    /// Positions at or near which many members are in doubt.
    fragile: Spans,
    masks_recombination: bool,
}

/// What parts two members. It depends on no other member but through the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pair {
    /// The differences that came one by one.
    pub snps: u32,
    /// Those that are put down to recombination.
    pub recombined: u32,
}

/// A stretch that came by recombination on one branch.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tract {
    /// Its positions on the reference.
    pub range: Range<u32>,
    /// The members on the smaller side of that branch.
    pub members: Vec<usize>,
}

/// A lineage's tree, and what it rests on.
pub struct Resolved {
    /// Unrooted, with lengths in SNPs, and with no branch that no SNP supports.
    pub tree: Tree,
    /// The sites, with what was masked unknown.
    pub sites: Sites,
    /// What was masked as recombination.
    pub tracts: Vec<Tract>,
    /// What was masked in every member, because it keeps recombining or is hard to assemble.
    pub unsteady: Spans,
}

impl Lineage {
    /// Masks the members, and finds their variable sites. What is a repeat in one of the `donors`
    /// is one in all, since a draft with a single copy cannot tell.
    pub fn new(members: &[Differences], donors: &[usize], masking: &Masking) -> Self {
        let repeats = Spans::from_iter(
            donors.iter().flat_map(|&it| members[it].doubted(Doubt::Repeat).iter()),
        );
        let doubted = |member: &Differences| match masking.is_automatic {
            true => member.covered.without(&member.trusted().without(&repeats)),
            false => Spans::default(),
        };
        let doubted: Vec<Spans> = members.par_iter().map(doubted).collect();
        let known = members.par_iter().zip(&doubted);
        let known: Vec<Spans> = known
            .map(|(member, doubted)| member.covered.without(doubted).without(&masking.own))
            .collect();
        let around = doubted.iter().flat_map(|doubted| doubted.widened(NEAR_DOUBT).into_iter());
        Self {
            sites: Sites::new(Alphabet::Dna, members, &known),
            sizes: known.iter().map(Spans::size).collect(),
            known,
            fragile: Spans::held_by(around, 2.max(1 + members.len() / 10)),
            masks_recombination: masking.is_automatic,
        }
    }

    /// Where a member's bases count.
    pub fn known(&self, member: usize) -> &Spans {
        &self.known[member]
    }

    /// The number of bases that count in the median member.
    pub fn bases(&self) -> u32 {
        *self.sizes.clone().select_nth_unstable(self.sizes.len() / 2).1
    }

    /// The number of bases that count in both of two members.
    pub fn shared(&self, a: usize, b: usize) -> u32 {
        self.known[a].and(&self.known[b]).size()
    }

    fn differing(&self, a: usize, b: usize) -> Vec<u32> {
        let differing = self.sites.rows[a].compare(&self.sites.rows[b]).map(|word| word.1);
        ones(differing).map(|site| self.sites.positions()[site]).collect()
    }

    /// Counts the differences between two members.
    pub fn pair(&self, a: usize, b: usize) -> Pair {
        let positions = self.differing(a, b);
        let tracts = self.tracts(&positions, self.sizes[a].min(self.sizes[b]));
        let recombined =
            positions.iter().filter(|&&position| tracts.contains(position)).count() as u32;
        Pair { snps: positions.len() as u32 - recombined, recombined }
    }

    fn tracts(&self, positions: &[u32], length: u32) -> Spans {
        if self.masks_recombination {
            crowding::tracts(positions, length)
        } else {
            Spans::default()
        }
    }

    /// Finds the tree. Distances give the first one, and parsimony improves on it.
    pub fn resolve<E: Send>(&self, builder: &Builder<'_, E>) -> Result<Resolved, E> {
        if let [a, b] = self.sizes[..] {
            let found = self.tracts(&self.differing(0, 1), a.min(b));
            let tracts =
                Vec::from_iter(found.iter().map(|range| Tract { range, members: vec![1] }));
            return self.resolve_without(tracts, |_| Ok(cherry(self.pair(0, 1).snps.into())));
        }
        let mut resolved = self.resolve_without(Vec::new(), |sites| builder.by_parsimony(sites))?;
        for _ in 0..ROUNDS {
            let tracts = self.tracts_on(&resolved.tree);
            if tracts == resolved.tracts {
                break;
            }
            resolved = self.resolve_without(tracts, |sites| builder.by_parsimony(sites))?;
        }
        Ok(Resolved { tree: collapse(&resolved.tree, 0.5), ..resolved })
    }

    fn resolve_without<E>(
        &self,
        tracts: Vec<Tract>,
        search: impl Fn(&Sites) -> Result<Tree, E>,
    ) -> Result<Resolved, E> {
        let hot = Spans::held_by(tracts.iter().map(|tract| tract.range.clone()), HOT_SPOT);
        let unsteady = Spans::from_iter(hot.iter().chain(self.fragile.iter()));
        let mut sites = self.sites.clone();
        for Tract { range, members } in &tracts {
            let within = sites.within(range.clone());
            members.iter().for_each(|&member| sites.rows[member].forget(within.clone()));
        }
        for range in unsteady.iter() {
            let within = sites.within(range);
            sites.rows.iter_mut().for_each(|row| row.forget(within.clone()));
        }
        Ok(Resolved { tree: search(&sites)?, sites, tracts, unsteady })
    }

    /// How many of each base are the same in all members, among those that most members have.
    pub fn constant_sites(&self, reference: &Reference, resolved: &Resolved) -> [u64; 4] {
        let usual =
            Spans::held_by(self.known.iter().flat_map(Spans::iter), 1 + self.known.len() / 2);
        let varying = resolved.sites.varying();
        let varying = Spans::from_iter(varying.positions().iter().map(|&at| at..at + 1));
        let mut counts = [0; 4];
        for range in usual.without(&resolved.unsteady).without(&varying) {
            let bases = reference.places(range).flat_map(|(_, bases)| bases);
            bases.for_each(|&base| counts[usize::from(base)] += 1);
        }
        counts
    }

    /// Looks for crowds among the changes of each branch (Croucher et al. 2015).
    fn tracts_on(&self, tree: &Tree) -> Vec<Tract> {
        let (tree, changes) = Parsimony::changes_on(&self.sites, tree);
        let (mut tracts, bases) = (Vec::new(), self.bases());
        for (node, sites) in changes.iter().enumerate() {
            let positions = Vec::from_iter(sites.iter().map(|&site| self.sites.positions()[site]));
            let found = self.tracts(&positions, bases);
            if found.size() > 0 {
                let members = smaller_side(&tree, node);
                tracts.extend(found.iter().map(|range| Tract { range, members: members.clone() }));
            }
        }
        tracts.sort_by(|a, b| (a.range.start, &a.members).cmp(&(b.range.start, &b.members)));
        tracts
    }
}

/// Roots a lineage's tree as [`root`] does, but between two SNPs, so that no branch is invented.
pub fn root_between_snps(tree: &Tree, outsider: Option<&[f64]>) -> Tree {
    let mut rooted = root(tree, outsider);
    if let [a, b] = *rooted.children(rooted.root())
        && tree.taxa() > 2
    {
        let [first, second] = [a, b].map(|node| rooted.nodes()[node].length.unwrap_or(0.0));
        rooted.set_length(a, Some(first.round()));
        rooted.set_length(b, Some((first + second).round() - first.round()));
    }
    collapse(&rooted, 0.5)
}

impl Resolved {
    /// The tree of sites drawn with replacement.
    pub fn replicate<E: Send>(
        &self,
        random: &mut impl Rng,
        builder: &Builder<'_, E>,
    ) -> Result<Tree, E> {
        if self.tree.taxa() < 3 {
            return Ok(self.tree.clone());
        }
        let sites = self.sites.positions().len();
        let mut drawn = Vec::from_iter((0..sites).map(|_| random.random_range(0..sites)));
        drawn.sort_unstable();
        Ok(collapse(&builder.by_parsimony(&self.sites.select(&drawn))?, 0.5))
    }
}

fn smaller_side(tree: &Tree, node: usize) -> Vec<usize> {
    let mut is_below = vec![false; tree.nodes().len()];
    for other in tree.preorder() {
        is_below[other] =
            other == node || tree.nodes()[other].parent.is_some_and(|it| is_below[it]);
    }
    let (below, above): (Vec<_>, Vec<_>) = (0..tree.taxa()).partition(|&leaf| is_below[leaf]);
    std::cmp::min_by_key(below, above, Vec::len)
}
