//! The forms in which distances are written.

use anyhow::Result;
use copep_formats::{MatrixFormat, Portable, Square};

use crate::output::{self, Output};
use crate::usage::UsageError;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Format {
    Phylip,
    StrictPhylip,
    Tsv,
    Csv,
    Pairs,
}

impl Format {
    /// The one that a file's ending asks for, if any.
    pub fn by_ending(output: &Output, json: bool) -> Result<Option<Self>, UsageError> {
        match &*output.ending() {
            "tsv" | "tab" => Ok(Some(Self::Tsv)),
            "csv" => Ok(Some(Self::Csv)),
            "phy" | "phylip" => Ok(Some(Self::Phylip)),
            "json" if json => Ok(None),
            ending @ ("json" | "xls" | "xlsx" | "nex" | "nexus" | "pdf" | "png" | "svg"
            | "html") => {
                let forms = "PHYLIP, .tsv or .csv, or with --json as JSON";
                Err(UsageError(format!("distances are written as {forms}, not as .{ending}")))
            }
            _ => Ok(None),
        }
    }

    /// The text of a square matrix of these taxa, once the user has heard what befalls their names.
    pub fn square(self, names: &[String], output: &Output) -> Result<Square> {
        Ok(match self {
            Self::Csv => Square::csv(names),
            Self::Tsv => Square::new(names, MatrixFormat::Tsv),
            Self::StrictPhylip => {
                let Portable { names, changes } = Portable::for_phylip(names);
                changes.map_or(Ok(()), |table| tell_changes(&table, output))?;
                Square::new(&names, MatrixFormat::Phylip)
            }
            Self::Phylip | Self::Pairs => {
                if names.iter().any(|name| name.contains(char::is_whitespace)) {
                    output::warn(
                        "names with spaces are in quotes, which few other programs read: \
                         use --format strict-phylip",
                    );
                }
                Square::new(names, MatrixFormat::Phylip)
            }
        })
    }
}

/// Puts a table of changed names beside the output, or else on standard error.
fn tell_changes(table: &str, output: &Output) -> Result<()> {
    let told = match output.file().map(|file| file.with_extension("renamed.tsv")) {
        Some(file) => {
            output::write_file(&file, |out| out.write_all(table.as_bytes()))?;
            format!(" {} lists them", file.display())
        }
        None => format!("\n{}", table.replace('\t', "  ")),
    };
    output::note(&format!("some names were changed to fit PHYLIP:{told}"));
    Ok(())
}
