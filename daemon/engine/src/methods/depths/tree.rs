//! The default tree: the trunk from `core`, with each clade and each lineage grafted on.

use std::collections::{BTreeMap, BTreeSet};

use copep_host::{Kind, Plugin};
use copep_lineages::graft;
use copep_model::options::Method;
use copep_model::steps::{Resampling, Step};
use copep_model::words::{counted, some_of};
use copep_model::{Node, Tree};
use copep_trees::{Replicator, Support, list_branches, restrict, trees_by_kind};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::doubts;
use super::groups::{Group, Level};
use super::refined::{self, Supported};
use super::subtree::{Grower, Subtree};
use crate::key::Derived;
use crate::methods::provisional::renumber;
use crate::methods::{core, tree_record};
use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Job, lock};

/// The replicates whose trunks are held at a time.
const REPLICATES_AT_ONCE: usize = 256;

/// A collection's groups.
pub(super) struct Depths {
    pub lineages: Level,
    pub clades: Level,
}

impl Depths {
    /// None where the tree has one depth: because the options say so, or no genomes are close.
    pub fn of(job: &Job<'_>) -> Result<Option<Self>, Error> {
        if job.is_flat() {
            return Ok(None);
        }
        let lineages = Level::of_lineages(job)?;
        doubts::of_dna(job, &lineages)?;
        let lineages = lineages.narrowed(job)?;
        let clades = Level::of_clades(job, &lineages)?;
        let has_groups = clades.above.len() < job.genomes().len();
        Ok(has_groups.then_some(Self { lineages, clades }))
    }

