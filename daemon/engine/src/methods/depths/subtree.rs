//! The job that every group is: its members and an outsider in, a rooted tree out.
//!
//! Each member's differences are a record, and so is the tree. A newcomer costs one alignment and
//! the tree of its own group, unless it becomes a donor of the reference.

use copep_host::{InputKind, Kind, Plugin};
use copep_lineages::{
    Builder, Clade, Depth, Differences, Lineage, Link, Masking, Reference, Resolved, Spans, root,
    root_between_snps,
};
use copep_model::options::Method;
use copep_model::{Alignment, DistanceMatrix, GenomeId, Node, Options, Progress, Tree};
use copep_trees::clamp_lengths;
use rand::Rng;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::groups::{Group, sequences};
use super::mask::{self, Mask};
use crate::key::{Derived, Key};
use crate::records::Keeper;
use crate::{Error, Job};

/// What is kept of a group. Leaves and links go by a member's place in the group.
#[derive(Default, Serialize, Deserialize)]
pub(super) struct Subtree {
    /// Rooted, in substitutions a site.
    nodes: Vec<Node>,
    pub is_rooted_by_outsider: bool,
    /// For a lineage: the bases that count in its median member, and the number that vary.
    pub bases: u32,
    pub sites: usize,
    /// The tracts that were masked as recombination.
    pub tracts: usize,
    pub links: Vec<Link>,
    /// The members with under half of those bases, and the percentage that each has.
    pub partial: Vec<(usize, u64)>,
}

impl Subtree {
    pub fn tree(&self, group: &Group) -> Result<Tree, Error> {
        Tree::new(group.members.len(), self.nodes.clone()).map_err(Error::analysis)
    }
}

/// A group's members on their reference.
pub(super) struct Aligned {
    pub reference: Reference,
    pub members: Vec<Differences>,
    pub masking: Masking,
}

impl Aligned {
    pub fn lineage(&self, group: &Group) -> Lineage {
        Lineage::new(&self.members, &group.donors, &self.masking)
    }
}

/// All that a group's tree and its replicates are made from.
pub(super) struct Evidence {
    sites: Sites,
    /// How far the outsider is from each member.
    outsider: Option<Vec<f64>>,
}

enum Sites {
    Lineage(Box<(Lineage, Resolved)>),
    Clade(Clade),
}

/// Makes the trees of a job's groups.
pub(super) struct Grower<'a> {
    job: &'a Job<'a>,
    pub builder: Plugin,
    mask: Mask,
}

fn is_masking(options: &Options) -> bool {
    options.masking.unwrap_or(true)
}

impl<'a> Grower<'a> {
    pub fn new(job: &'a Job<'a>) -> Result<Self, Error> {
        // Groups start from distances, whatever the builder of the depth above takes.
        let named = Some(job.plugin(Kind::Builder, "bme")?)
            .filter(|it| it.require(InputKind::Matrix).is_ok());
        let builder = named.map_or_else(|| job.plugins.find(Kind::Builder, "bme"), Ok)?;
        Ok(Self { job, builder, mask: mask::read(job)? })
    }

    pub fn is_masking(&self) -> bool {
        is_masking(&self.job.options)
    }

    fn id(&self, genome: usize) -> GenomeId {
        self.job.genomes()[genome].id
    }

