//! Commands on families, and on the genomes nearest to one.

mod list;
mod nearest;
mod presence;
mod special;

use anyhow::Result;

use crate::global::Global;

#[derive(clap::Subcommand)]
pub enum Command {
    Nearest(nearest::Args),
    Families(list::Args),
}

pub fn run(command: Command, global: &Global) -> Result<()> {
    match command {
        Command::Nearest(args) => nearest::run(&args, global),
        Command::Families(args) => list::run(&args, global),
    }
}
