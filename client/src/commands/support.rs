//! `copep support`: counts replicates that were made apart.

use std::collections::{BTreeMap, HashMap};
use std::io::BufRead;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use copep_model::{Named, Tree};
use copep_trees::{Support, newick, restrict};

use super::finish::{Finish, Found};
use super::tree::shard::Label;
use crate::global::Global;

const EXAMPLES: &str = "\
Examples:
  copep tree genomes > tree.nwk
  copep tree genomes --support 100 --shard 1/2 > one.nwk
  copep tree genomes --support 100 --shard 2/2 > two.nwk
  copep support tree.nwk one.nwk two.nwk";

/// Label a tree's branches with their support among replicate trees
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The tree to label
    tree: PathBuf,
    /// Replicate trees on the same taxa: every shard of one run, or any Newick files
    #[arg(required = true)]
    replicates: Vec<PathBuf>,
    #[command(flatten)]
    finish: Finish,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let text = copep_formats::read_text(&args.tree)?;
    let tree = newick::read(&text).with_context(|| args.tree.display().to_string())?;
    let mut support = Support::new(&tree.value);
    let (mut shards, mut run, mut replicates) = (BTreeMap::new(), None, 0);
    for file in &args.replicates {
        let (label, trees) =
            count(file, &tree, &mut support).with_context(|| file.display().to_string())?;
        replicates += trees;
        let Some(label) = label else { continue };
        let file = file.display();
        ensure!(
            trees == label.trees,
            "{file} holds {trees} of its {} trees: make it again",
            label.trees
        );
        if *run.get_or_insert(label.run.clone()) != label.run {
            bail!("{file} is from a run with other genomes, options or shards than the one before");
        }
        if let Some(other) = shards.insert(label.shard, file.to_string()) {
            bail!("{other} and {file} are both shard {}", label.shard);
        }
    }
    let expected = run.map_or(0, |(shards, _)| shards);
    if let Some(missing) = (1..=expected).find(|shard| !shards.contains_key(shard)) {
        bail!("shard {missing}/{expected} is missing");
    }
    ensure!(replicates > 0, "there is no replicate tree");
    let mut found = Found::new(Named { names: tree.names, value: support.finish() });
    found.settings.insert("support".into(), replicates.to_string());
    args.finish.show(found, None, global)
}

/// Counts one file's trees, and gives its label and their number.
fn count(file: &Path, tree: &Named<Tree>, support: &mut Support) -> Result<(Option<Label>, usize)> {
    let mut text = copep_formats::open_text(file).map_err(|error| anyhow!(error.reason()))?;
    let (label, mut trees) = (Label::read(text.fill_buf()?), 0);
    for replicate in newick::Reader::new(text) {
        let Named { names, value } = replicate?;
        trees += 1;
        let numbers: HashMap<&String, usize> = names.iter().zip(0..).collect();
        let number = |name| {
            numbers.get(name).copied().with_context(|| format!("tree {trees} lacks `{name}`"))
        };
        support.add(&restrict(&value, &tree.names.iter().map(number).collect::<Result<Vec<_>>>()?));
    }
    Ok((label, trees))
}
