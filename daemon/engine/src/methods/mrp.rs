//! The `mrp` method: a tree for each of the families of `core`, and the supertree of those.

use copep_host::{InputKind, Kind, Plugin, SourceTree, rows};
use copep_model::options::Method;
use copep_model::steps::{Basis, Characters, Step};
use copep_model::{Alphabet, Tree};
use copep_trees::{Source, fit_lengths, unlinked_taxa, with_concordance};

use super::core::{self, Core};
use crate::{Error, Job};

pub(super) fn tree(job: &Job<'_>) -> Result<Tree, Error> {
    let distance = job.plugin(Kind::Distance, "jtt")?;
    let builder = job.plugin(Kind::Builder, "parsimony")?;
    distance.require(InputKind::Alignment)?;
    builder.require(InputKind::Trees)?;
    let sources = family_trees(job, &distance)?;
    if sources.is_empty() {
        return Err(Error::analysis("no gene family is in three genomes: try --method peptides"));
    }
    job.used("families", sources.len());
    let genomes = job.genomes().len();
    for genome in unlinked_taxa(genomes, &sources) {
        job.warn(Some(genome), "no family links it to the others, so its place means nothing");
    }
    let views = sources.iter().map(|it| SourceTree { tree: &it.tree, taxa: &it.taxa });
    let tree = job.hear(builder.build_from_trees(genomes, &Vec::from_iter(views), job.call())?);
    job.took([Step::Building { by: builder.tool(), from: Basis::FamilyTrees }, Step::Concordance]);
    with_core_lengths(job, &with_concordance(&tree, &sources))
}

/// Gives a bare topology the lengths that best fit the distances of `core`.
pub(super) fn with_core_lengths(job: &Job<'_>, tree: &Tree) -> Result<Tree, Error> {
    job.took([Step::FittedLengths]);
    Ok(fit_lengths(tree, &core::distances(&job.for_method(Method::Core))?))
}

fn family_trees(job: &Job<'_>, distance: &Plugin) -> Result<Vec<Source>, Error> {
    let core = Core::of(&job.for_method(Method::Core))?;
    let builder = job.plugins.find(Kind::Builder, "bme")?;
    job.took([
        Step::Families { families: core.families() },
        Step::Distances { by: distance.tool(), on: Characters::EachFamily },
        Step::Building { by: builder.tool(), from: Basis::EachFamily },
    ]);
    let views = Vec::from_iter((0..job.genomes().len()).map(|genome| core.row(genome)));
    let ends = Vec::from_iter((0..core.families()).map(|family| core.range(family).end));
    let mut all = rows(Alphabet::Protein, &views);
    all.block_ends = &ends;
    Ok(copep_genes::family_trees(all, [distance, &builder], job.call(), job)?)
}
