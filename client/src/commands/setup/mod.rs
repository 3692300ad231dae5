//! The files that set copep up: settings, shell completions, man pages and a systemd unit.

mod completions;
mod init;
mod man;
mod say;
mod systemd;

use anyhow::Result;

use crate::global::Global;

#[derive(clap::Subcommand)]
pub enum Command {
    Init(init::Args),
    Completions(completions::Args),
    Man(man::Args),
    Systemd(systemd::Args),
}

pub fn run(command: Command, global: &Global, copep: clap::Command) -> Result<()> {
    match command {
        Command::Init(args) => init::run(&args, global),
        Command::Completions(args) => completions::run(&args, global, copep),
        Command::Man(args) => man::run(&args, global, copep),
        Command::Systemd(args) => systemd::run(&args, global),
    }
}
