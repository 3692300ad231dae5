//! The `copep` command.

mod cli;
mod commands;
mod daemon;
mod global;
mod memory;
mod options;
mod output;
mod place;
mod progress;
mod session;
mod table;
mod usage;

use std::io;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

fn main() -> ExitCode {
    let cli = cli::Cli::parse();
    match cli.apply().and_then(|()| commands::run(cli.command, &cli.global, cli::Cli::command)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::error(&format!("{error:#}"));
            ExitCode::from(if error.is::<usage::UsageError>() { 2 } else { 1 })
        }
    }
}

/// A reader such as `head` has all that it wants.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
