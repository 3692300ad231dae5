//! `lineages`, `pairs` and `clusters`.

use copep_engine::methods::depths::{self, Described, Happening, Measured, News, Threshold};
use copep_engine::{Engine, Job, Settings};
use copep_model::Options;
use copep_model::options::Method;
use copep_protocol::lineages::{
    Cluster, ClusterChange, Clusters, ClustersQuery, Lineage, LineagesQuery, Measure, Pair, Pairs,
    PairsQuery,
};

use super::route::{Route, route};
use crate::Error;
use crate::context::Context;

pub(super) fn routes() -> Vec<Route> {
    vec![route(lineages), route(pairs), route(clusters)]
}

/// Lineages are part of `core`, whatever the folder's default method is.
pub(super) fn of_core(mut options: Options) -> Options {
    options.method = Some(Method::Core);
    options
}

fn lineages(context: &Context<'_>, query: LineagesQuery) -> Result<Vec<Lineage>, Error> {
    context.analyse(&of_core(query.options), describe)
}

pub(super) fn describe(job: &Job<'_>) -> Result<Vec<Lineage>, copep_engine::Error> {
    let name = |genome: usize| job.genomes()[genome].name.clone();
    let describe = |found: Described| {
        let mut it = Lineage::default();
        it.members = found.members.into_iter().map(name).collect();
        it.newick = copep_trees::newick::write(&found.tree, &it.members);
        it.members.sort();
        (it.name, it.reference, it.outgroup) =
            (found.name, name(found.reference), found.outsider.map(name));
        (it.bases, it.sites, it.tracts) = (found.bases, found.sites, found.tracts);
        it
    };
    Ok(depths::lineages(job)?.into_iter().map(describe).collect())
}

fn pairs(context: &Context<'_>, query: PairsQuery) -> Result<Pairs, Error> {
    let measure = match query.measure {
        Measure::Ani => depths::Measure::Ani,
        Measure::Aai => depths::Measure::Aai,
        _ => depths::Measure::Snps,
    };
    let find = |name: &String| {
        context
            .snapshot
            .find(name)
            .ok_or_else(|| Error::refused(format!("no genome is called {name}")))
    };
    let only = query.genome.as_ref().map(find).transpose()?;
    let is_near = |value: f64| {
        query.within.is_none_or(|limit| {
            if query.measure == Measure::Snps { value <= limit } else { value >= limit }
        })
    };
    let found = context.analyse(&of_core(query.options.clone()), |job| {
        depths::measure(job, measure, only, is_near)
    })?;

    let (names, mut answer) = (context.snapshot.names(), Pairs::default());
    answer.names = names.to_vec();
    answer.names.sort();
    let places =
        Vec::from_iter(names.iter().map(|name| answer.names.partition_point(|it| it < name)));
    let rounded = |value: f64, parts: f64| (value * parts).round() / parts;
    answer.pairs.extend(found.into_iter().map(
        |Measured { genomes, value, aligned, recombined }| {
            let mut pair = Pair::default();
            pair.genomes = genomes.map(|genome| places[genome]);
            pair.genomes.sort_unstable();
            (pair.value, pair.aligned, pair.recombined) =
                (rounded(value, 1e6), rounded(aligned, 1e2), recombined);
            pair
        },
    ));
    answer.pairs.sort_by_key(|pair| pair.genomes);
    Ok(answer)
}

fn clusters(context: &Context<'_>, query: ClustersQuery) -> Result<Clusters, Error> {
    let mut answer = Clusters::default();
    let threshold = match (query.snps, query.ani) {
        (snps, None) => Threshold::Snps(snps.unwrap_or(context.snapshot.settings.cluster_snps())),
        (None, Some(ani @ 80.0..=100.0)) => Threshold::Ani(ani),
        _ => return Err(Error::refused("give either a number of SNPs, or an ANI from 80 to 100")),
    };
    (answer.measure, answer.threshold) = match threshold {
        Threshold::Snps(snps) => (Measure::Snps, snps.into()),
        Threshold::Ani(ani) => (Measure::Ani, ani),
    };
    let found = context.analyse(&of_core(query.options), |job| depths::clusters(job, threshold))?;
    let name = |genome: usize| context.snapshot.names()[genome].clone();
    answer.clusters.extend(found.clusters.into_iter().map(|found| {
        let mut cluster = Cluster::default();
        cluster.members = found.members.into_iter().map(name).collect();
        (cluster.name, cluster.representative) = (found.name, name(found.representative));
        cluster
    }));
    answer.changes = found.news.into_iter().map(|news| change(news, threshold)).collect();
    Ok(answer)
}

/// All that has happened to the clusters of the folder's own threshold.
pub(crate) fn cluster_changes(
    engine: &Engine,
    settings: &Settings,
) -> Result<Vec<ClusterChange>, Error> {
    let threshold = Threshold::Snps(settings.cluster_snps());
    Ok(engine.cluster_news(threshold)?.into_iter().map(|news| change(news, threshold)).collect())
}

fn change(News { generation, cluster, what }: News, threshold: Threshold) -> ClusterChange {
    let mut change = ClusterChange::default();
    (change.generation, change.cluster) = (generation, cluster);
    match what {
        Happening::Joined { genome, beside, distance } => {
            (change.joined, change.beside) = (Some(genome), Some(beside));
            change.snps = matches!(threshold, Threshold::Snps(_)).then_some(distance as u32);
        }
        Happening::Absorbed { other } => change.absorbed = Some(other),
        Happening::Split { from } => change.split_from = Some(from),
    }
    change
}
