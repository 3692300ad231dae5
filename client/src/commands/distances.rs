//! `copep distances`.

use anyhow::{Result, ensure};
use copep_formats::{MatrixFormat, Portable, write_csv, write_matrix};
use copep_model::{DistanceMatrix, Named};
use copep_protocol::lineages::{Measure, Pairs, PairsQuery};
use serde::{Serialize, Serializer};
use serde_json::json;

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

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    Phylip,
    StrictPhylip,
    Tsv,
    Csv,
    Pairs,
}

impl Format {
    /// The one that a file's ending asks for, if any.
    fn by_ending(output: &Output, json: bool) -> Result<Option<Self>, UsageError> {
        match &*output.ending() {
            "tsv" | "tab" => Ok(Some(Self::Tsv)),
            "csv" => Ok(Some(Self::Csv)),
            "phy" | "phylip" => Ok(Some(Self::Phylip)),
            "json" if json => Ok(None),
            ending @ ("json" | "xls" | "xlsx" | "nex" | "nexus" | "pdf" | "png" | "svg"
            | "html") => {
                let forms = "PHYLIP, .tsv or .csv, or with --json as JSON";
                Err(UsageError(format!("distances are written as {forms}, not as .{ending}")))
            }
            _ => Ok(None),
        }
    }

    fn write(self, names: &[String], matrix: &DistanceMatrix, output: &Output) -> Result<()> {
        match self {
            Self::Csv => output.write(|out| write_csv(out, names, matrix)),
            Self::Tsv => output.write(|out| write_matrix(out, names, matrix, MatrixFormat::Tsv)),
            Self::StrictPhylip => {
                let Portable { names, changes } = Portable::for_phylip(names);
                changes.map_or(Ok(()), |table| tell_changes(&table, output))?;
                output.write(|out| write_matrix(out, &names, matrix, MatrixFormat::Phylip))
            }
            Self::Phylip | Self::Pairs => {
                if names.iter().any(|name| name.contains(char::is_whitespace)) {
                    output::warn(
                        "names with spaces are in quotes, which few other programs read: \
                         use --format strict-phylip",
                    );
                }
                output.write(|out| write_matrix(out, names, matrix, MatrixFormat::Phylip))
            }
        }
    }
}

/// Puts a table of changed names beside the output, or else on standard error.
fn tell_changes(table: &str, output: &Output) -> Result<()> {
    let told = match output.file().map(|file| file.with_extension("renamed.tsv")) {
        Some(file) => {
            output::write_file(&file, |out| out.write_all(table.as_bytes()))?;
            format!(" {} lists them", file.display())
        }
        None => format!("\n{}", table.replace('\t', "  ")),
    };
    output::note(&format!("some names were changed to fit PHYLIP:{told}"));
    Ok(())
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
        collection.open(global)?.distances(options)?
    };
    if format != Format::Pairs {
        return match global.json {
            true => args.output.json(&Square {
                names: &names,
                distances: (names.len(), &|a, b| matrix.get(a, b)),
            }),
            false => format.write(&names, &matrix, &args.output),
        };
    }
    let pairs = (0..names.len()).flat_map(|a| (a + 1..names.len()).map(move |b| [a, b]));
    let near = pairs.filter(|&[a, b]| matrix.get(a, b) <= args.within.unwrap_or(f64::INFINITY));
    let rows = Box::new(near.map(|[a, b]| ([a, b], vec![matrix.get(a, b)])));
    Listing { names: &names, headings: vec!["distance"], rows }.write(args, global)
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
    format.write(names, &matrix, &args.output)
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
            let (separator, cell) = args.output.dialect();
            writeln!(out, "a{separator}b{separator}{}", headings.join(separator))?;
            for ([a, b], values) in rows {
                write!(out, "{}{separator}{}", cell(&names[a]), cell(&names[b]))?;
                values.iter().try_for_each(|value| write!(out, "{separator}{value}"))?;
                writeln!(out)?;
            }
            Ok(())
        })
    }
}
