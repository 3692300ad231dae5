//! The `core` method: distances over the aligned sites of widespread gene families.

mod export;
mod placing;
mod refining;
mod rows;
mod sites;
mod support;

use copep_families::Coverage;
use copep_host::{InputKind, Kind, Plugin};
use copep_model::options::Method;
use copep_model::steps::{Basis, Characters, Step};
use copep_model::{Alphabet, DistanceMatrix, Options, Tree};

use super::{pairs, peptides, provisional};
use crate::memory::Sizes;
use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Job};
use placing::Plan;
pub use rows::Core;
use sites::Sites;
use support::Replicates;

/// The most columns that are reckoned with. Close strains have more, but are few.
pub(super) const USUAL_COLUMNS: f64 = 60_000.0;

/// The heap that the panel's families take while they are found.
pub(super) fn panel_heap(sizes: Sizes) -> f64 {
    8.0 * sizes.residues.min(16.0 * sizes.residues / sizes.genomes)
}

pub(crate) fn heap(options: &Options, sizes: Sizes) -> f64 {
    let columns = USUAL_COLUMNS.min(sizes.residues / sizes.genomes);
    let drawn = if options.support.unwrap_or(0) > 0 { sizes.genomes * columns } else { 0.0 };
    panel_heap(sizes) + sizes.tree + drawn
}

pub(super) fn tree(job: &Job<'_>) -> Result<Tree, Error> {
    let (distance, (builder, refiner)) = (distance_plugin(job)?, refining::builders(job)?);
    let replicates = job.options.support.filter(|_| !job.is_part).unwrap_or(0);
    let building = Step::Building { by: builder.tool(), from: Basis::Distances };
    let core = Core::of(job)?;
    let Some(sites) = sites(job, &core, &distance) else {
        if replicates > 0 {
            job.warn(None, "there are no families to resample, so the tree has no support");
        }
        refining::forgo(job, refiner);
        let matrix = by_peptides(job)?;
        job.took([building]);
        return Ok(job.hear(builder.build(&matrix, job.call())?));
    };
    provisional::publish(job, &distance, &sites)?;
    core.raise_doubts(job);
    let (matrix, plan) = compare(job, &core, &sites, &distance)?;
    let tree = job.hear(plan.build(&builder, matrix, job.call())?);
    job.took([building]);
    job.took((plan.latecomers() > 0).then(|| Step::Insertion { genomes: plan.latecomers() }));
    if let Some(refined) = refining::refined(job, refiner, (&sites, &plan), &tree)? {
        return Ok(refined);
    } else if replicates == 0 {
        return Ok(tree);
    }
    Replicates { job, sites: &sites, plan: &plan, distance: &distance, builder: &builder }
        .support(&tree, replicates)
}

/// The trees of these replicates, each of which depends on the seed and its number alone.
pub(super) fn replicates(job: &Job<'_>, numbers: &[usize]) -> Result<Vec<Tree>, Error> {
    let (distance, builder) = (distance_plugin(job)?, job.plugin(Kind::Builder, "bme")?);
    let core = Core::of(job)?;
    let sites = sites(job, &core, &distance)
        .ok_or_else(|| Error::analysis("the genomes share too few gene families to resample"))?;
    let (_, plan) = compare(job, &core, &sites, &distance)?;
    Replicates { job, sites: &sites, plan: &plan, distance: &distance, builder: &builder }
        .trees(numbers)
}

pub(super) fn distances(job: &Job<'_>) -> Result<DistanceMatrix, Error> {
    let (distance, core) = (distance_plugin(job)?, Core::of(job)?);
    match sites(job, &core, &distance) {
        Some(sites) => Ok(compare(job, &core, &sites, &distance)?.0),
        None => by_peptides(job),
    }
}

fn distance_plugin(job: &Job<'_>) -> Result<Plugin, Error> {
    let plugin = job.plugin(Kind::Distance, "core")?;
    plugin.require(InputKind::Alignment)?;
    Ok(plugin)
}

/// The sites to compare, unless too few genomes have a core.
fn sites<'a>(job: &Job<'_>, core: &'a Core, distance: &Plugin) -> Option<Sites<'a>> {
    let ample = core.quality().iter().filter(|it| it.coverage == Coverage::Ample).count();
    if ample < FEWEST_GENOMES.max(job.genomes().len().div_ceil(2)) {
        return None;
    }
    let sites = Sites::new(core, distance.description().takes_bases);
    job.used("seed", job.seed());
    job.used("families", core.families());
    job.used("columns", sites.variability.len());
    let (word, on) = match sites.alphabet {
        Alphabet::Dna => ("bases", Characters::Bases),
        Alphabet::Protein => ("residues", Characters::Residues),
    };
    job.used("sites", word);
    job.took([
        Step::Families { families: core.families() },
        Step::Distances { by: distance.tool(), on },
    ]);
    Some(sites)
}

/// A distance for every pair, and the order in which the genomes enter the tree.
fn compare(
    job: &Job<'_>,
    core: &Core,
    sites: &Sites<'_>,
    distance: &Plugin,
) -> Result<(DistanceMatrix, Plan), Error> {
    let mut matrix = pairs::all_pairs(job, distance, sites)?;
    let plan = Plan::new(job, core, &matrix)?;
    match plan.fill(&mut matrix) {
        0 => {}
        1 => job.warn(None, "one pair of genomes shares no site, so its distance is estimated"),
        pairs => job.warn(
            None,
            format!("{pairs} pairs of genomes share no site, so their distances are estimated"),
        ),
    }
    Ok((matrix, plan))
}

fn by_peptides(job: &Job<'_>) -> Result<DistanceMatrix, Error> {
    job.warn(None, "the genomes share too few gene families for `core`, so `peptides` is used");
    job.used("sites", "peptides");
    let instead = job.for_method(Method::Peptides);
    let matrix = peptides::distances(&instead)?;
    job.took(instead.remarks().steps);
    Ok(matrix)
}