    /// Does some work on the genomes that the trunk is made from; two are given a third to be
    /// measured with. The trees that come back have the leaves of `clades.above`.
    pub fn on_trunk(
        &self,
        job: &Job<'_>,
        work: impl FnOnce(&Job<'_>) -> Result<Vec<Tree>, Error>,
    ) -> Result<Vec<Tree>, Error> {
        let leaves = &self.clades.above;
        let others =
            (0..job.genomes().len()).filter(|genome| leaves.binary_search(genome).is_err());
        let mut genomes = leaves.clone();
        genomes.extend(others.take(FEWEST_GENOMES.saturating_sub(leaves.len())));
        genomes.sort_unstable();
        let trees = job.on_part(&genomes, work)?;
        let wanted =
            Vec::from_iter(leaves.iter().map(|leaf| genomes.partition_point(|it| it < leaf)));
        Ok(trees.iter().map(|tree| restrict(tree, &wanted)).collect())
    }

    /// A trunk with no branching.
    fn star(&self) -> Tree {
        let leaves = self.clades.above.len();
        let mut nodes = vec![Node { parent: Some(leaves), ..Node::default() }; leaves];
        nodes.push(Node::default());
        let star = Tree::new(leaves, nodes).expect("leaves on one node are a tree");
        restrict(&star, &Vec::from_iter(0..leaves))
    }

    fn trunk(&self, job: &Job<'_>) -> Result<Supported, Error> {
        if self.clades.above.len() == 1 {
            return Ok(Supported { tree: self.star(), kinds: BTreeMap::new() });
        }
        let mut kinds = Vec::new();
        let mut trunks = self.on_trunk(job, |part| {
            let key = part.key(Derived::Tree, Method::Core, |it| (it.seed, it.builder.clone()));
            let record = part.per_collection(&key.with(&part.tree_key().stamp()), |_| {
                let tree = core::tree(part)?;
                Ok(tree_record::new(&part.snapshot.ids(), &tree, &part.remarks()))
            })?;
            *lock(&part.remarks) = tree_record::remarks(&record)?;
            let tree = tree_record::tree(&record)?.1;
            let (names, copies): (_, Vec<_>) =
                trees_by_kind(&tree, &part.remarks().branches).into_iter().unzip();
            kinds = names;
            Ok([vec![tree], copies].concat())
        })?;
        Ok(Supported { tree: trunks.remove(0), kinds: kinds.into_iter().zip(trunks).collect() })
    }

    /// Has the trunk's families judge the members of clades too, unless that would cost more than the
    /// trunk did.
    fn doubt_members(&self, job: &Job<'_>) -> Result<(), Error> {
        let (trunk, all) = (&self.clades.above, &self.lineages.above);
        if (trunk.len() + 1..=2 * trunk.len()).contains(&all.len()) && trunk.len() >= FEWEST_GENOMES
        {
            let is_of_trunk = |place: usize| trunk.binary_search(&all[place]).is_ok();
            job.on_part(all, |part| Ok(core::Core::among(part, is_of_trunk)?.raise_doubts(part)))?;
        }
        Ok(())
    }

    /// The unrooted tree of all genomes, from a trunk and the trees of the clades and the lineages.
    fn join(&self, trunk: &Tree, clades: &[Tree], lineages: &[Tree]) -> Tree {
        let (mut tree, mut leaves) = (trunk.clone(), self.clades.above.clone());
        for (level, trees) in [(&self.clades, clades), (&self.lineages, lineages)] {
            let mut scions = Vec::from_iter(level.groups.iter().zip(trees));
            scions.sort_by_key(|(group, _)| group.delegate());
            let scion = |genome: usize| {
                scions
                    .binary_search_by_key(&genome, |(group, _)| group.delegate())
                    .ok()
                    .map(|it| scions[it])
            };
            tree = graft(&tree, |leaf| {
                scion(leaves[leaf]).map(|(group, tree)| (tree, group.donors[0]))
            });
            let spread =
                |&leaf: &usize| scion(leaf).map_or(vec![leaf], |(group, _)| group.members.clone());
            leaves = leaves.iter().flat_map(spread).collect();
        }
        renumber(&tree, &leaves)
    }

    pub fn tree(&self, job: &Job<'_>) -> Result<Tree, Error> {
        // Its options are to be known even where there is no trunk.
        job.plugin(Kind::Distance, "core")?;
        let grower = Grower::new(job)?;
        let chosen = Some(job.plugin(Kind::Builder, "bme")?).filter(|it| it.description().refines);
        if chosen.is_some() && job.wants_provisional() {
            job.publish_provisional(&self.tree(&job.by_distances())?)?;
        }
        let trunk = self.trunk(job)?;
        self.doubt_members(job)?;
        let (clades, lineages) = (&self.clades.groups, &self.lineages.groups);
        let (of_clades, of_lineages) = (grower.subtrees(clades)?, grower.subtrees(lineages)?);
        self.remark(job, &grower, &of_lineages);
        let has_turned = job.remarks().steps.iter().any(|step| matches!(step, Step::Uneven { .. }));
        if let Some(builder) =
            chosen.or(has_turned.then(|| job.plugin(Kind::Builder, "ml")).transpose()?)
        {
            return self.refined(job, (&grower, &builder), &trunk);
        }
        let trees = |groups: &[Group], subtrees: &[Subtree]| {
            groups
                .iter()
                .zip(subtrees)
                .map(|(group, it)| it.tree(group))
                .collect::<Result<Vec<_>, _>>()
        };
        let tree =
            self.join(&trunk.tree, &trees(clades, &of_clades)?, &trees(lineages, &of_lineages)?);
        let Some(replicates @ 1..) = job.options.support else { return Ok(tree) };

        job.used("support", replicates);
        job.used("resampled", "each depth");
        job.took([Step::Replicates { replicates, resampling: Resampling::EachDepth }]);
        let mut support = Support::new(&tree);
        self.resample(job, &grower, &Vec::from_iter(0..replicates), |tree| support.add(&tree))?;
        Ok(support.finish())
    }

    /// The tree in which each group is refined as the trunk was. Every part brings its own support.
    fn refined(
        &self,
        job: &Job<'_>,
        with: (&Grower<'_>, &Plugin),
        trunk: &Supported,
    ) -> Result<Tree, Error> {
        let has_trunk = self.clades.above.len() > 1;
        let clades = refined::refine(job, with, &self.clades.groups, has_trunk)?;
        let lineages = refined::refine(job, with, &self.lineages.groups, has_trunk)?;
        let groups = Vec::from_iter(clades.iter().chain(&lineages));
        refined::remark(job, with.1, &groups, has_trunk);
        let joined = |of: &dyn Fn(&Supported) -> Tree| {
            let [clades, lineages] = [&clades, &lineages]
                .map(|level| Vec::from_iter(level.iter().map(|group| of(&group.supported))));
            self.join(&of(trunk), &clades, &lineages)
        };
        let parts = groups.iter().map(|group| &group.supported).chain([trunk]);
        let kinds = BTreeSet::from_iter(parts.flat_map(|part| part.kinds.keys()));
        let copies =
            kinds.into_iter().map(|kind| (kind.clone(), joined(&|part| part.of_kind(kind))));
        lock(&job.remarks).branches = list_branches(&BTreeMap::from_iter(copies));
        if let Some(replicates @ 1..) = job.options.support {
            job.used("support", replicates);
        }
        Ok(joined(&|part| part.tree.clone()))
    }

    /// Hands over the whole tree of each of these replicates in turn.
    pub fn resample(
        &self,
        job: &Job<'_>,
        grower: &Grower<'_>,
        numbers: &[usize],
        mut take: impl FnMut(Tree),
    ) -> Result<(), Error> {
        let evidence =
            |level: &Level| grower.each(&level.groups, |keeper, it| grower.evidence(keeper, it));
        let evidence = [evidence(&self.clades)?, evidence(&self.lineages)?];
        let replicator =
            Replicator { seed: job.seed(), at_once: rayon::current_num_threads(), progress: job };
        let steps = job.unheard(|| self.trunk(job).map(|_| job.remarks().steps))?;
        let has_families = steps.iter().any(|step| matches!(step, Step::Families { .. }));
        if !has_families && self.clades.above.len() > FEWEST_GENOMES {
            job.warn(
                None,
                "there are no families to resample, so only close relatives have support",
            );
        }
        for numbers in numbers.chunks(REPLICATES_AT_ONCE) {
            let trunks = match has_families {
                true => job.unheard(|| self.on_trunk(job, |it| core::replicates(it, numbers)))?,
                false => vec![self.star(); numbers.len()],
            };
            let trees = replicator.trees(numbers, |random| {
                let trunk =
                    &trunks[numbers.partition_point(|&it| (it as u64) < random.get_stream())];
                // Every group draws the same numbers, so that its support does not depend on the others.
                let seed = random.random();
                let [clades, lineages] = evidence.each_ref().map(|level| {
                    let replicate = |it| grower.replicate(it, &mut ChaCha8Rng::from_seed(seed));
                    level.par_iter().map(replicate).collect::<Result<Vec<_>, _>>()
                });
                Ok::<_, Error>(self.join(trunk, &clades?, &lineages?))
            })?;
            trees.into_iter().for_each(&mut take);
        }
        Ok(())
    }

    fn remark(&self, job: &Job<'_>, grower: &Grower<'_>, subtrees: &[Subtree]) {
        let size = |groups: &[Group]| groups.iter().map(|group| group.members.len()).sum();
        let (clades, lineages) = (&self.clades.groups, &self.lineages.groups);
        job.used("seed", job.seed());
        job.used("unit", "substitutions a site");
        if !clades.is_empty() {
            job.used("clades", clades.len());
            job.took([Step::Clades {
                clades: clades.len(),
                members: size(clades),
                by: grower.builder.tool(),
            }]);
        }
        if lineages.is_empty() {
            return;
        }
        let masked = grower.is_masking();
        job.used("lineages", lineages.len());
        job.used("masking", masked);
        job.took([Step::Lineages { lineages: lineages.len(), genomes: size(lineages), masked }]);
        for (lineage, subtree) in lineages.iter().zip(subtrees) {
            for &(member, percent) in &subtree.partial {
                let doubt = "so its place is unsure, and it joins no cluster";
                job.warn(
                    Some(lineage.members[member]),
                    format!("it has only {percent}% of its lineage's bases, {doubt}"),
                );
            }
        }
        if let tracts @ 1.. = subtrees.iter().map(|subtree| subtree.tracts).sum::<usize>() {
            let tracts = counted(tracts, "tract");
            job.note(format!(
                "masked as recombination: {tracts}; `copep export --what snps` lists all masks"
            ));
        }
        let without_dna =
            (0..job.genomes().len()).filter(|&genome| !job.genomes()[genome].has_dna());
        let without_dna = Vec::from_iter(without_dna.map(|genome| format!("{{taxon {genome}}}")));
        if !without_dna.is_empty() {
            job.note(format!(
                "given as proteins alone, and so in no lineage: {}",
                some_of(without_dna)
            ));
        }
    }
}
