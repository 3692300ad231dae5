//! `copep genomes`.

use anyhow::Result;
use copep_protocol::genomes::GenomesQuery;
use copep_protocol::{EachInFull, Full};

use crate::global::Global;
use crate::output::Output;
use crate::session::Collection;
use crate::table::Table;

/// List the genomes, with their sizes and quality
#[derive(clap::Args)]
#[command(after_help = "Example:\n  copep genomes genomes -o genomes.tsv")]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let genomes = args.collection.ask(global, &EachInFull(GenomesQuery {}))?;
    if global.json {
        return args.output.json(&genomes);
    }
    let mut table = Table::new([
        "genome",
        "proteins",
        "residues",
        "core",
        "flags",
        "source",
        "file",
        "depth",
        "completeness",
        "contamination",
        "read_depth",
        "genome_size",
        "called",
    ]);
    let percent =
        |share: Option<f64>| share.map(|it| format!("{:.0}%", 100.0 * it)).unwrap_or_default();
    for Full { answer: it, more } in genomes {
        table.row([
            it.name,
            it.proteins.to_string(),
            it.residues.to_string(),
            percent(it.core_share),
            it.flags.join(","),
            it.source,
            it.file,
            more.depth,
            percent(more.completeness),
            percent(more.contamination),
            more.reads.as_ref().map(|reads| reads.depth.to_string()).unwrap_or_default(),
            more.reads.as_ref().map(|reads| reads.genome_size.to_string()).unwrap_or_default(),
            percent(more.reads.map(|reads| reads.share_called)),
        ]);
    }
    table.print(&args.output)
}
