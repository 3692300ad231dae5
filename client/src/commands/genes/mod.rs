//! Commands on genes and proteins.

mod classify;
mod envelope;
mod files;
mod influence;
mod proteins;
mod source;

use anyhow::Result;
pub use source::SourceArgs;

use crate::global::Global;

#[derive(clap::Subcommand)]
pub enum Command {
    Influence(Box<influence::Args>),
    Envelope(envelope::Args),
    Classify(classify::Args),
}

pub fn run(command: Command, global: &Global) -> Result<()> {
    match command {
        Command::Influence(args) => influence::run(&args, global),
        Command::Envelope(args) => envelope::run(&args, global),
        Command::Classify(args) => classify::run(&args, global),
    }
}
