//! `copep clusters`.

use std::collections::HashSet;

use anyhow::Result;
use copep_protocol::genomes::ChosenQuery;
use copep_protocol::lineages::ClustersQuery;

use crate::global::Global;
use crate::options::MaskArgs;
use crate::output::Output;
use crate::session::Collection;
use crate::table::Table;

const EXAMPLES: &str = "\
Examples:
  copep clusters isolates --snps 5
  copep clusters genomes --ani 95
  copep clusters genomes --ani 99.5 --representatives > few.txt";

/// Sort genomes into single-linkage clusters, which keep their names as they grow
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    /// Link genomes at most N SNPs apart [default: cluster_snps in copep.toml, or 10]
    #[arg(long, value_name = "N")]
    snps: Option<u32>,
    /// Link genomes with at least this average nucleotide identity
    #[arg(long, value_name = "PERCENT", conflicts_with = "snps")]
    ani: Option<f64>,
    /// List only the most complete genome of each cluster, in a form that --include takes
    #[arg(long)]
    representatives: bool,
    #[command(flatten)]
    masks: MaskArgs,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let mut query = ClustersQuery::default();
    (query.options, query.snps, query.ani) = (args.masks.options(), args.snps, args.ani);
    let answer = args.collection.ask(global, &query)?;
    if args.representatives {
        // A genome that could not be compared stands for itself.
        let others = answer
            .clusters
            .iter()
            .flat_map(|it| it.members.iter().filter(|&name| *name != it.representative));
        let (others, mut names) = (
            HashSet::<_>::from_iter(others),
            args.collection.ask(global, &ChosenQuery::default())?,
        );
        names.retain(|name| !others.contains(name));
        names.sort();
        return if global.json { args.output.json(&names) } else { args.output.lines(&names) };
    } else if global.json {
        return args.output.json(&answer);
    }
    let mut table = Table::new(["genome", "cluster", "size", "representative"]);
    for it in &answer.clusters {
        for member in &it.members {
            table.row(
                [member, &it.name, &it.members.len().to_string(), &it.representative]
                    .map(String::clone),
            );
        }
    }
    table.print(&args.output)
}
