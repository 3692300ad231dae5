//! `tree` and `distances`.

use std::collections::BTreeMap;
use std::time::Instant;

use copep_engine::Published;
use copep_model::options::Method;
use copep_model::steps::Step;
use copep_model::{Options, Progress};
use copep_protocol::trees::{
    DistanceRow, DistanceRowsQuery, Distances, DistancesFromQuery, DistancesQuery, Fit, Replicates,
    ReplicatesQuery, TreeAnswer, TreeMore, TreeQuery,
};
use copep_protocol::{Full, InFull, Reply};
use rayon::prelude::*;
use serde_json::value::to_raw_value;

use super::presentation::presentation;
use crate::Error;
use crate::context::Context;

/// The rows of a matrix that are turned into text side by side.
const ROWS_AT_ONCE: usize = 32;

type FullTree = Full<TreeAnswer, TreeMore>;

pub(super) fn tree(
    context: &Context<'_>,
    InFull(query): InFull<TreeQuery>,
) -> Result<FullTree, Error> {
    let settings = &context.snapshot.settings;
    let options = settings.complete(&query.options);
    let method = options.method.unwrap_or_default();
    let watcher = context.host.watcher();
    if context.is_as_published() || query.at.is_some() {
        if options != settings.options_of(method) || query.negative_lengths {
            context.engine().store().require_tenure()?;
            return Err(Error::refused(
                "--no-wait and --at give a tree as it was published, so only --method can be chosen",
            ));
        }
        watcher.filter(|_| context.request.no_wait).inspect(|watcher| watcher.keep(method));
        return published(context, method, query.at);
    }

    let started = Instant::now();
    let announce = |tree: &Published| {
        watcher.inspect(|it| it.announce(method, tree, started.elapsed().as_millis() as u64));
    };
    let job = context.reviewed_job(&options)?;
    let job = if watcher.is_some() { job.announcing(&announce) } else { job };
    let mut tree = job.tree()?;
    context.pass_on_warnings(&job);
    watcher.inspect(|watcher| watcher.keep(method));
    if !query.negative_lengths {
        copep_trees::clamp_lengths(&mut tree);
    }
    let (remarks, mut more) = (job.remarks(), TreeMore::default());
    more.fit = Fit::of(&remarks.steps, &remarks.branches, context.snapshot.names());
    let answer = TreeAnswer {
        newick: copep_trees::newick::write(&tree, context.snapshot.names()),
        method,
        genomes: tree.taxa(),
        generation: context.snapshot.generation,
        provisional: false,
        age_seconds: 0,
        notes: remarks.notes(&context.snapshot),
        settings: remarks.settings,
    };
    (more.steps, more.presentation) = (remarks.steps, presentation(settings));
    if more.steps.iter().any(|step| matches!(step, Step::Lineages { .. })) {
        more.lineages = super::lineages::describe(&job)?;
    }
    Ok(Full { answer, more })
}

fn published(context: &Context<'_>, method: Method, at: Option<u64>) -> Result<FullTree, Error> {
    let tree = match at {
        Some(generation) => context.engine().tree_at(method, generation)?.ok_or_else(|| {
            format!(
                "generation {generation} has no `{method}` tree: `copep history` shows which have"
            )
        }),
        None => (context.engine().newest_tree(method))
            .ok_or_else(|| format!("no `{method}` tree is published yet: ask without --no-wait")),
    };
    let tree = tree.map_err(Error::Refused)?;
    let (age_seconds, mut more) = (tree.age(), TreeMore::default());
    more.fit = Fit::of(&tree.steps, &[], &[]);
    let Published { generation, provisional, genomes, newick, settings, notes, steps, .. } = tree;
    (more.steps, more.presentation) = (steps, presentation(&context.snapshot.settings));
    let answer = TreeAnswer {
        newick,
        method,
        genomes,
        generation,
        provisional,
        age_seconds,
        settings,
        notes,
    };
    Ok(Full { answer, more })
}

pub(super) fn distances(context: &Context<'_>, query: DistancesQuery) -> Result<Distances, Error> {
    let matrix = context.analyse(&query.options, |job| job.distances())?;
    let (order, names) = by_name(context);
    if !query.in_parts {
        return Ok(Distances { names, lower: matrix.select(&order).into_lower() });
    }
    let row = |count: usize| {
        let earlier = order[..count].iter().map(|&other| matrix.get(order[count], other));
        to_raw_value(&DistanceRow(earlier.collect())).map_err(Error::refused)
    };
    for counts in Vec::from_iter(1..order.len()).chunks(ROWS_AT_ONCE) {
        context.reporter.advance(0).map_err(copep_engine::Error::from)?;
        let rows = counts.par_iter().map(|&count| row(count)).collect::<Result<Vec<_>, _>>()?;
        rows.into_iter().for_each(|row| context.reporter.listener.send(Reply::Part(row)));
    }
    Ok(Distances { names, lower: Vec::new() })
}

/// The genomes' numbers in the order of their names, and those names.
fn by_name(context: &Context<'_>) -> (Vec<usize>, Vec<String>) {
    let mut sorted = Vec::from_iter(context.snapshot.names().iter().zip(0..));
    sorted.sort_unstable();
    sorted.into_iter().map(|(name, genome)| (genome, name.clone())).unzip()
}

pub(super) fn distance_rows(
    context: &Context<'_>,
    query: DistanceRowsQuery,
) -> Result<bool, Error> {
    let (order, names) = by_name(context);
    let mut names = Some(to_raw_value(&names).map_err(Error::refused)?);
    let send = |rows: &[f64]| {
        let rows = rows.par_chunks(order.len()).map(to_raw_value).collect::<Result<Vec<_>, _>>();
        let parts = names.take().into_iter().chain(rows.map_err(copep_engine::Error::analysis)?);
        parts.for_each(|part| context.reporter.listener.send(Reply::Part(part)));
        Ok(())
    };
    context.analyse(&query.options, |job| job.distance_rows(&order, &order, send))
}

pub(super) fn distances_from(
    context: &Context<'_>,
    query: DistancesFromQuery,
) -> Result<BTreeMap<String, Option<f64>>, Error> {
    let unknown = || Error::refused(format!("no genome is called {}", query.genome));
    let genome = context.snapshot.find(&query.genome).ok_or_else(unknown)?;
    let (job, mut row) = (context.job(&Options::default()), Vec::new());
    let all = Vec::from_iter(0..job.genomes().len());
    let keep = |own: &[f64]| {
        own.clone_into(&mut row);
        Ok(())
    };
    if !job.distance_rows(&[genome], &all, keep)? {
        let matrix = job.distances()?;
        row.extend(all.iter().map(|&other| matrix.get(genome, other)));
    }
    let row = row.into_iter().map(|distance| Some(distance).filter(|it| it.is_finite()));
    Ok(context.snapshot.names().iter().cloned().zip(row).collect())
}

pub(super) fn replicates(
    context: &Context<'_>,
    query: ReplicatesQuery,
) -> Result<Replicates, Error> {
    let names = context.snapshot.names();
    let (run, trees) = context.analyse(&query.options, |job| job.shard(query.shard))?;
    let trees = trees.iter().map(|tree| copep_trees::newick::write(tree, names));
    Ok(Replicates { run: run.to_string(), trees: trees.collect() })
}
