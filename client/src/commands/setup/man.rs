//! `copep man`.

use std::path::PathBuf;

use anyhow::Result;

use super::say::{print, say_written};
use crate::global::Global;
use crate::output::{make_folder, write_file};

/// Print the man page, or write one for every command
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  copep man | man -l -
  copep man --into ~/.local/share/man/man1")]
pub struct Args {
    /// Write copep.1, copep-tree.1 and the rest into this folder
    #[arg(long, value_name = "FOLDER")]
    into: Option<PathBuf>,
}

pub fn run(args: &Args, global: &Global, copep: clap::Command) -> Result<()> {
    let mut copep = copep.disable_help_subcommand(true);
    copep.build();
    let Some(folder) = &args.into else {
        return print(&man_page(&copep)?.1, global);
    };
    make_folder(folder)?;
    for command in copep.get_subcommands().filter(|it| !it.is_hide_set()).chain([&copep]) {
        let (name, page) = man_page(command)?;
        write_file(&folder.join(name), |out| out.write_all(page.as_bytes()))?;
    }
    say_written(folder, global)
}

/// The file name and text of a command's page.
fn man_page(command: &clap::Command) -> Result<(String, String)> {
    let (man, mut page) = (clap_mangen::Man::new(command.clone()), Vec::new());
    man.render(&mut page)?;
    // The text after the help holds any notes and then examples, whose lines must not be filled.
    let page = String::from_utf8(page)?
        .replace("\nExample:\n", "\nExamples:\n")
        .replace("\nExamples:\n", "\n.SH EXAMPLES\n.nf\n")
        .replace(".SH EXTRA\n.SH", ".SH")
        .replace(".SH EXTRA", ".SH NOTES");
    Ok((man.get_filename(), page))
}
