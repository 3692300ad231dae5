//! The files that set copep up: settings, shell completions, man pages and a systemd unit.

mod completions;
mod init;
mod man;
mod systemd;

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use serde_json::json;

use crate::cli::Global;
use crate::output::Output;

#[derive(clap::Subcommand)]
pub enum Command {
    Init(init::Args),
    Completions(completions::Args),
    Man(man::Args),
    Systemd(systemd::Args),
}

pub fn run(command: Command, global: &Global) -> Result<()> {
    match command {
        Command::Init(args) => init::run(&args, global),
        Command::Completions(args) => completions::run(&args, global),
        Command::Man(args) => man::run(&args, global),
        Command::Systemd(args) => systemd::run(&args, global),
    }
}

fn print(text: &str, global: &Global) -> Result<()> {
    if global.json {
        return Output::default().json(&json!({ "text": text }));
    }
    Ok(io::stdout().write_all(text.as_bytes())?)
}

fn say_written(path: &Path, global: &Global) -> Result<()> {
    if global.json {
        return Output::default().json(&json!({ "written": path.to_string_lossy() }));
    }
    print(&format!("wrote {}\n", path.display()), global)
}
