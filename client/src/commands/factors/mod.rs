//! The commands that explain a `qr` or `svd` tree.

mod dimensions;
mod export;
mod motifs;
mod proteins;

use anyhow::Result;
use copep_protocol::factors::Labels;

use crate::global::Global;
pub use motifs::list_alike;
pub use proteins::{ProteinArgs, protein_tree};

#[derive(clap::Subcommand)]
pub enum Command {
    Motifs(Box<motifs::Args>),
    Dimensions(Box<dimensions::Args>),
    Export(Box<export::Args>),
}

pub fn run(command: Command, global: &Global) -> Result<()> {
    match command {
        Command::Motifs(args) => motifs::run(&args, global),
        Command::Dimensions(args) => dimensions::run(&args, global),
        Command::Export(args) => export::run(&args, global),
    }
}

/// Reads the value of `--labels`.
fn labels(text: &str) -> std::io::Result<Labels> {
    Ok(match text {
        "families" => Labels::Families,
        "headers" => Labels::Headers,
        file => Labels::Table(std::path::absolute(file)?),
    })
}
