//! The `copep` command.

mod choice;
mod cli;
mod commands;
mod daemon;
mod global;
mod help;
mod hints;
mod inputs;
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

use clap::{CommandFactory, FromArgMatches};

const FAILURE: u8 = 1;
const MISUSE: u8 = 2;

fn main() -> ExitCode {
    let cli = match parse() {
        Ok(cli) => cli,
        Err(error) => return refuse(&error),
    };
    match cli.apply().and_then(|()| commands::run(cli.command, &cli.global, cli::Cli::command)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            let text = format!("{error:#}");
            let status = if error.is::<usage::UsageError>() { MISUSE } else { FAILURE };
            output::error(&text);
            if cli.global.json {
                output::error_as_json(&text, status);
            }
            status.into()
        }
    }
}

fn parse() -> Result<cli::Cli, clap::Error> {
    let mut grammar = help::grouped(cli::Cli::command());
    let matches = grammar.try_get_matches_from_mut(std::env::args_os())?;
    hints::learn(&grammar, &matches);
    cli::Cli::from_arg_matches(&matches)
}

/// Prints the help or the version, or what is wrong with the arguments.
fn refuse(error: &clap::Error) -> ExitCode {
    let _ = error.print();
    if !error.use_stderr() {
        return ExitCode::SUCCESS;
    }
    if std::env::args_os().any(|argument| argument == "--json") {
        let text = error.to_string();
        let cause = text.split("\n\n").next().unwrap_or_default().trim_start_matches("error: ");
        output::error_as_json(cause.trim_end(), MISUSE);
    }
    MISUSE.into()
}

/// A reader such as `head` has all that it wants.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
