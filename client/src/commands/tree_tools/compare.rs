//! `copep compare`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use copep_model::words::some_of;
use copep_model::{Named, Tree};
use copep_trees::{SharedTaxa, changes, quartet_similarity, robinson_foulds, sort_taxa};
use serde::Serialize;

use super::files::{for_each_tree, missing, only_tree};
use crate::global::Global;
use crate::output::{self, Output};
use crate::table::Table;

const EXAMPLES: &str = "\
Examples:
  copep compare truth.nwk tree.nwk
  copep tree genomes | copep compare published.nwk - --splits
  copep compare species.nwk gene-trees.nwk        one line for each gene tree";

/// Compare trees by Robinson-Foulds distance and quartet similarity, on the taxa that they share
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// One tree in Newick or NEXUS, or - for standard input
    first: PathBuf,
    /// One or more trees to compare it with
    second: PathBuf,
    /// Also list the splits that only one tree has, each as its smaller side
    #[arg(long)]
    splits: bool,
    /// The seed of the quartets that are sampled beyond 3,000 taxa
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    #[command(flatten)]
    output: Output,
}

#[derive(Serialize)]
struct Comparison {
    tree: usize,
    shared_taxa: usize,
    shared_splits: usize,
    robinson_foulds: usize,
    normalised: f64,
    quartet_similarity: f64,
    quartets_sampled: Option<usize>,
    only_first: Unshared,
    only_second: Unshared,
}

/// What one tree has and the other lacks.
#[derive(Serialize)]
struct Unshared {
    taxa: Vec<String>,
    splits: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    groups: Option<Vec<Vec<String>>>,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let first = sort_taxa(&only_tree(&args.first)?);
    let mut comparisons = Vec::new();
    for_each_tree(&args.second, |number, second| {
        comparisons.push(compare(args, number, &first, &sort_taxa(&second))?);
        Ok(())
    })?;
    if global.json {
        let lines = comparisons.iter().map(serde_json::to_string).collect::<Result<Vec<_>, _>>();
        return args.output.lines(&lines?);
    }
    if let [only] = &comparisons[..] {
        for (file, unshared) in [(&args.first, &only.only_first), (&args.second, &only.only_second)]
        {
            if !unshared.taxa.is_empty() {
                let (file, taxa) = (file.display(), some_of(&unshared.taxa));
                output::note(&format!("left out, being only in {file}: {taxa}"));
            }
        }
    }
    if let Some(quartets) = comparisons.iter().find_map(|it| it.quartets_sampled) {
        output::note(&format!("quartet similarity is estimated from {quartets} random quartets"));
    }
    let mut lines = summary(&comparisons).lines(&args.output);
    if args.splits {
        lines.push(String::new());
        lines.extend(unshared_splits(&comparisons).lines(&args.output));
    }
    args.output.lines(&lines)
}

fn compare(
    args: &Args,
    tree: usize,
    first: &Named<Tree>,
    second: &Named<Tree>,
) -> Result<Comparison> {
    let shared = SharedTaxa::of(first, second).filter(|shared| shared.names.len() >= 3);
    let shared = shared.with_context(|| {
        format!(
            "it shares fewer than three taxa with {}, whose names are like `{}`; its own are like `{}`",
            args.first.display(),
            first.names[0],
            second.names[0]
        )
    })?;
    let splits = robinson_foulds(&shared.first, &shared.second);
    let quartets = quartet_similarity(&shared.first, &shared.second, args.seed);
    let (lost, gained) =
        args.splits.then(|| changes(first, second)).map(|it| (it.lost, it.gained)).unzip();
    let unshared = |tree: &Named<Tree>, splits, groups| Unshared {
        taxa: missing(&tree.names, &shared.names),
        splits,
        groups,
    };
    Ok(Comparison {
        tree,
        shared_taxa: shared.names.len(),
        shared_splits: splits.shared,
        robinson_foulds: splits.distance(),
        normalised: splits.normalised(),
        quartet_similarity: quartets.similarity,
        quartets_sampled: quartets.sampled,
        only_first: unshared(first, splits.only_first, lost),
        only_second: unshared(second, splits.only_second, gained),
    })
}

fn summary(comparisons: &[Comparison]) -> Table {
    let mut table = Table::new([
        "tree",
        "shared taxa",
        "shared splits",
        "Robinson-Foulds",
        "normalised",
        "quartet similarity",
    ]);
    for it in comparisons {
        let counts = [it.tree, it.shared_taxa, it.shared_splits, it.robinson_foulds];
        let shares = [it.normalised, it.quartet_similarity].map(|share| format!("{share:.4}"));
        table.row(counts.iter().map(usize::to_string).chain(shares));
    }
    table
}

fn unshared_splits(comparisons: &[Comparison]) -> Table {
    let mut table = Table::new(["tree", "only in", "group"]);
    for it in comparisons {
        for (side, unshared) in [("first", &it.only_first), ("second", &it.only_second)] {
            for group in unshared.groups.iter().flatten() {
                table.row([it.tree.to_string(), side.into(), group.join(", ")]);
            }
        }
    }
    table
}
