//! Commands on plain files of trees.

mod compare;
mod consensus;
mod files;
mod mrp;
mod simulate;
mod supertree;

use anyhow::Result;
pub use files::only_tree;
pub use supertree::supertree;

use crate::global::Global;

#[derive(clap::Subcommand)]
pub enum Command {
    Consensus(Box<consensus::Args>),
    Compare(compare::Args),
    Mrp(mrp::Args),
    Simulate(simulate::Args),
}

pub fn run(command: Command, global: &Global) -> Result<()> {
    match command {
        Command::Consensus(args) => consensus::run(&args, global),
        Command::Compare(args) => compare::run(&args, global),
        Command::Mrp(args) => mrp::run(&args, global),
        Command::Simulate(args) => simulate::run(&args, global),
    }
}
