//! `copep distances`.

mod format;
mod listing;
mod stream;

use anyhow::{Result, ensure};
use copep_model::{DistanceMatrix, Named};
use copep_protocol::lineages::{Measure, Pairs, PairsQuery};
use serde::{Serialize, Serializer};

use self::format::Format;
use self::listing::Listing;
use self::stream::Stream;
use super::genes;
use crate::global::Global;
use crate::inputs::Inputs;
use crate::options::{AnalysisArgs, one_of};
use crate::output::{self, Output};
use crate::session::Collection;
use crate::table::Table;
use crate::usage::UsageError;

const EXAMPLES: &str = "\
Examples:
  copep distances genomes > distances.phy
  copep distances genomes --method peptides --format tsv
  copep distances isolates --measure snps --within 20
  copep distances genomes --measure ani --format pairs
  copep distances --alignment cox1.fasta --distance jtt";

/// Print the distance matrix behind a tree, or SNP counts, ANI or AAI
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, group = clap::ArgGroup::new("source"))]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    #[command(flatten)]
    inputs: Inputs,
    /// Give SNP counts, or the average identity of DNA or of proteins in percent
    #[arg(long, group = "source", value_parser = one_of(Measure::ALL, Measure::word))]
    measure: Option<Measure>,
    /// List only the pairs that are at most so far apart, or have at least this identity
    #[arg(long, value_name = "X")]
    within: Option<f64>,
    /// Square PHYLIP with whole names or with ten plain letters each, a square table, or a row for
    /// each pair [default: by the ending of -o, else tsv for a measure, else phylip]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten, next_help_heading = "Other sources")]
    genes: genes::SourceArgs,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

#[derive(Serialize)]
struct Square<'a> {
    names: &'a [String],
    #[serde(serialize_with = "row_by_row")]
    distances: (usize, &'a Value<'a>),
}

/// The value of any pair, which is NaN if it has none.
type Value<'a> = dyn Fn(usize, usize) -> f64 + 'a;

fn row_by_row<S: Serializer>(
    &(taxa, value): &(usize, &Value<'_>),
    out: S,
) -> Result<S::Ok, S::Error> {
    out.collect_seq((0..taxa).map(|a| Vec::from_iter((0..taxa).map(|b| value(a, b)))))
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let by_ending = || Format::by_ending(&args.output, global.json);
    let format = match args.format {
        Some(chosen) => chosen,
        None if args.within.is_some() => by_ending().map(|_| Format::Pairs)?,
        None => by_ending()?.unwrap_or(if args.measure.is_some() {
            Format::Tsv
        } else {
            Format::Phylip
        }),
    };
    ensure!(
        args.within.is_none() || format == Format::Pairs,
        UsageError("--within leaves pairs out, so it needs --format pairs".into())
    );
    let options = args.analysis.options();
    for (flag, is_given) in
        [("builder", options.builder.is_some()), ("support", options.support.is_some())]
    {
        if is_given {
            output::warn(&format!("--{flag} shapes a tree, and has no bearing on distances"));
        }
    }
    let gathered = args.inputs.gather(&args.collection)?;
    match args.measure {
        Some(measure) => measured(args, &gathered.collection, measure, format, global),
        None => behind_tree(args, &gathered.collection, format, global),
    }
}

fn behind_tree(
    args: &Args,
    collection: &Collection,
    format: Format,
    global: &Global,
) -> Result<()> {
    let options = args.analysis.options();
    let Named { names, value: matrix } = if args.genes.is_given() {
        args.genes.distances(&options, args.collection.strict, global)?
    } else {
        let (mut session, within) =
            (collection.open(global)?, args.within.unwrap_or(f64::INFINITY));
        if !global.json
            && (Stream { format, within, output: &args.output }).write(&mut session, &options)?
        {
            return Ok(());
        }
        session.distances(options)?
    };
    if format != Format::Pairs {
        return match global.json {
            true => args.output.json(&Square {
                names: &names,
                distances: (names.len(), &|a, b| matrix.get(a, b)),
            }),
            false => write_square(args, format, &names, &matrix),
        };
    }
    let pairs = (0..names.len()).flat_map(|a| (a + 1..names.len()).map(move |b| [a, b]));
    let near = pairs.filter(|&[a, b]| matrix.get(a, b) <= args.within.unwrap_or(f64::INFINITY));
    let rows = Box::new(near.map(|[a, b]| ([a, b], vec![matrix.get(a, b)])));
    Listing { names: &names, headings: vec!["distance"], rows }.write(&args.output, global.json)
}

fn measured(
    args: &Args,
    collection: &Collection,
    measure: Measure,
    format: Format,
    global: &Global,
) -> Result<()> {
    let mut query = PairsQuery::default();
    (query.options, query.measure, query.within) = (args.analysis.options(), measure, args.within);
    let Pairs { names, pairs, .. } = collection.ask(global, &query)?;
    let is_count = measure == Measure::Snps;
    if format == Format::Pairs {
        let mut headings = vec![measure.word(), "aligned"];
        headings.extend(is_count.then_some("recombined"));
        let rows = pairs.into_iter().map(|it| {
            (
                it.genomes,
                [it.value, it.aligned].into_iter().chain(it.recombined.map(f64::from)).collect(),
            )
        });
        return Listing { names: &names, headings, rows: Box::new(rows) }
            .write(&args.output, global.json);
    }
    let value = |a: usize, b: usize| match pairs
        .binary_search_by_key(&[a.min(b), a.max(b)], |it| it.genomes)
    {
        Ok(found) => pairs[found].value,
        Err(_) if a != b => f64::NAN,
        Err(_) if is_count => 0.0,
        Err(_) => 100.0,
    };
    square(args, &names, &value, format, global)
}

fn square(
    args: &Args,
    names: &[String],
    value: &Value<'_>,
    format: Format,
    global: &Global,
) -> Result<()> {
    if global.json {
        return args.output.json(&Square { names, distances: (names.len(), value) });
    }
    if format == Format::Tsv {
        // An identity has no zeros on its diagonal, so it is no matrix of distances.
        let mut table = Table::new(std::iter::once("").chain(names.iter().map(String::as_str)));
        for (a, name) in names.iter().enumerate() {
            let cell = |b| {
                Some(value(a, b)).filter(|it| !it.is_nan()).map_or("NA".into(), |it| it.to_string())
            };
            table.row(std::iter::once(name.clone()).chain((0..names.len()).map(cell)));
        }
        return table.print(&args.output);
    }
    let matrix = DistanceMatrix::from_fn(names.len(), value);
    write_square(args, format, names, &matrix)
}

fn write_square(
    args: &Args,
    format: Format,
    names: &[String],
    matrix: &DistanceMatrix,
) -> Result<()> {
    let square = format.square(names, &args.output)?;
    args.output.write(|out| square.write(out, matrix))
}
