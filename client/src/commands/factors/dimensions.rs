//! `copep dimensions`.

use anyhow::Result;
use copep_protocol::factors::{DimensionsQuery, Labels};

use crate::global::Global;
use crate::options::AnalysisArgs;
use crate::output::{self, Output};
use crate::session::Collection;
use crate::table::Table;

const EXAMPLES: &str = "\
`runs` counts the unbroken runs of one family along the gene tree's leaves; fewer is better.
`to_next` and `to_consensus` are Robinson-Foulds distances between species trees.

Examples:
  copep dimensions genomes
  copep dimensions genomes --weighting raw --vectors unit --dims 10-150 --labels headers
  copep dimensions genomes --method qr --labels families.tsv";

/// Show how the gene and species trees of svd (the default) or qr change with the dimension
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    /// The families: copep's own, the gene names in headers, or a table of `protein` and `family`
    #[arg(long, value_name = "families|headers|FILE", value_parser = super::labels)]
    #[arg(default_value = "families")]
    labels: Labels,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let query = DimensionsQuery { options: args.analysis.options(), labels: args.labels.clone() };
    let survey = args.collection.ask(global, &query)?;
    if global.json {
        return args.output.json_with_settings(&survey, &survey.settings);
    }
    let mut table = Table::new(["dimension", "share", "runs", "to_next", "to_consensus"]);
    let cell = |count: Option<usize>| count.map(|count| count.to_string()).unwrap_or_default();
    for row in &survey.dimensions {
        table.row([
            row.dimension.to_string(),
            format!("{:.4}", row.share),
            cell(row.runs),
            cell(row.to_next),
            row.to_consensus.to_string(),
        ]);
    }
    table.print(&args.output)?;
    survey.notes.iter().for_each(|note| output::note(note));
    if let Some((low, high)) = survey.well {
        let families = survey.families;
        output::note(&format!("the {families} families hold together best at --dims {low}-{high}"));
    }
    Ok(())
}
