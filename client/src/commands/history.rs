//! `copep history`.

use std::io::{self, Write};

use anyhow::Result;
use copep_model::options::Method;
use copep_model::words::{counted, some_of};
use copep_protocol::history::{Generation, HistoryQuery, Step, StepMore};
use copep_protocol::{EachInFull, Full};

use crate::global::Global;
use crate::options::one_of;
use crate::output::{Output, harmless, local_time};
use crate::session::Collection;

/// The most lines of one kind for a generation; `--json` gives all.
const MOST_LINES: usize = 8;

/// List the generations: what arrived or left, where it attached, which groups changed
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  copep history genomes --last 5\n  copep tree genomes --at 3")]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    /// The method whose trees are compared [default: core]
    #[arg(short, long, value_parser = one_of(Method::ALL, Method::word))]
    method: Option<Method>,
    /// Only the newest N generations
    #[arg(long, value_name = "N")]
    last: Option<usize>,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let steps = args
        .collection
        .ask(global, &EachInFull(HistoryQuery { method: args.method, last: args.last }))?;
    if global.json {
        return args.output.json(&steps);
    }
    args.output.write(|out| steps.iter().try_for_each(|step| write(out, step)))
}

/// What arrived and left, one phrase for each kind of change.
pub fn phrases(change: &Generation) -> Vec<String> {
    change.phrases()
}

fn write(
    out: &mut dyn Write,
    Full { answer: step, more }: &Full<Step, StepMore>,
) -> io::Result<()> {
    let Generation { generation, time, genomes, .. } = step.generation;
    let tree = if step.has_tree { "" } else { ", no tree" };
    writeln!(
        out,
        "generation {generation}  {}  {}{tree}",
        local_time(time),
        counted(genomes, "genome")
    )?;
    let mut lines = |lines: Vec<String>| {
        lines.iter().take(MOST_LINES).try_for_each(|line| writeln!(out, "  {}", harmless(line)))?;
        match lines.len().saturating_sub(MOST_LINES) {
            0 => Ok(()),
            more => writeln!(out, "  and {more} more"),
        }
    };
    lines(phrases(&step.generation))?;
    lines(more.clusters.iter().map(ToString::to_string).collect())?;
    let Some(change) = &step.tree_change else { return Ok(()) };
    let attached = change.attached.iter();
    lines(
        attached
            .map(|it| format!("{} attached beside {}", it.genome, some_of(&it.beside)))
            .collect(),
    )?;
    for (label, groups) in [("new group", &change.gained), ("lost group", &change.lost)] {
        lines(groups.iter().map(|group| format!("{label}: {}", some_of(group))).collect())?;
    }
    Ok(())
}
