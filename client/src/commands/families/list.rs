//! `copep families`.

use std::path::{PathBuf, absolute};

use anyhow::Result;
use copep_model::style::Between;
use copep_protocol::families::FamiliesQuery;
use copep_protocol::pangenome::PangenomeQuery;

use super::{presence, special};
use crate::global::Global;
use crate::output::{Output, note};
use crate::session::Collection;
use crate::table::Table;

/// List the gene families behind the tree, or which genomes have which genes
#[derive(clap::Args)]
#[command(after_help = "Examples:
  copep families genomes --members -o members.tsv
  copep families genomes --export core
  iqtree2 -s core/concatenation.faa -p core/partitions.nex -m LG+G
  copep families genomes --presence -o gene_presence_absence.csv
  copep families genomes --special-to ward=ICU")]
#[command(group = clap::ArgGroup::new("all_genes").conflicts_with_all(["members", "export", "seed"]))]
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
    /// Write which genomes have which of all their genes, as Roary's CSV, or its Rtab with -o FILE.Rtab
    #[arg(long, group = "all_genes")]
    presence: bool,
    /// List the genes that a group alone has or lacks: names with commas, a file of them, or COLUMN=VALUE
    #[arg(long, value_name = "GROUP", group = "all_genes")]
    special_to: Option<String>,
    /// With those two: about how alike the proteins of a family are [default: 70]
    #[arg(long, value_name = "PERCENT", requires = "all_genes")]
    identity: Option<Between<50, 100>>,
    /// With --special-to: the share of the group, and of the others, that may be exceptions
    #[arg(long, value_name = "PERCENT", requires = "special_to", default_value = "10")]
    leeway: Between<0, 49>,
    #[command(flatten)]
    output: Output,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    if args.presence || args.special_to.is_some() {
        return all_genes(args, global);
    }
    let export = args.export.as_deref().map(absolute).transpose()?;
    let query = FamiliesQuery { seed: args.seed, members: args.members, export };
    let answer = args.collection.ask(global, &query)?;
    if let Some(folder) = &args.export {
        crate::output::warn_of_renaming(folder);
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

fn all_genes(args: &Args, global: &Global) -> Result<()> {
    let (mut session, mut query) = (args.collection.open(global)?, PangenomeQuery::default());
    query.identity = args.identity.map(Between::get);
    let pangenome = session.ask(&query)?;
    match &args.special_to {
        Some(group) => {
            let group = special::members(group, &pangenome.genomes, &mut session)?;
            special::write(&pangenome, &group, args.leeway.get() / 100.0, &args.output, global.json)
        }
        None if global.json => args.output.json(&pangenome),
        None => presence::write(&pangenome, &args.output),
    }
}
