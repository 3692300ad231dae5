//! `--include` and `--exclude`.

use std::path::Path;

use anyhow::Result;
use clap::Args;
use copep_formats::{promises_genome, read_list};

#[derive(Args, Clone, Default)]
pub struct Choice {
    /// Use only these genomes: names with commas, a pattern such as 'Escherichia*' or 'host=cow', a
    /// subfolder, or a file with one on each line (may be repeated)
    #[arg(long, value_name = "GENOMES", help_heading = "Collection", conflicts_with = "no_wait")]
    include: Vec<String>,
    /// Leave out these genomes, given in the same ways
    #[arg(long, value_name = "GENOMES", help_heading = "Collection", conflicts_with = "no_wait")]
    exclude: Vec<String>,
}

impl Choice {
    /// The names and patterns to include, and those to exclude.
    pub fn patterns(&self) -> Result<[Vec<String>; 2]> {
        Ok([spelled_out(&self.include)?, spelled_out(&self.exclude)?])
    }
}

fn spelled_out(arguments: &[String]) -> Result<Vec<String>> {
    let mut patterns = Vec::new();
    for argument in arguments {
        let path = Path::new(argument);
        if path.exists() && !path.is_dir() && !promises_genome(argument) {
            let lines = read_list(path)?;
            anyhow::ensure!(!lines.is_empty(), "{argument} lists no genome");
            patterns.extend(lines.iter().map(|line| pattern(&line.cells[0])));
        } else {
            patterns.extend(
                argument.split(',').map(str::trim).filter(|it| !it.is_empty()).map(pattern),
            );
        }
    }
    Ok(patterns)
}

/// A path as the shell completes it stands for its last name.
fn pattern(text: &str) -> String {
    let path = Path::new(text);
    let name = path.file_name().filter(|_| path.exists()).and_then(|name| name.to_str());
    name.unwrap_or(text.trim_end_matches('/')).into()
}
