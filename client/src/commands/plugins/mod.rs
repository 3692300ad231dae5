//! `copep plugins`, and the worker that runs other people's.

mod check;
mod list;
mod new;

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Subcommand;
use copep_host::worker;

use crate::global::Global;

const EXAMPLES: &str = "\
Examples:
  copep plugins
  copep plugins new mine --kind builder --language c
  copep plugins check mine/mine.so
  copep tree genomes --plugin mine/mine.so --builder mine";

#[derive(Subcommand)]
pub enum Command {
    /// List the distances, combiners and builders, or start or check one of your own
    #[command(after_help = EXAMPLES)]
    Plugins {
        #[command(subcommand)]
        action: Option<Action>,
    },
    #[command(name = worker::SUBCOMMAND, hide = true)]
    Worker { file: PathBuf },
}

#[derive(Subcommand)]
pub enum Action {
    /// List the plugins with their options, as `copep plugins` does
    List,
    New(new::Args),
    Check(check::Args),
}

pub fn run(command: Command, global: &Global) -> Result<()> {
    match command {
        Command::Plugins { action: None | Some(Action::List) } => list::run(global),
        Command::Plugins { action: Some(Action::New(args)) } => new::run(&args, global),
        Command::Plugins { action: Some(Action::Check(args)) } => check::run(&args, global),
        Command::Worker { file } => worker::serve(&file).context("a plugin worker lost its host"),
    }
}
