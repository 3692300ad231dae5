//! `copep export`.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser};
use copep_protocol::factors::ExportQuery;

use crate::global::Global;
use crate::options::AnalysisArgs;
use crate::output::Output;
use crate::session::Collection;

const EXAMPLES: &str = "\
Examples:
  copep export genomes -o out --weighting raw
  copep export genomes -o out --what transpose --format hb
  copep export genomes -o out --what factors --method qr --rank 100
  copep export genomes -o out --what vectors --format tsv
  copep export isolates -o out --what snps";

fn explained(choices: &[(&'static str, &'static str)]) -> PossibleValuesParser {
    PossibleValuesParser::new(
        choices.iter().map(|&(word, help)| PossibleValue::new(word).help(help)),
    )
}

/// Write the peptide matrix, the factors or vectors of svd (the default) or qr, or SNPs into a folder
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    /// The folder for the files, which is made if it is missing
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// What to write
    #[arg(long, default_value = "matrix", value_parser = explained(&[
        ("matrix", "The weighted matrix of peptides by proteins"),
        ("transpose", "The same, as proteins by peptides"),
        ("factors", "U, the singular values and V; or the pivot peptides, R and Q"),
        ("two-sided", "qr: the pivot proteins, their R and P, and the approximate SVD from P and Q"),
        ("vectors", "The vector of each genome and of each protein"),
        ("snps", "For each lineage: its SNP alignment, constant sites, VCF and masks"),
    ]))]
    what: String,
    /// The format [default: mtx for the matrix, else npy]
    #[arg(long, value_parser = explained(&[
        ("mtx", "Matrix Market"),
        ("hb", "Harwell-Boeing"),
        ("npy", "NumPy arrays"),
        ("tsv", "Tables with a name for each row"),
    ]))]
    format: Option<String>,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let query = ExportQuery {
        options: args.analysis.options(),
        what: args.what.clone(),
        format: args.format.clone(),
        folder: std::path::absolute(&args.output)?,
    };
    let files = args.collection.ask(global, &query)?;
    crate::output::warn_of_renaming(&args.output);
    if global.json {
        return Output::default().json(&files);
    }
    Output::default().write(|out| files.iter().try_for_each(|it| writeln!(out, "{}", it.display())))
}
