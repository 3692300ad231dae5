//! The `core` method: distances over the aligned sites of widespread gene families.

mod export;
mod panel;
mod placing;
mod refining;
mod regions;
mod rows;
mod sites;
mod support;

use copep_families::Coverage;
use copep_host::{InputKind, Kind, Plugin};
use copep_model::options::{Method, Shard};
use copep_model::steps::{Basis, Characters, Step};
use copep_model::{Alphabet, DistanceMatrix, Options, Progress, Tree};

use super::pairs::Comparable;
use super::{pairs, peptides, provisional};
use crate::memory::Sizes;
use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Job};
use panel::Panel;
pub(crate) use panel::is_row;
use placing::Plan;
use regions::Building;
pub use rows::Core;
use sites::Sites;
use support::{Replicates, Way};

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
    let step = Step::Building { by: builder.tool(), from: Basis::Distances };
    let core = Core::of(job)?;
    let Some(sites) = sites(job, &core, &distance) else {
        if replicates > 0 {
            job.warn(None, "there are no families to resample, so the tree has no support");
        }
        refining::forgo(job, refiner);
        let matrix = by_peptides(job)?;
        job.took([step]);
        return Ok(job.hear(builder.build(&matrix, job.call())?));
    };
    let building =
        Building { job, core: &core, sites: &sites, distance: &distance, builder: &builder };
    let stand_in = || provisional::publish(job, &distance, &sites);
    let (tree, way, partial) = if building.is_in_regions() {
        let grafts = placing::grafts(job, &core)?;
        // One region takes about as long as a provisional tree, so neither waits for the other.
        let (stood_in, tree) = rayon::join(stand_in, || building.tree(&grafts));
        stood_in?;
        job.used("region_size", job.region_size());
        job.took([step, Step::Regions { size: job.region_size() }]);
        (tree?, Way::Regions(grafts), building.partial()?)
    } else {
        stand_in()?;
        let (matrix, plan) = compare(job, &core, &sites, &distance)?;
        let (tree, partial) = (job.hear(plan.build(&builder, matrix, job.call())?), plan.partial);
        job.took([step]);
        job.took((plan.latecomers() > 0).then(|| Step::Insertion { genomes: plan.latecomers() }));
        (tree, Way::Whole(plan), partial)
    };
    core.raise_doubts(job);
    if let Some(refined) = refining::refined(job, refiner, (&sites, partial), &tree)? {
        return Ok(refined);
    } else if replicates == 0 {
        return Ok(tree);
    }
    Replicates { building, way: &way }.support(&tree, replicates)
}

/// The trees of these replicates, each of which depends on the seed and its number alone.
pub(super) fn replicates(job: &Job<'_>, numbers: &[usize]) -> Result<Vec<Tree>, Error> {
    let trees = with_building(job, &job.plugin(Kind::Builder, "bme")?, |building| {
        let way = match building.is_in_regions() {
            true => Way::Regions(placing::grafts(job, building.core)?),
            false => Way::Whole(compare(job, building.core, building.sites, building.distance)?.1),
        };
        Replicates { building, way: &way }.trees(numbers)
    });
    trees?.ok_or_else(|| Error::analysis("the genomes share too few gene families to resample"))
}

/// Aligns one share of the genomes.
pub(super) fn share_of_rows(job: &Job<'_>, shard: Shard) -> Result<(), Error> {
    let genomes =
        shard.numbers(job.genomes().len()).into_iter().map(|genome| &job.genomes()[genome]);
    Panel::draw(job, |_| true)?.rows(job, genomes).map(drop)
}

/// Builds one share of the regions, if there are any.
pub(super) fn share_of_regions(job: &Job<'_>, shard: Shard) -> Result<(), Error> {
    with_building(job, &refining::builders(job)?.0, |building| building.prepare(shard)).map(drop)
}

/// Hands over the distances from each of some genomes to all of `to`, a few rows at a time and with
/// no matrix. A pair that shares no site has none. Says whether there were sites to compare.
pub(super) fn distance_rows(
    job: &Job<'_>,
    (from, to): (&[usize], &[usize]),
    mut take: impl FnMut(&[f64]) -> Result<(), Error>,
) -> Result<bool, Error> {
    let done = with_building(
        job,
        &job.plugins.find(Kind::Builder, "bme")?,
        |Building { sites, distance, .. }| {
            job.begin("comparing rows", from.len() as u64);
            for from in from.chunks(128) {
                let mut rows = sites.between(job, distance, from, to)?;
                // As they would be in a matrix.
                rows.iter_mut().for_each(|distance| *distance = f64::from(*distance as f32));
                take(&rows)?;
                job.advance(from.len() as u64)?;
            }
            Ok(())
        },
    );
    Ok(done?.is_some())
}

/// Does some work on the sites, if there are enough.
fn with_building<T>(
    job: &Job<'_>,
    builder: &Plugin,
    work: impl FnOnce(Building<'_>) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    let (distance, core) = (distance_plugin(job)?, Core::of(job)?);
    let sites = sites(job, &core, &distance);
    sites
        .map(|sites| {
            work(Building { job, core: &core, sites: &sites, distance: &distance, builder })
        })
        .transpose()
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
    let plan =
        Plan::new(core, &Vec::from_iter(0..matrix.taxa()), &matrix, placing::grafts(job, core)?);
    job.used("incomplete", plan.latecomers());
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
