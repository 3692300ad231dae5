//! `copep status`.

use std::io::{self, Write};

use anyhow::Result;
use copep_model::words::counted;
use copep_protocol::collection::{Status, StatusMore, StatusQuery};
use copep_protocol::{Full, InFull};
use indicatif::HumanBytes;

use crate::global::Global;
use crate::output::{Output, harmless};
use crate::session::Collection;

/// Show what a folder's store holds, and which files were rejected or skipped
#[derive(clap::Args)]
#[command(after_help = "Example:\n  copep status genomes --json")]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let status = args.collection.ask(global, &InFull(StatusQuery {}))?;
    if global.json {
        args.output.json(&status)
    } else {
        args.output.write(|out| write(out, &status))
    }
}

fn write(out: &mut dyn Write, full: &Full<Status, StatusMore>) -> io::Result<()> {
    let Full { answer: status, more } = full;
    let mut line = |label: &str, text: String| writeln!(out, "{label:<11}{}", harmless(&text));
    line("folder", status.folder.display().to_string())?;
    line("store", format!("{} ({})", status.store.display(), HumanBytes(status.store_bytes)))?;
    line("daemon", status.daemon.map_or("not running".into(), |pid| format!("process {pid}")))?;
    line("generation", status.generation.to_string())?;
    let about = if more.estimated { "about " } else { "" };
    line(
        "genomes",
        format!("{}, with {about}{}", status.genomes, counted(status.proteins, "protein")),
    )?;
    for tree in &status.trees {
        let outdated = more.outdated.iter().find(|it| it.method == tree.method);
        let state = outdated.map_or("current", |it| &it.reason);
        line("tree", format!("{}, {state}: {}", tree.method, tree.file.display()))?;
    }
    for tree in &more.outdated {
        tree.failure
            .iter()
            .try_for_each(|cause| line("failed", format!("{}: {cause}", tree.method)))?;
    }
    for (label, notes) in
        [("rejected", &status.rejected), ("skipped", &status.skipped), ("away", &more.unreachable)]
    {
        notes.iter().try_for_each(|note| line(label, format!("{}: {}", note.file, note.reason)))?;
    }
    more.assembling
        .iter()
        .try_for_each(|file| line("pending", format!("{file}: being assembled")))?;
    status.pending.iter().try_for_each(|file| line("pending", format!("{file}: being written")))
}
