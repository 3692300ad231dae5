//! `copep distances`.

use anyhow::{Result, ensure};
use copep_formats::{MatrixFormat, tsv_cell, write_matrix};
use copep_model::{DistanceMatrix, Named};
use copep_protocol::lineages::{Measure, Pairs, PairsQuery};
use serde::{Serialize, Serializer};
use serde_json::json;

use super::genes;
use crate::global::Global;
use crate::options::{AnalysisArgs, one_of};
use crate::output::Output;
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
    /// Give SNP counts, or the average identity of DNA or of proteins in percent
    #[arg(long, group = "source", value_parser = one_of(Measure::ALL, Measure::word))]
    measure: Option<Measure>,
    /// List only the pairs that are at most so far apart, or have at least this identity
    #[arg(long, value_name = "X")]
    within: Option<f64>,
    /// Square relaxed PHYLIP, a square table, or a row for each pair [default: tsv for a measure or
    /// by the ending of -o, else phylip]
    #[arg(long)]
    format: Option<Format>,
    #[command(flatten)]
    output: Output,
    #[command(flatten, next_help_heading = "Other sources")]
    genes: genes::SourceArgs,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Phylip,
    Tsv,
    Pairs,
}

impl Format {
    fn of_matrix(self) -> MatrixFormat {
        if self == Self::Tsv { MatrixFormat::Tsv } else { MatrixFormat::Phylip }
    }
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

/// A table with a row for each pair.
struct Listing<'a> {
    names: &'a [String],
    headings: Vec<&'static str>,
    rows: Box<dyn Iterator<Item = ([usize; 2], Vec<f64>)> + 'a>,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let ends_in_tsv =
        args.output.file().is_some_and(|file| file.extension() == Some("tsv".as_ref()));
    let format = match args.format {
        None if args.within.is_some() => Format::Pairs,
        None if ends_in_tsv || args.measure.is_some() => Format::Tsv,
        chosen => chosen.unwrap_or(Format::Phylip),
    };
    ensure!(
        args.within.is_none() || format == Format::Pairs,
        UsageError("--within leaves pairs out, so it needs --format pairs".into())
    );
    match args.measure {
        Some(measure) => measured(args, measure, format, global),
        None => behind_tree(args, format, global),
    }
}

fn behind_tree(args: &Args, format: Format, global: &Global) -> Result<()> {
    let options = args.analysis.options();
    let Named { names, value: matrix } = if args.genes.is_given() {
        args.genes.distances(&options, args.collection.strict, global)?
    } else {
        args.collection.open(global)?.distances(options)?
    };
    if format != Format::Pairs {
        return match global.json {
            true => args.output.json(&Square {
                names: &names,
                distances: (names.len(), &|a, b| matrix.get(a, b)),
            }),
            false => {
                args.output.write(|out| write_matrix(out, &names, &matrix, format.of_matrix()))
            }
        };
    }
    let pairs = (0..names.len()).flat_map(|a| (a + 1..names.len()).map(move |b| [a, b]));
    let near = pairs.filter(|&[a, b]| matrix.get(a, b) <= args.within.unwrap_or(f64::INFINITY));
    let rows = Box::new(near.map(|[a, b]| ([a, b], vec![matrix.get(a, b)])));
    Listing { names: &names, headings: vec!["distance"], rows }.write(args, global)
}

fn measured(args: &Args, measure: Measure, format: Format, global: &Global) -> Result<()> {
    let mut query = PairsQuery::default();
    (query.options, query.measure, query.within) = (args.analysis.options(), measure, args.within);
    let Pairs { names, pairs, .. } = args.collection.ask(global, &query)?;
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
        return Listing { names: &names, headings, rows: Box::new(rows) }.write(args, global);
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
    args.output.write(|out| write_matrix(out, names, &matrix, format.of_matrix()))
}

impl Listing<'_> {
    fn write(self, args: &Args, global: &Global) -> Result<()> {
        let Self { names, headings, rows } = self;
        if global.json {
            let object = |([a, b], values): ([usize; 2], Vec<f64>)| {
                let mut object = json!({ "a": names[a], "b": names[b] });
                headings
                    .iter()
                    .zip(values)
                    .for_each(|(&heading, value)| object[heading] = value.into());
                object
            };
            return args.output.json(&json!({ "pairs": Vec::from_iter(rows.map(object)) }));
        }
        args.output.write(|out| {
            writeln!(out, "a\tb\t{}", headings.join("\t"))?;
            for ([a, b], values) in rows {
                write!(out, "{}\t{}", tsv_cell(&names[a]), tsv_cell(&names[b]))?;
                values.iter().try_for_each(|value| write!(out, "\t{value}"))?;
                writeln!(out)?;
            }
            Ok(())
        })
    }
}
