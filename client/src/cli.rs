//! The top of the command line.

use anyhow::Result;
use clap::Parser;

use crate::commands::Command;
use crate::global::Global;

const EXAMPLES: &str = "\
Examples:
  copep demo                       see it work on simulated genomes
  copep tree genomes               the tree of a folder, one file a genome
  copep tree genomes -o tree.pdf   the same as a picture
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

#[cfg(test)]
mod tests {
    #[test]
    fn the_arguments_of_every_command_are_consistent() {
        <super::Cli as clap::CommandFactory>::command().debug_assert();
    }
}
