//! `copep report`.

use std::io::{self, IsTerminal};

use anyhow::{Result, bail};
use copep_model::options::Method;

use super::gather::{add_results, begin};
use crate::global::Global;
use crate::options::{AnalysisArgs, one_of};
use crate::output::{self, Output};
use crate::session::Collection;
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
    /// Methods to compare the tree with, besides those of `keep` and any that you have run on
    /// these genomes; qr only if it is named
    #[arg(long, value_name = "METHODS", value_delimiter = ',', help_heading = None::<&str>)]
    #[arg(value_parser = one_of(Method::ALL, Method::word))]
    compare: Vec<Method>,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    if args.output.file().is_none() && io::stdout().is_terminal() && !global.json {
        bail!(UsageError("the report is a web page: add -o report.html".into()));
    }
    if let ending @ ("pdf" | "svg" | "png" | "md" | "tsv" | "csv") = &*args.output.ending() {
        bail!(UsageError(format!(
            "the report is a web page, not .{ending}: use -o report.html, or `copep tree -o tree.pdf` for a picture"
        )));
    }
    let mut session = args.collection.open(global)?;
    let (mut report, mut rivals) = begin(&mut session)?;
    rivals.extend(&args.compare);
    for gap in add_results(&mut report, &mut session, args.analysis.options(), &rivals)? {
        output::warn(&gap);
        report.warn(&gap);
    }
    session.warnings().iter().for_each(|text| report.warn(text));
    let text = if global.json { report.json() + "\n" } else { report.html() };
    args.output.write(|out| out.write_all(text.as_bytes()))
}
