//! `copep nearest`.

use std::collections::HashMap;
use std::path::{PathBuf, absolute};

use anyhow::{Result, ensure};
use copep_model::Options;
use copep_model::options::{Dims, Method};
use copep_protocol::factors::{AlikeQuery, Subject};
use copep_protocol::families::{Nearest, NearestQuery, Neighbour};
use copep_protocol::lineages::{LineagesQuery, Pairs, PairsQuery};
use copep_protocol::trees::DistancesFromQuery;
use serde::Serialize;
use serde_json::json;

use crate::commands::factors::list_alike;
use crate::global::Global;
use crate::options::one_of;
use crate::output::{self, Output};
use crate::session::{Collection, Session};
use crate::table::Table;

/// List the genomes that are closest to a member, or to a file without adding it; or the proteins
/// most like a protein
#[derive(clap::Args)]
#[command(after_help = "Examples:
  copep nearest Homo_sapiens genomes
  copep nearest isolate7 genomes --by snps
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
    /// The measure that ranks them: shared peptides, the distance behind the tree, or SNPs
    #[arg(long, value_name = "MEASURE", default_value = "peptides", conflicts_with = "protein")]
    by: Ranking,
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

#[derive(Clone, Copy, clap::ValueEnum, Serialize)]
#[serde(rename_all = "lowercase")]
enum Ranking {
    Peptides,
    Tree,
    Snps,
}

impl Ranking {
    fn told(self) -> &'static str {
        match self {
            Self::Peptides => {
                "ranked by `distance`, from shared peptides; --by chooses another measure"
            }
            Self::Tree => "ranked by `tree_distance`, which is that of `copep distances`",
            Self::Snps => "ranked by `snps`",
        }
    }
}

#[derive(Serialize)]
struct Row {
    #[serde(flatten)]
    by_peptides: Neighbour,
    tree_distance: Option<f64>,
    snps: Option<u64>,
}

impl Row {
    fn new(by_peptides: Neighbour) -> Self {
        Self { by_peptides, tree_distance: None, snps: None }
    }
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
        count: None,
        k: args.k,
    };
    let mut session = args.collection.open(global)?;
    let Nearest { query: name, k, neighbours } = session.ask(&query)?;
    let mut neighbours = Vec::from_iter(neighbours.into_iter().map(Row::new));
    let is_member = query.genome.as_ref() == Some(&name);
    if is_member && !args.collection.no_wait {
        add_tree_distances(&mut neighbours, &name, args.by, &mut session)?;
        add_snps(&mut neighbours, &name, &mut session)?;
    }
    rank(&mut neighbours, args.by)?;
    neighbours.truncate(args.count);
    if global.json {
        return args
            .output
            .json(&json!({"query": name, "k": k, "ranked_by": args.by, "neighbours": neighbours}));
    }
    output::note(args.by.told());
    let mut table =
        Table::new(["genome", "distance", "shared", "containment", "tree_distance", "snps"]);
    for Row { by_peptides: it, tree_distance, snps } in neighbours {
        table.row([
            it.name,
            format!("{:.5}", it.distance),
            it.shared.to_string(),
            format!("{:.1}%", 100.0 * it.containment),
            tree_distance.map(|distance| format!("{distance:.7}")).unwrap_or_default(),
            snps.map(|snps| snps.to_string()).unwrap_or_default(),
        ]);
    }
    table.print(&args.output)
}

/// Unless they rank the genomes, the distances are left out where the folder's method has none.
fn add_tree_distances(
    rows: &mut [Row],
    genome: &str,
    by: Ranking,
    session: &mut Session,
) -> Result<()> {
    let mut query = DistancesFromQuery::default();
    query.genome = genome.into();
    let distances = match by {
        Ranking::Tree => session.ask(&query)?,
        _ => session.ask(&query).unwrap_or_default(),
    };
    for row in rows {
        row.tree_distance = distances.get(&row.by_peptides.name).copied().flatten();
    }
    Ok(())
}

fn add_snps(rows: &mut [Row], genome: &str, session: &mut Session) -> Result<()> {
    let lineages = session.ask(&LineagesQuery::default())?;
    if lineages.iter().any(|lineage| lineage.members.iter().any(|member| member == genome)) {
        let mut query = PairsQuery::default();
        query.genome = Some(genome.into());
        let Pairs { names, pairs, .. } = session.ask(&query)?;
        let ends =
            pairs.iter().flat_map(|pair| pair.genomes.map(|end| (&names[end], pair.value as u64)));
        let snps: HashMap<_, _> = ends.collect();
        rows.iter_mut().for_each(|row| row.snps = snps.get(&row.by_peptides.name).copied());
    }
    Ok(())
}

/// The rows come in the order of their peptides, which also breaks ties.
fn rank(rows: &mut Vec<Row>, by: Ranking) -> Result<()> {
    let (value, lack): (fn(&Row) -> Option<f64>, _) = match by {
        Ranking::Peptides => return Ok(()),
        Ranking::Tree => (
            |row| row.tree_distance,
            "--by tree needs a genome of the collection, and no --no-wait",
        ),
        Ranking::Snps => (
            |row| Some(row.snps? as f64),
            "--by snps needs a member of a lineage, and no --no-wait",
        ),
    };
    rows.retain(|row| value(row).is_some());
    ensure!(!rows.is_empty(), lack);
    rows.sort_by(|a, b| value(a).unwrap_or(0.0).total_cmp(&value(b).unwrap_or(0.0)));
    Ok(())
}
