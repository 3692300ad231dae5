//! The options of every command.

use std::io;
use std::num::NonZeroU16;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use copep_host::{Places, Registry};

#[derive(Args, Clone)]
#[command(next_help_heading = "Options of every command")]
pub struct Global {
    /// Print the result as JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Name each stage of the work as it begins, with the time so far
    #[arg(short, long, global = true)]
    pub verbose: bool,
    /// Use at most this many threads [default: one a core]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroU16>,
    /// Keep within this much memory, such as 4G, and refuse work that cannot [default: the machine's]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size)]
    pub memory: Option<u64>,
    /// Load a plugin library (may be repeated)
    #[arg(long = "plugin", global = true, value_name = "FILE")]
    pub plugin_files: Vec<PathBuf>,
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

/// Parses `500M`, `4 GB` or `1.5GiB` into bytes.
fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_lowercase();
    let bare = text.trim_end_matches('b');
    let (bare, step) = bare.strip_suffix('i').map_or((bare, 1000_f64), |bare| (bare, 1024.0));
    let units = ['k', 'm', 'g', 't'].into_iter().zip(1..);
    let mut sizes = units.filter_map(|(unit, power)| {
        Some(bare.strip_suffix(unit)?.trim().parse::<f64>().ok()? * step.powi(power))
    });
    sizes.find(|&bytes| bytes >= 1.0).map(|bytes| bytes as u64).ok_or("write it as 500M or 4G")
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_size_needs_a_unit() {
        let sizes =
            ["500M", "4 GB", "1.5KiB", "500", "-1G", "G"].map(|text| super::size(text).ok());
        assert_eq!(sizes, [Some(500_000_000), Some(4_000_000_000), Some(1536), None, None, None]);
    }
}
