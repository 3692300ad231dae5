//! Hands the distance tree to a builder that refines it on the sites: one that the user chose, or
//! `ml` where distances cannot cope.

use copep_genes::{Refiner, refining_heap, start_tree};
use copep_host::{InputKind, Kind, Plugin};
use copep_model::Tree;
use copep_model::steps::Step;

use super::sites::Sites;
use crate::{Error, Job};

/// When it turns to `ml` unasked, `core` takes the best families up to so many genomes times
/// columns, which is a minute or two and under 2 GB. Fewer columns than these are not worth it.
const MOST_CELLS: usize = 4_000_000;
const LEAST_COLUMNS: usize = 2000;

/// The builder for the distances, and the one that is to refine its tree if the user chose such.
pub(super) fn builders(job: &Job<'_>) -> Result<(Plugin, Option<Plugin>), Error> {
    let chosen = job.plugin(Kind::Builder, "bme")?;
    if chosen.description().refines {
        // A mistake in it should not wait for the distances.
        start_tree(&job.options, job.snapshot.names()).map_err(Error::analysis)?;
        return Ok((job.plugins.find(Kind::Builder, "bme")?, Some(chosen)));
    }
    chosen.require(InputKind::Matrix)?;
    if job.options.start.is_some() {
        chosen.require_refining()?;
    }
    Ok((chosen, None))
}

/// Says that the builder which the user chose has no sites to work on.
pub(super) fn forgo(job: &Job<'_>, chosen: Option<Plugin>) {
    if let Some(builder) = chosen {
        job.warn(None, format!("there is no alignment for {builder}, so `bme` builds the tree"));
        job.used("builder", "bme");
    }
}

/// The refined tree, if there is to be one. Meanwhile the distance tree is published.
pub(super) fn refined(
    job: &Job<'_>,
    chosen: Option<Plugin>,
    (sites, partial): (&Sites<'_>, usize),
    by_distances: &Tree,
) -> Result<Option<Tree>, Error> {
    let (builder, families) = match chosen {
        Some(builder) => (builder, sites.ends.len()),
        None => match families_for_uneven_data(job, sites, partial) {
            Some(families) => (job.plugin(Kind::Builder, "ml")?, families),
            None => return Ok(None),
        },
    };
    if job.wants_provisional() {
        job.publish_provisional(by_distances)?;
    }
    let ends = &sites.ends[..families];
    let views = Vec::from_iter(sites.rows.iter().map(|row| &row[..ends[families - 1]]));
    let mut rows = copep_host::rows(sites.alphabet, &views);
    rows.block_ends = ends;
    let _memory = job.claim(refining_heap(&rows))?;

    let given = start_tree(&job.options, job.snapshot.names()).map_err(Error::analysis)?;
    let refiner = Refiner { builder: &builder, options: &job.options, progress: job };
    let done = refiner.refine(rows, given.as_ref().or(Some(by_distances)))?;
    Ok(Some(job.hear_refined(done)))
}

/// The number of families to give to `ml`, if the choice is ours and most genomes are partial.
/// Distances over different genes do not add up to one tree.
fn families_for_uneven_data(job: &Job<'_>, sites: &Sites<'_>, partial: usize) -> Option<usize> {
    let genomes = sites.rows.len();
    if 2 * partial <= genomes {
        return None;
    }
    let fact = format!(
        "{partial} of {genomes} genomes are partial and lack genes that their nearest relatives have"
    );
    let families = sites.ends.partition_point(|&end| end * genomes <= MOST_CELLS);
    let is_enough = |kept: &[usize]| kept.last().is_some_and(|&end| end >= LEAST_COLUMNS);
    if job.options.builder.is_some()
        || families < sites.ends.len() && !is_enough(&sites.ends[..families])
    {
        job.warn(None, format!("{fact}, which misleads distances: `--builder ml` copes with that"));
        return None;
    }
    let part = match sites.ends.len() {
        all if families < all => format!(" on the best {families} of {all} families"),
        _ => String::new(),
    };
    job.warn(None, format!("{fact}, which misleads distances, so `ml` builds the tree{part}"));
    job.took([Step::Uneven { partial, families }]);
    Some(families)
}
