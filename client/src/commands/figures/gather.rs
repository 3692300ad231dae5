//! Asks a collection for all that its report shows.

use std::collections::BTreeSet;

use anyhow::Result;
use copep_figures::Report;
use copep_model::Options;
use copep_model::options::Method;
use copep_protocol::collection::StatusQuery;
use copep_protocol::factors::{DimensionsQuery, MotifsQuery};
use copep_protocol::genes::InfluenceQuery;
use copep_protocol::genomes::GenomesQuery;
use copep_protocol::presentation::GenerationsQuery;
use copep_protocol::trees::{DistancesQuery, TreeAnswer, TreeQuery};
use copep_protocol::{Full, InFull};

use super::asker::Asker;
use super::presentation::{add_groups, add_scale};

/// The report on the genomes alone, and the methods whose trees are current because someone asked
/// for them. A daemon keeps `qr` unasked.
pub fn begin(asker: &mut impl Asker) -> Result<(Report, Vec<Method>)> {
    let Full { answer: status, more } = asker.ask(&InFull(StatusQuery::default()))?;
    let mut current = Vec::from_iter(status.trees.iter().map(|tree| tree.method));
    current.retain(|&it| it != Method::Qr && more.outdated.iter().all(|tree| tree.method != it));
    let genomes = if status.genomes > 0 { asker.ask(&GenomesQuery::default())? } else { vec![] };
    Ok((Report::new(status, genomes), current))
}

/// Adds the report's own tree as the settings want it shown. Gives it, and the methods of `keep`.
pub fn add_tree(
    report: &mut Report,
    asker: &mut impl Asker,
    query: TreeQuery,
) -> Result<(TreeAnswer, Vec<Method>)> {
    let Full { answer: tree, more } = asker.ask(&InFull(query))?;
    add_scale(report.metadata(), &more);
    add_groups(report.metadata(), &more, asker)?;
    report.set_style(more.presentation.figure);
    report.root_on(more.presentation.outgroup);
    report.add_tree(&tree)?;
    report.add_steps(&tree, &more.steps);
    Ok((tree, more.presentation.keep))
}

/// Adds the tree and all that goes with it, and compares it with those of `rivals` and of `keep`.
/// Gives a message for each part that had to be left out.
pub fn add_results(
    report: &mut Report,
    asker: &mut impl Asker,
    options: Options,
    rivals: &[Method],
) -> Result<Vec<String>> {
    let query = TreeQuery { options: options.clone(), ..TreeQuery::default() };
    let (tree, kept) = add_tree(report, asker, query)?;
    let mut gaps = Vec::new();

    if tree.genomes > Report::MOST_FOR_HEAT_MAP {
        gaps.push(format!("there is no heat map of over {} genomes", Report::MOST_FOR_HEAT_MAP));
    } else if !matches!(tree.method, Method::Mrp | Method::Flattening) {
        match asker.ask(&DistancesQuery { options, in_parts: false }) {
            Ok(distances) => report.add_distances(&distances),
            Err(cause) => gaps.push(format!("there is no heat map: {cause}")),
        }
    }

    for &method in BTreeSet::from_iter(rivals.iter().chain(&kept).filter(|it| **it != tree.method))
    {
        let mut query = TreeQuery::default();
        query.options.method = Some(method);
        match asker.ask(&query) {
            Ok(rival) => report.add_tree(&rival)?,
            Err(cause) => gaps.push(format!("there is no {method} tree to compare: {cause}")),
        }
    }

    match asker.ask(&GenerationsQuery::default()) {
        Ok(known) => report.add_changes(&known.generations, &known.with_tree),
        Err(cause) => gaps.push(format!("newcomers are not marked: {cause}")),
    }
    asker.recall::<DimensionsQuery>()?.inspect(|it| report.add_dimensions(it));
    asker.recall::<MotifsQuery>()?.inspect(|it| report.add_motifs(it));
    asker.recall::<InfluenceQuery>()?.inspect(|it| report.add_influence(it));
    Ok(gaps)
}