    /// Does some work on each group, side by side, and stores what it keeps.
    pub fn each<T: Send>(
        &self,
        groups: &[Group],
        work: impl Fn(&Keeper<'_>, &Group) -> Result<T, Error> + Sync,
    ) -> Result<Vec<T>, Error> {
        if !groups.is_empty() {
            let members = groups.iter().map(|group| group.members.len() as u64).sum();
            self.job.begin("comparing close relatives", members);
        }
        self.job.keeping(|keeper| groups.par_iter().map(|group| work(keeper, group)).collect())
    }

    /// The tree of each group, from the store if it is there.
    pub fn subtrees(&self, groups: &[Group]) -> Result<Vec<Subtree>, Error> {
        self.each(groups, |keeper, group| {
            let (delegate, key) = (self.id(group.delegate()), self.subtree_key(group));
            if let Some(subtree) = keeper.find(delegate, &key) {
                self.job.advance(group.members.len() as u64)?;
                return Ok(subtree);
            }
            let subtree = self.subtree(&self.evidence(keeper, group)?)?;
            keeper.keep(delegate, &key, &subtree)?;
            Ok(subtree)
        })
    }

    pub fn subtree_key(&self, group: &Group) -> Key {
        let rules =
            |it: &Options| (is_masking(it), it.mask.clone(), it.builder.clone(), it.region_size);
        let usual = self.job.snapshot.settings.options_of(Method::Core);
        let masks = Vec::from_iter(group.members.iter().map(|member| self.mask.get(member)));
        let ids = group.members.iter().chain(&group.outsider).map(|&it| self.id(it));
        let ids = Vec::from_iter(ids.flat_map(|id| [id.sequences.0, id.details.0]));
        Key::new(Derived::Subtree, group.depth)
            .one_off_if(rules(&self.job.options) != rules(&usual))
            .with(&(self.is_masking(), self.builder.fingerprint(&self.job.options.plugin_options)))
            .with(&(self.job.region_size(), masks, copep_model::Digest::of(ids.as_flattened())))
    }

    /// Aligns the members that the store has not.
    pub fn align(&self, keeper: &Keeper<'_>, group: &Group) -> Result<Aligned, Error> {
        let read = |genome: usize| sequences(&self.job.genomes()[genome], group.alphabet);
        let donors = Vec::from_iter(group.donors.iter().map(|&donor| group.members[donor]));
        let reference =
            Reference::new(&donors.par_iter().map(|&it| read(it)).collect::<Result<Vec<_>, _>>()?);
        let key = Key::new(Derived::Differences, group.depth)
            .with(&group.alphabet.letters())
            .with(&Vec::from_iter(donors.iter().map(|&donor| self.id(donor))));
        let align = |&member: &usize| {
            self.job.advance(1)?;
            if let Some(differences) = keeper.find(self.id(member), &key) {
                return Ok(differences);
            }
            let differences = reference.align(&read(member)?);
            keeper.keep(self.id(member), &key, &differences)?;
            Ok::<_, Error>(differences)
        };
        let members = group.members.par_iter().map(align).collect::<Result<_, _>>()?;
        let mut own = Vec::new();
        for (&genome, bases) in &self.mask {
            if group.depth == Depth::Lineage && group.members.contains(&genome) {
                own.extend(reference.project(&read(genome)?, bases));
            }
        }
        let masking = Masking { is_automatic: self.is_masking(), own: Spans::from_iter(own) };
        Ok(Aligned { reference, members, masking })
    }

    pub fn evidence(&self, keeper: &Keeper<'_>, group: &Group) -> Result<Evidence, Error> {
        self.evidence_in(&self.align(keeper, group)?, group)
    }

    pub fn evidence_in(&self, aligned: &Aligned, group: &Group) -> Result<Evidence, Error> {
        let outsider = group.outsider.map(|it| sequences(&self.job.genomes()[it], group.alphabet));
        let outsider = outsider.transpose()?.map(|genome| aligned.reference.align(&genome));
        Ok(match group.depth {
            Depth::Lineage => {
                let lineage = aligned.lineage(group);
                let resolved = self.resolve(&lineage)?;
                let outsider = outsider.and_then(|it| resolved.sites.distances_from(&it));
                Evidence { sites: Sites::Lineage(Box::new((lineage, resolved))), outsider }
            }
            Depth::Clade => {
                let clade = Clade::new(group.alphabet, &aligned.members);
                let outsider = outsider.and_then(|it| clade.distances_from(&it));
                Evidence { sites: Sites::Clade(clade), outsider }
            }
        })
    }

    pub fn resolve(&self, lineage: &Lineage) -> Result<Resolved, Error> {
        self.building(|builder| lineage.resolve(builder))
    }

    fn building<T>(&self, work: impl FnOnce(&Builder<'_, Error>) -> T) -> T {
        let build = |matrix: &DistanceMatrix| {
            let mut tree = self.builder.build(matrix, self.job.call().quiet())?.value;
            clamp_lengths(&mut tree);
            Ok(tree)
        };
        work(&Builder { build: &build, most: self.job.region_size() })
    }

    /// The group's tree before it is [finished](Evidence::finish).
    pub fn unrooted(&self, evidence: &Evidence) -> Result<Tree, Error> {
        match &evidence.sites {
            Sites::Clade(clade) => self.building(|builder| clade.tree(builder)),
            Sites::Lineage(both) => Ok(both.1.tree.clone()),
        }
    }

    fn subtree(&self, evidence: &Evidence) -> Result<Subtree, Error> {
        let is_rooted_by_outsider = evidence.outsider.is_some();
        Ok(match &evidence.sites {
            Sites::Clade(_) => {
                let nodes = evidence.finish(&self.unrooted(evidence)?).nodes().to_vec();
                Subtree { nodes, is_rooted_by_outsider, ..Subtree::default() }
            }
            Sites::Lineage(both) => {
                let (lineage, resolved) = &**both;
                let bases = lineage.bases();
                let percent = |member| {
                    100 * u64::from(lineage.known(member).size()) / u64::from(bases.max(1))
                };
                let percents = (0..resolved.tree.taxa()).map(|member| (member, percent(member)));
                Subtree {
                    nodes: evidence.finish(&resolved.tree).nodes().to_vec(),
                    is_rooted_by_outsider,
                    bases,
                    sites: resolved.sites.count_varying(),
                    tracts: resolved.tracts.len(),
                    links: lineage.links(&resolved.tree, self.job.region_size()),
                    partial: percents.filter(|&(_, percent)| percent < 50).collect(),
                }
            }
        })
    }

    /// A group's rooted tree from resampled sites.
    pub fn replicate(&self, evidence: &Evidence, random: &mut impl Rng) -> Result<Tree, Error> {
        Ok(evidence.finish(&match &evidence.sites {
            Sites::Clade(clade) => self.building(|builder| clade.replicate(random, builder))?,
            Sites::Lineage(both) => self.building(|builder| both.1.replicate(random, builder))?,
        }))
    }
}

impl Evidence {
    /// The sites that vary, and how many of each letter do not.
    pub fn alignment(&self, reference: &Reference) -> (Alignment, Vec<u64>) {
        match &self.sites {
            Sites::Clade(clade) => clade.alignment(reference),
            Sites::Lineage(both) => {
                let constant = both.0.constant_sites(reference, &both.1);
                (both.1.sites.varying().alignment(), constant.into())
            }
        }
    }

    /// The length of one substitution a site, in a tree that is not yet finished.
    pub fn unit(&self) -> f64 {
        match &self.sites {
            Sites::Clade(_) => 1.0,
            Sites::Lineage(both) => both.0.bases().max(1).into(),
        }
    }

    /// Roots a tree of the group, and gives its lengths in substitutions a site.
    pub fn finish(&self, tree: &Tree) -> Tree {
        let root = if matches!(self.sites, Sites::Lineage(_)) { root_between_snps } else { root };
        scaled(root(tree, self.outsider.as_deref()), self.unit().recip())
    }
}

/// A tree with every length multiplied.
pub(super) fn scaled(mut tree: Tree, factor: f64) -> Tree {
    for node in 0..tree.nodes().len() {
        tree.set_length(node, tree.nodes()[node].length.map(|length| length * factor));
    }
    tree
}
