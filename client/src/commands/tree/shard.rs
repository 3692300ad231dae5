//! `copep tree --shard`: a part of the replicate trees behind support, and the file that holds it.

use std::io::BufRead;

use anyhow::Result;
use copep_model::options::Shard;
use copep_model::{Digest, Options};
use copep_protocol::trees::{Replicates, ReplicatesQuery};
use copep_trees::newick;

use crate::commands::genes::SourceArgs;
use crate::global::Global;
use crate::output::Output;
use crate::session::Collection;
use crate::usage::UsageError;

/// Makes one shard, from gene files if they are given and else from the collection.
pub fn replicates(
    shard: Shard,
    options: Options,
    genes: &SourceArgs,
    collection: &Collection,
    global: &Global,
) -> Result<Replicates> {
    if !genes.is_given() {
        return collection.ask(global, &ReplicatesQuery { options, shard });
    }
    let replicates = options.support.ok_or(UsageError("--shard needs --support".into()))?;
    let trees =
        genes.replicates(&options, &shard.numbers(replicates), collection.strict, global)?;
    let trees = trees.iter().map(|tree| newick::write(&tree.value, &tree.names)).collect();
    Ok(Replicates { run: Digest::of(serde_json::to_vec(&options)?).to_string(), trees })
}

pub fn write(
    shard: Shard,
    replicates: &Replicates,
    output: &Output,
    global: &Global,
) -> Result<()> {
    if global.json {
        return output.json(replicates);
    }
    let Replicates { run, trees } = replicates;
    output.write(|out| {
        writeln!(out, "[copep shard {shard} trees {} run {run}]", trees.len())?;
        trees.iter().try_for_each(|tree| writeln!(out, "{tree}"))
    })
}

/// The comment that opens a shard, by which missing and foreign ones are noticed.
pub struct Label {
    pub shard: usize,
    pub trees: usize,
    /// The number of shards, and the hash of the genomes and options.
    pub run: (usize, String),
}

impl Label {
    pub fn read(start: &[u8]) -> Option<Self> {
        let line = start.lines().next()?.ok()?;
        let words: Vec<&str> =
            line.strip_prefix("[copep shard ")?.strip_suffix(']')?.split(' ').collect();
        let [part, "trees", trees, "run", run] = words[..] else { return None };
        let shard: Shard = part.parse().ok()?;
        Some(Self {
            shard: shard.part(),
            trees: trees.parse().ok()?,
            run: (shard.parts(), run.into()),
        })
    }
}
