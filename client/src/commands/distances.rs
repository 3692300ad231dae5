//! `copep distances`.

use anyhow::Result;
use copep_formats::{MatrixFormat, write_matrix};
use copep_model::{DistanceMatrix, Named};
use serde::{Serialize, Serializer};

use super::genes;
use crate::global::Global;
use crate::options::AnalysisArgs;
use crate::output::Output;
use crate::session::Collection;

const EXAMPLES: &str = "\
Examples:
  copep distances genomes > distances.phy
  copep distances genomes --method peptides --format tsv
  copep distances --alignment cox1.fasta --distance jtt";

/// Print the distance matrix behind a tree
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("source"))]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    /// Square relaxed PHYLIP, or tab-separated with a header [default: by the ending of -o, else phylip]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten, next_help_heading = "Other sources")]
    genes: genes::SourceArgs,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Phylip,
    Tsv,
}

#[derive(Serialize)]
struct Square<'a> {
    names: &'a [String],
    #[serde(serialize_with = "row_by_row")]
    distances: &'a DistanceMatrix,
}

fn row_by_row<S: Serializer>(matrix: &DistanceMatrix, out: S) -> Result<S::Ok, S::Error> {
    let taxa = 0..matrix.taxa();
    out.collect_seq(taxa.clone().map(|a| Vec::from_iter(taxa.clone().map(|b| matrix.get(a, b)))))
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let options = args.analysis.options();
    let Named { names, value: matrix } = if args.genes.is_given() {
        args.genes.distances(&options, args.collection.strict, global)?
    } else {
        args.collection.open(global)?.distances(options)?
    };
    if global.json {
        return args.output.json(&Square { names: &names, distances: &matrix });
    }
    let ends_in_tsv =
        args.output.file().is_some_and(|file| file.extension() == Some("tsv".as_ref()));
    let format = match args.format {
        Some(Format::Tsv) => MatrixFormat::Tsv,
        None if ends_in_tsv => MatrixFormat::Tsv,
        Some(Format::Phylip) | None => MatrixFormat::Phylip,
    };
    args.output.write(|out| write_matrix(out, &names, &matrix, format))
}
