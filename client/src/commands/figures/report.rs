//! `copep report`.

use std::collections::BTreeSet;
use std::io::{self, IsTerminal};

use anyhow::{Result, bail};
use copep_figures::Report;
use copep_model::Options;
use copep_model::options::Method;
use copep_protocol::collection::{RecallQuery, StatusQuery};
use copep_protocol::factors::{DimensionsQuery, MotifsQuery};
use copep_protocol::genes::InfluenceQuery;
use copep_protocol::genomes::GenomesQuery;
use copep_protocol::trees::{DistancesQuery, TreeQuery};
use copep_protocol::{Full, InFull, Query};

use crate::global::Global;
use crate::options::{AnalysisArgs, one_of};
use crate::output::{self, Output};
use crate::session::{Collection, Session};
use crate::usage::UsageError;

const EXAMPLES: &str = "\
The page also plots the last `copep dimensions`, `motifs` and `influence` of the same genomes.

Examples:
  copep report genomes -o report.html
  copep report genomes --support 100 --compare svd,genes -o report.html";

/// Write one web page with the tree, distances, genome quality and a methods paragraph
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    #[command(flatten)]
    output: Output,
    /// Methods to compare the tree with, besides any whose tree is current
    #[arg(long, value_name = "METHODS", value_delimiter = ',', help_heading = None::<&str>)]
    #[arg(default_value = "core,peptides,qr", value_parser = one_of(Method::ALL, Method::word))]
    compare: Vec<Method>,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    if args.output.file().is_none() && io::stdout().is_terminal() && !global.json {
        bail!(UsageError("the report is a web page: add -o report.html".into()));
    }
    let mut session = args.collection.open(global)?;
    let (mut report, current) = begin(&mut session)?;
    let rivals = current.into_iter().chain(args.compare.iter().copied()).collect();
    for gap in add_results(&mut report, &mut session, args.analysis.options(), rivals)? {
        output::warn(&gap);
        report.warn(&gap);
    }
    session.warnings().iter().for_each(|text| report.warn(text));
    let text = if global.json { report.json() + "\n" } else { report.html() };
    args.output.write(|out| out.write_all(text.as_bytes()))
}

/// Whatever answers the report's queries.
pub trait Source {
    fn ask<Q: Query>(&mut self, query: &Q) -> Result<Q::Answer>;

    /// The last answer to a query of this kind, if it is of the present genomes.
    fn recall<Q: Query>(&mut self) -> Result<Option<Q::Answer>> {
        let answer = self.ask(&RecallQuery { query: Q::NAME.into() })?;
        Ok(answer.and_then(|answer| serde_json::from_value(answer).ok()))
    }
}

impl Source for Session {
    fn ask<Q: Query>(&mut self, query: &Q) -> Result<Q::Answer> {
        Session::ask(self, query)
    }
}

/// The report on the genomes alone, and the methods whose trees are current.
pub fn begin(source: &mut impl Source) -> Result<(Report, BTreeSet<Method>)> {
    let Full { answer: status, more } = source.ask(&InFull(StatusQuery::default()))?;
    let mut current: BTreeSet<_> = status.trees.iter().map(|tree| tree.method).collect();
    more.outdated.iter().for_each(|tree| _ = current.remove(&tree.method));
    let genomes = if status.genomes > 0 { source.ask(&GenomesQuery::default())? } else { vec![] };
    Ok((Report::new(status, genomes), current))
}

/// Adds the tree and all that goes with it. Gives a message for each part that had to be left out.
pub fn add_results(
    report: &mut Report,
    source: &mut impl Source,
    options: Options,
    mut rivals: BTreeSet<Method>,
) -> Result<Vec<String>> {
    let query = TreeQuery { options: options.clone(), ..TreeQuery::default() };
    let Full { answer: tree, more } = source.ask(&InFull(query))?;
    report.add_tree(&tree)?;
    report.add_steps(&tree, &more.steps);
    let mut gaps = Vec::new();

    if tree.genomes > Report::MOST_FOR_HEAT_MAP {
        gaps.push(format!("there is no heat map of over {} genomes", Report::MOST_FOR_HEAT_MAP));
    } else if !matches!(tree.method, Method::Mrp | Method::Flattening) {
        match source.ask(&DistancesQuery { options, in_parts: false }) {
            Ok(distances) => report.add_distances(&distances),
            Err(cause) => gaps.push(format!("there is no heat map: {cause}")),
        }
    }

    rivals.remove(&tree.method);
    for method in rivals {
        let mut query = TreeQuery::default();
        query.options.method = Some(method);
        match source.ask(&query) {
            Ok(rival) => report.add_tree(&rival)?,
            Err(cause) => gaps.push(format!("there is no {method} tree to compare: {cause}")),
        }
    }

    source.recall::<DimensionsQuery>()?.inspect(|it| report.add_dimensions(it));
    source.recall::<MotifsQuery>()?.inspect(|it| report.add_motifs(it));
    source.recall::<InfluenceQuery>()?.inspect(|it| report.add_influence(it));
    Ok(gaps)
}
