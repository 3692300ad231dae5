//! `copep motifs`.

use anyhow::Result;
use clap::builder::RangedU64ValueParser;
use copep_protocol::factors::{AlikeQuery, Motif, MotifsQuery, Subject, Weighted};

use crate::global::Global;
use crate::options::AnalysisArgs;
use crate::output::Output;
use crate::session::Collection;
use crate::table::Table;

/// How much of each list a table shows.
const STRINGS: usize = 4;
const CARRIERS: usize = 2;

const EXAMPLES: &str = "\
A table shows the start of each list, with `(-)` after what has a negative weight; --json gives
the whole lists and their weights.

Examples:
  copep motifs genomes --dims 1-20
  copep motifs genomes --method qr --top 50 --json
  copep motifs genomes --protein 'Homo_sapiens|COX1'
  copep motifs genomes --like WFFG";

/// List the peptides behind each dimension of svd (the default) or qr, and who carries them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    /// The strongest motifs of one protein, given as GENOME|ID or as an ID that is unique
    #[arg(long, value_name = "NAME", conflicts_with = "like")]
    protein: Option<String>,
    /// The peptides most like this one
    #[arg(long, value_name = "PEPTIDE")]
    like: Option<String>,
    /// The length of each list [default: 20]
    #[arg(long, value_name = "N", value_parser = RangedU64ValueParser::<usize>::new().range(1..=10_000))]
    top: Option<usize>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let (options, top) = (args.analysis.options(), args.top);
    if let Some(peptide) = &args.like {
        let query = AlikeQuery { options, to: Subject::Peptide(peptide.clone()), top };
        return list_alike(&query, &args.collection, &args.output, global);
    }
    let query = MotifsQuery { options, protein: args.protein.clone(), top };
    let answer = args.collection.ask(global, &query)?;
    if global.json {
        return args.output.json_with_settings(&answer, &answer.settings);
    }
    let size = if args.protein.is_some() { "weight" } else { "strength" };
    let mut table = Table::new(["dimension", size, "strings", "proteins", "genomes"]);
    for Motif { dimension, strength, protein_weight, strings, proteins, genomes, .. } in
        &answer.motifs
    {
        table.row([
            dimension.to_string(),
            format!("{:.2}", protein_weight.unwrap_or(*strength)),
            first(strings, STRINGS),
            first(proteins, CARRIERS),
            first(genomes, CARRIERS),
        ]);
    }
    table.print(&args.output)
}

fn first(items: &[Weighted], count: usize) -> String {
    let signed =
        |item: &Weighted| format!("{}{}", item.name, if item.weight < 0.0 { "(-)" } else { "" });
    items.iter().take(count).map(signed).collect::<Vec<_>>().join(" ")
}

/// Prints the peptides or proteins most like one.
pub fn list_alike(
    query: &AlikeQuery,
    collection: &Collection,
    output: &Output,
    global: &Global,
) -> Result<()> {
    let alike = collection.ask(global, query)?;
    if global.json {
        return output.json(&alike);
    }
    let kind = if matches!(query.to, Subject::Peptide(_)) { "peptide" } else { "protein" };
    let mut table = Table::new([kind, "cosine"]);
    alike.into_iter().for_each(|item| table.row([item.name, format!("{:.6}", item.weight)]));
    table.print(output)
}
