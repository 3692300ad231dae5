//! `copep completions`.

use anyhow::Result;

use super::say::print;
use crate::global::Global;

/// Print a script that completes copep's commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  copep completions bash > ~/.local/share/bash-completion/completions/copep
  copep completions fish > ~/.config/fish/completions/copep.fish")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: &Args, global: &Global, mut copep: clap::Command) -> Result<()> {
    // Written to memory first, since clap_complete panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut copep, "copep", &mut script);
    print(&String::from_utf8(script)?, global)
}
