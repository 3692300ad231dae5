//! `copep draw`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use copep_trees::newick;

use super::figures::Format;
use super::finish::{Finish, Found};
use crate::global::Global;

const EXAMPLES: &str = "\
Examples:
  copep draw tree.nwk --italics --width column -o tree.pdf
  copep draw tree.nwk --metadata isolates.tsv --colour-by ward --strips date,ST -o tree.svg
  copep draw tree.nwk --metadata taxa.csv --layout circular --label-clades phylum -o tree.png
  copep draw tree.nwk --metadata isolates.tsv -o tree.html";

/// Draw any Newick or NEXUS tree, with its table, as SVG, PNG, PDF or a web page
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("format", |it| it.help("How to write it [default: by the ending of -o, else text]")))]
pub struct Args {
    /// A file with a tree, or - for standard input
    tree: PathBuf,
    #[command(flatten)]
    finish: Finish,
}

pub fn run(Args { tree: file, mut finish }: Args, global: &Global) -> Result<()> {
    if finish.show.output.file().is_none() {
        finish.show.format.get_or_insert(Format::Text);
    }
    let mut trees = newick::Reader::new(copep_formats::open_text(&file)?);
    let first = trees.next().context(newick::Cause::NoTree).and_then(|tree| Ok(tree?));
    let mut found = Found::new(first.with_context(|| file.display().to_string())?);
    if trees.next().is_some() {
        found.notes.push(format!("{} holds several trees, and this is the first", file.display()));
    }
    finish.show(found, None, global)
}
