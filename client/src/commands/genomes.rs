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
    let mut table =
        Table::new(["genome", "proteins", "residues", "core", "flags", "source", "file", "depth"]);
    for Full { answer: it, more } in genomes {
        let core = it.core_share.map(|share| format!("{:.0}%", 100.0 * share)).unwrap_or_default();
        let (proteins, residues) = (it.proteins.to_string(), it.residues.to_string());
        table.row([
            it.name,
            proteins,
            residues,
            core,
            it.flags.join(","),
            it.source,
            it.file,
            more.depth,
        ]);
    }
    table.print(&args.output)
}
