//! `copep families`.

use std::path::{PathBuf, absolute};

use anyhow::Result;
use copep_protocol::families::FamiliesQuery;

use crate::global::Global;
use crate::output::{Output, note};
use crate::session::Collection;
use crate::table::Table;

/// List the gene families behind the tree, or export their alignments
#[derive(clap::Args)]
#[command(after_help = "Examples:
  copep families genomes --members -o members.tsv
  copep families genomes --export core
  iqtree2 -s core/concatenation.faa -p core/partitions.nex -m LG+G")]
pub struct Args {
    #[command(flatten)]
    collection: Collection,
    /// List each genome's protein in each family
    #[arg(long)]
    members: bool,
    /// Write each family's alignment, their concatenation and its partitions into this folder
    #[arg(long, value_name = "FOLDER")]
    export: Option<PathBuf>,
    /// The seed that draws the panel [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let export = args.export.as_deref().map(absolute).transpose()?;
    let query = FamiliesQuery { seed: args.seed, members: args.members, export };
    let answer = args.collection.ask(global, &query)?;
    if let Some(folder) = &args.export {
        note(&format!(
            "{} holds alignments/, concatenation.faa and partitions.nex",
            folder.display()
        ));
    }
    if global.json {
        return args.output.json(&answer);
    }
    let mut table;
    if args.members {
        table = Table::new(["family", "genome", "aligned", "protein"]);
        for family in answer.families {
            for it in family.members {
                table.row([family.name.clone(), it.genome, it.aligned.to_string(), it.protein]);
            }
        }
    } else {
        table = Table::new(["family", "columns", "genomes", "example"]);
        for it in answer.families {
            table.row([it.name, it.columns.to_string(), it.genomes.to_string(), it.example]);
        }
    }
    table.print(&args.output)
}
