//! `copep mrp`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use copep_trees::mrp::{Coding, Format, Matrix};
use serde_json::json;

use super::files::for_each_tree;
use crate::global::Global;
use crate::options::one_of;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  copep mrp sources.nwk -o matrix.nex
  copep mrp sources.nwk --format phylip --symbols 'AT-' --randomise --seed 7
  copep tree --trees sources.nwk        the supertree itself";

/// Write the matrix representation of source trees, for a supertree by another program
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Trees in Newick or NEXUS, or - for standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The format [default: by the ending of -o, or else nexus]
    #[arg(long, value_parser = one_of(&[Format::Nexus, Format::Phylip, Format::Fasta], word))]
    format: Option<Format>,
    /// The three symbols for outside a group, inside it, and absent from its tree
    #[arg(long, value_name = "XYZ", default_value = "01?", value_parser = symbols)]
    symbols: [u8; 3],
    /// Swap the first two symbols in a random half of the columns, as likelihood programs need
    #[arg(long, alias = "randomize")]
    randomise: bool,
    /// The seed of that choice
    #[arg(long, value_name = "N", default_value_t = 0, requires = "randomise")]
    seed: u64,
    #[command(flatten)]
    output: Output,
}

fn word(format: Format) -> &'static str {
    match format {
        Format::Nexus => "nexus",
        Format::Phylip => "phylip",
        Format::Fasta => "fasta",
    }
}

fn symbols(text: &str) -> Result<[u8; 3], &'static str> {
    let is_usable = |byte: u8| byte.is_ascii_alphanumeric() || b"?-*".contains(&byte);
    // NEXUS ignores case.
    let are_distinct = |[a, b, c]: [u8; 3]| a != b && a != c && b != c;
    (<[u8; 3]>::try_from(text.as_bytes()).ok())
        .filter(|symbols| symbols.iter().copied().all(is_usable))
        .filter(|symbols| are_distinct(symbols.map(|byte| byte.to_ascii_uppercase())))
        .ok_or("give three different letters, digits, ?, - or *, such as 01?")
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let mut matrix = Matrix::default();
    for file in &args.files {
        for_each_tree(file, |_, tree| {
            matrix.add(tree);
            Ok(())
        })?;
    }
    ensure!(matrix.columns() > 0, "no tree has an inner branch, so the matrix has no column");
    let coding = Coding { symbols: args.symbols, swap_seed: args.randomise.then_some(args.seed) };
    if global.json {
        return args.output.write(|out| write_json(out, &matrix, coding));
    }
    let ending = args.output.file().and_then(|file| file.extension()?.to_str());
    let format = args.format.unwrap_or(match ending {
        Some("phy" | "phylip") => Format::Phylip,
        Some("fa" | "fas" | "fasta") => Format::Fasta,
        _ => Format::Nexus,
    });
    args.output.write(|out| matrix.write(out, format, coding))
}

/// Streamed like the other formats.
fn write_json(out: &mut dyn Write, matrix: &Matrix, coding: Coding) -> io::Result<()> {
    write!(out, r#"{{"taxa":{},"columns":{},"rows":{{"#, matrix.taxa(), matrix.columns())?;
    let mut separator = "";
    matrix.for_each_row(coding, |name, row| {
        let separator = std::mem::replace(&mut separator, ",");
        write!(out, r#"{separator}{}:"{}""#, json!(name), String::from_utf8_lossy(row))
    })?;
    writeln!(out, "}}}}")
}
