//! `copep place`.

use std::path::{PathBuf, absolute};

use anyhow::Result;
use copep_model::words::some_of;
use copep_protocol::placing::{PlaceQuery, Placement, Placements};
use copep_trees::newick;
use serde_json::{Value, json};

use super::tree_tools::only_tree;
use crate::global::Global;
use crate::options::MaskArgs;
use crate::output::Output;
use crate::place::Place;
use crate::session::Collection;
use crate::table::Table;

const EXAMPLES: &str = "\
Examples:
  copep place new.fna --on genomes
  copep place bins/ --on genomes --start reference.nwk -o bins.jplace";

/// Show where genomes would hang on a folder's tree, without adding them
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Genome files, or folders of them
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The folder of genomes [default: the one that --store followed last, else this one]
    #[arg(long, value_name = "DIR")]
    on: Option<PathBuf>,
    /// The store's folder [default: DIR/.copep]
    #[arg(long, value_name = "PATH")]
    store: Option<PathBuf>,
    /// Place them on this tree of the folder's genomes, in place of the folder's own
    #[arg(long, value_name = "TREE")]
    start: Option<PathBuf>,
    /// The bootstrap replicates behind each confidence; 0 for none [default: 100]
    #[arg(long, value_name = "N")]
    support: Option<usize>,
    /// Fail if any file was rejected
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    masks: MaskArgs,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let mut query = PlaceQuery::default();
    query.files = args.files.iter().map(absolute).collect::<Result<_, _>>()?;
    query.options = args.masks.options();
    query.options.support = Some(args.support.unwrap_or(100));
    let start = args.start.as_deref().map(only_tree).transpose()?;
    query.options.start = start.map(|tree| newick::write(&tree.value, &tree.names));
    let place = Place { folder: args.on.clone(), store: args.store.clone() };
    let answer =
        Collection { place, strict: args.strict, ..Collection::default() }.ask(global, &query)?;
    if args.output.ending() == "jplace" {
        return args.output.json(&jplace(&answer));
    } else if global.json {
        return args.output.json(&answer);
    }
    let mut table = Table::new(["genome", "nearest", "confidence", "length", "sister"]);
    for it in answer.placements {
        let confidence = it.confidence.map(|share| format!("{share:.2}")).unwrap_or_default();
        table.row([
            it.name,
            it.nearest,
            confidence,
            format!("{:.7}", it.pendant_length),
            some_of(it.sister),
        ]);
    }
    table.print(&args.output)
}

/// The format of Matsen et al. (2012). Its readers want a likelihood, and get 0.
fn jplace(answer: &Placements) -> Value {
    let placement = |it: &Placement| {
        let fields = json!([
            it.branch,
            0.0,
            it.confidence.unwrap_or(1.0),
            it.distal_length,
            it.pendant_length
        ]);
        json!({"n": [it.name], "p": [fields]})
    };
    json!({
        "version": 3,
        "tree": answer.tree,
        "fields": ["edge_num", "likelihood", "like_weight_ratio", "distal_length", "pendant_length"],
        "placements": Vec::from_iter(answer.placements.iter().map(placement)),
        "metadata": {"invocation": Vec::from_iter(std::env::args_os().map(|it| it.to_string_lossy().into_owned())).join(" ")},
    })
}
