//! `copep nearest`.

use std::path::{PathBuf, absolute};

use anyhow::Result;
use copep_model::Options;
use copep_model::options::{Dims, Method};
use copep_protocol::factors::{AlikeQuery, Subject};
use copep_protocol::families::NearestQuery;

use crate::commands::factors::list_alike;
use crate::global::Global;
use crate::options::one_of;
use crate::output::Output;
use crate::session::Collection;
use crate::table::Table;

/// List the genomes that are closest to a member, or to a file without adding it; or the proteins
/// most like a protein
#[derive(clap::Args)]
#[command(after_help = "Examples:
  copep nearest Homo_sapiens genomes
  copep nearest isolate.fna genomes -n 3
  copep nearest --protein 'Homo_sapiens|COX1' genomes")]
pub struct Args {
    /// The name of a genome of the collection, or else a genome file; with --protein, GENOME|ID
    query: PathBuf,
    #[command(flatten)]
    collection: Collection,
    /// The most genomes to list
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    count: usize,
    /// The length of a peptide [default: chosen from the data]
    #[arg(short, long)]
    k: Option<usize>,
    /// List the proteins whose vectors have the largest cosines with a protein's
    #[arg(long)]
    protein: bool,
    /// With --protein: the method that gives the vectors [default: svd]
    #[arg(short, long, requires = "protein")]
    #[arg(value_parser = one_of(&[Method::Qr, Method::Svd], Method::word))]
    method: Option<Method>,
    /// With --protein: the number of dimensions to compare [default: the rank]
    #[arg(long, value_name = "N|auto", requires = "protein")]
    dims: Option<Dims>,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    if args.protein {
        let mut options = Options::default();
        (options.method, options.k, options.dims) = (args.method, args.k, args.dims);
        let to = Subject::Protein(args.query.to_string_lossy().into_owned());
        let query = AlikeQuery { options, to, top: Some(args.count) };
        return list_alike(&query, &args.collection, &args.output, global);
    }
    let query = NearestQuery {
        genome: Some(args.query.to_string_lossy().into_owned()),
        file: args.query.is_file().then(|| absolute(&args.query)).transpose()?,
        count: Some(args.count),
        k: args.k,
    };
    let answer = args.collection.ask(global, &query)?;
    if global.json {
        return args.output.json(&answer);
    }
    let mut table = Table::new(["genome", "distance", "shared", "containment"]);
    for it in answer.neighbours {
        let containment = format!("{:.1}%", 100.0 * it.containment);
        table.row([it.name, format!("{:.5}", it.distance), it.shared.to_string(), containment]);
    }
    table.print(&args.output)
}
