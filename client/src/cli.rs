//! The top of the command line.

use std::num::NonZeroU16;
use std::path::PathBuf;
use std::{fmt, io};

use anyhow::Result;
use clap::{Args, Parser};
use copep_host::{Places, Registry};

use crate::commands::Command;

const EXAMPLES: &str = "\
Examples:
  copep demo                       see it work on simulated genomes
  copep tree genomes               the tree of a folder, one file a genome
  copep tree genomes -o tree.svg   the same as a picture
  copep watch genomes --web        keep the tree current, and show it in a browser";

/// Whole-genome phylogeny that stays current as genomes come and go
#[derive(Parser)]
#[command(name = "copep", version, after_help = EXAMPLES, max_term_width = 100)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: Global,
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Options of every command")]
pub struct Global {
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Name each stage of the work as it begins, with the time so far
    #[arg(short, long, global = true)]
    verbose: bool,
    /// Use at most this many threads [default: one a core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroU16>,
    /// Keep within this much memory, such as 4G, and refuse work that cannot [default: the machine's]
    #[arg(long, global = true, value_name = "SIZE", value_parser = crate::memory::size)]
    pub memory: Option<u64>,
    /// Load a plugin library (may be repeated)
    #[arg(long = "plugin", global = true, value_name = "FILE")]
    pub plugin_files: Vec<PathBuf>,
}

impl Cli {
    /// Sets up what holds for the whole process, before it has a second thread.
    pub fn apply(&self) -> Result<()> {
        if self.global.verbose {
            crate::progress::log_stages();
        }
        if let Some(threads) = self.global.threads.map(|threads| usize::from(threads.get())) {
            if matches!(self.command, Command::Watch(_)) {
                copep_service::confine_to_cores(threads);
            }
            rayon::ThreadPoolBuilder::new().num_threads(threads).build_global()?;
        }
        Ok(())
    }
}

impl Global {
    /// The `--plugin` files, in a form that means the same to another process.
    pub fn plugin_paths(&self) -> io::Result<Vec<PathBuf>> {
        self.plugin_files.iter().map(std::path::absolute).collect()
    }

    /// The built-in plugins, the user's, and those of `--plugin`.
    pub fn plugins(&self) -> Result<Registry> {
        Ok(installed_plugins()?.with_files(&self.plugin_paths()?)?)
    }
}

pub fn installed_plugins() -> Result<Registry> {
    Ok(Registry::new(Places::from_environment()?))
}

/// Arguments that parse but make no sense together. The exit status is 2.
#[derive(Debug)]
pub struct UsageError(pub String);

impl fmt::Display for UsageError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for UsageError {}

#[cfg(test)]
mod tests {
    #[test]
    fn the_arguments_of_every_command_are_consistent() {
        <super::Cli as clap::CommandFactory>::command().debug_assert();
    }
}
