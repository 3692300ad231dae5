//! A group's tree, refined on its sites by a builder such as `ml`.

use std::collections::{BTreeMap, BTreeSet};

use copep_genes::{Refined, Refiner, refining_heap};
use copep_host::{Done, Plugin};
use copep_model::options::Method;
use copep_model::steps::Step;
use copep_model::{Alignment, Cancelled, Node, Options, Progress, Tree};
use copep_trees::trees_by_kind;
use serde::{Deserialize, Serialize};

use super::groups::Group;
use super::subtree::{Evidence, Grower, scaled};
use crate::key::{Derived, Key, encoded};
use crate::{Error, Job};

/// A tree, and a copy of it for each kind of support.
pub(super) struct Supported {
    pub tree: Tree,
    pub kinds: BTreeMap<String, Tree>,
}

impl Supported {
    /// The copy for one kind, which is bare if this tree has no such support.
    pub fn of_kind(&self, kind: &str) -> Tree {
        self.kinds.get(kind).cloned().unwrap_or_else(|| {
            let mut bare = self.tree.clone();
            (0..bare.nodes().len()).for_each(|node| bare.set_support(node, None));
            bare
        })
    }
}

/// What is kept of a refined group. Its trees are rooted.
#[derive(Serialize, Deserialize)]
struct Kept {
    nodes: Vec<Node>,
    kinds: BTreeMap<String, Vec<Node>>,
    /// In JSON.
    steps: Vec<u8>,
    notes: Vec<String>,
}

/// A group's rooted tree, and how it was refined. A group of two, or of copies, has nothing to refine.
pub(super) struct RefinedGroup {
    pub supported: Supported,
    pub steps: Vec<Step>,
    pub notes: Vec<String>,
}

/// Groups are refined side by side, so none of them shows its stages.
struct Quiet<'a>(&'a Job<'a>);

impl Progress for Quiet<'_> {
    fn begin(&self, _: &str, _: u64) {}

    fn advance(&self, _: u64) -> Result<(), Cancelled> {
        self.0.advance(0)
    }
}

/// The refined tree of each group, from the store if it is there.
///
/// The user's options may be meant for the trunk, such as a model of proteins. If it `has_trunk`,
/// which has taken them, a group that the builder refuses under them is refined without.
pub(super) fn refine(
    job: &Job<'_>,
    (grower, builder): (&Grower<'_>, &Plugin),
    groups: &[Group],
    has_trunk: bool,
) -> Result<Vec<RefinedGroup>, Error> {
    let usual = job.snapshot.settings.options_of(Method::Core);
    grower.each(groups, |keeper, group| {
        let key = Key::new(Derived::Subtree, format_args!("{}-refined", group.depth))
            .one_off_if(job.options != usual)
            .with(&(
                grower.subtree_key(group).stamp(),
                builder.fingerprint(&job.options.plugin_options),
            ))
            .with(&(job.options.support, job.seed(), has_trunk));
        let delegate = job.genomes()[group.delegate()].id;
        let kept = match keeper.find(delegate, &key) {
            Some(kept) => kept,
            None => {
                let aligned = grower.align(keeper, group)?;
                let evidence = grower.evidence_in(&aligned, group)?;
                let (sites, start) =
                    (evidence.alignment(&aligned.reference), grower.unrooted(&evidence)?);
                drop(aligned);
                let kept = refine_one(job, builder, (&evidence, sites), &start, has_trunk)?;
                keeper.keep(delegate, &key, &kept)?;
                kept
            }
        };
        let Kept { nodes, kinds, steps, notes } = kept;
        let tree = |nodes| Tree::new(group.members.len(), nodes).map_err(Error::analysis);
        let kinds = kinds.into_iter().map(|(kind, nodes)| Ok((kind, tree(nodes)?)));
        let supported =
            Supported { tree: tree(nodes)?, kinds: kinds.collect::<Result<_, Error>>()? };
        let steps = serde_json::from_slice(&steps).map_err(Error::analysis)?;
        Ok(RefinedGroup { supported, steps, notes })
    })
}

fn refine_one(
    job: &Job<'_>,
    builder: &Plugin,
    (evidence, (alignment, constant_sites)): (&Evidence, (Alignment, Vec<u64>)),
    start: &Tree,
    has_trunk: bool,
) -> Result<Kept, Error> {
    let nodes = |tree: &Tree| evidence.finish(tree).nodes().to_vec();
    if alignment.taxa() < 3 || alignment.columns() == 0 {
        let steps = encoded(&Vec::<Step>::new());
        return Ok(Kept { nodes: nodes(start), kinds: BTreeMap::new(), steps, notes: Vec::new() });
    }
    let views = Vec::from_iter(alignment.rows());
    let mut rows = copep_host::rows(alignment.alphabet(), &views);
    rows.constant_sites = &constant_sites;
    let _memory = job.claim(refining_heap(&rows))?;

    let start = scaled(start.clone(), evidence.unit().recip());
    let under = |options: &Options| {
        Refiner { builder, options, progress: &Quiet(job) }.refine(rows, Some(&start))
    };
    let done = match under(&job.options) {
        Err(copep_host::Error::Failed { .. }) if has_trunk => {
            let mut plain = job.options.clone();
            plain.plugin_options.clear();
            under(&plain)
        }
        done => done,
    };
    let Done { value: Refined { tree, steps, branches }, notes, .. } = done?;
    let tree = scaled(tree, evidence.unit());
    let kinds = trees_by_kind(&tree, &branches).into_iter().map(|(kind, it)| (kind, nodes(&it)));
    Ok(Kept { nodes: nodes(&tree), kinds: kinds.collect(), steps: encoded(&steps), notes })
}

/// Records what was done to the groups, the widest first. With no trunk, that one speaks for the tree.
pub(super) fn remark(job: &Job<'_>, builder: &Plugin, groups: &[&RefinedGroup], has_trunk: bool) {
    let mut groups = groups.iter().filter(|group| !group.steps.is_empty());
    if let Some(top) = groups.by_ref().take(usize::from(!has_trunk)).next() {
        job.took(top.steps.clone());
        top.notes.iter().for_each(|note| job.note(note));
    }
    let model = |step: &Step| match step {
        Step::Refinement { facts, .. } => facts.get("model").cloned(),
        _ => None,
    };
    let models =
        BTreeSet::from_iter(groups.clone().flat_map(|group| group.steps.iter().filter_map(model)));
    if let groups @ 1.. = groups.count() {
        let models = models.into_iter().collect();
        job.took([Step::GroupRefinement { by: builder.tool(), groups, models }]);
    }
}
