//! The `core` method: distances over the aligned sites of widespread gene families.

mod export;
mod placing;
mod rows;
mod sites;
mod support;

use copep_families::Coverage;
use copep_host::{InputKind, Kind, Plugin};
use copep_model::options::Method;
use copep_model::{Alphabet, DistanceMatrix, Options, Tree};
use copep_trees::Support;

use super::{FEWEST_GENOMES, pairs, peptides, provisional};
use crate::memory::Sizes;
use crate::{Error, Job};
use placing::Plan;
pub use rows::Core;
use sites::Sites;
use support::Resampling;

const DISTANCE: &str = "core";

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
    let (distance, builder) = (distance_plugin(job)?, job.plugin(Kind::Builder, "bme")?);
    builder.require(InputKind::Matrix)?;
    let replicates = job.options.support.unwrap_or(0);
    let core = Core::of(job)?;
    let Some(sites) = sites(job, &core, &distance) else {
        if replicates > 0 {
            job.warn(None, "there are no families to resample, so the tree has no support");
        }
        return Ok(job.hear(builder.build(&by_peptides(job)?, job.call())?));
    };
    provisional::publish(job, &distance, &sites)?;
    let (matrix, plan) = compare(job, &core, &sites, &distance)?;
    let tree = job.hear(plan.build(&builder, matrix, job.call())?);
    if replicates == 0 {
        return Ok(tree);
    }
    job.used("support", replicates);
    let mut support = Support::new(&tree);
    Resampling { job, sites: &sites, plan: &plan, distance: &distance, builder: &builder }
        .run(&Vec::from_iter(0..replicates), |replicate| support.add(&replicate))?;
    Ok(support.finish())
}

/// The trees of these replicates, each of which depends on the seed and its number alone.
pub(super) fn replicates(job: &Job<'_>, numbers: &[usize]) -> Result<Vec<Tree>, Error> {
    let (distance, builder) = (distance_plugin(job)?, job.plugin(Kind::Builder, "bme")?);
    let core = Core::of(job)?;
    let sites = sites(job, &core, &distance)
        .ok_or_else(|| Error::analysis("the genomes share too few gene families to resample"))?;
    let (_, plan) = compare(job, &core, &sites, &distance)?;
    let mut trees = Vec::new();
    Resampling { job, sites: &sites, plan: &plan, distance: &distance, builder: &builder }
        .run(numbers, |tree| trees.push(tree))?;
    Ok(trees)
}

pub(super) fn distances(job: &Job<'_>) -> Result<DistanceMatrix, Error> {
    let (distance, core) = (distance_plugin(job)?, Core::of(job)?);
    match sites(job, &core, &distance) {
        Some(sites) => Ok(compare(job, &core, &sites, &distance)?.0),
        None => by_peptides(job),
    }
}

fn distance_plugin(job: &Job<'_>) -> Result<Plugin, Error> {
    let plugin = job.plugin(Kind::Distance, DISTANCE)?;
    plugin.require(InputKind::Alignment)?;
    Ok(plugin)
}

/// The sites to compare, unless too few genomes have a core.
fn sites<'a>(job: &Job<'_>, core: &'a Core, distance: &Plugin) -> Option<Sites<'a>> {
    let ample = core.quality().iter().filter(|it| it.coverage == Coverage::Ample).count();
    if ample < FEWEST_GENOMES.max(job.genomes().len().div_ceil(2)) {
        return None;
    }
    // Another plugin may know only proteins.
    let sites = Sites::new(core, distance.description().name == DISTANCE);
    job.used("seed", job.seed());
    job.used("families", core.families());
    job.used("columns", sites.variability.len());
    job.used("sites", if sites.alphabet == Alphabet::Dna { "bases" } else { "residues" });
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
    peptides::distances(&job.for_method(Method::Peptides))
}
