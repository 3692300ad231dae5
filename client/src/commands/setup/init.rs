//! `copep init`.

use std::fs::File;
use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use super::say::say_written;
use crate::global::Global;
use crate::output::make_folder;

/// Write a copep.toml with every setting explained, and none in force
#[derive(clap::Args)]
#[command(after_help = "Example:\n  copep init genomes")]
pub struct Args {
    /// The folder of genomes, which is made if need be
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let path = args.folder.join("copep.toml");
    ensure!(path.symlink_metadata().is_err(), "{} exists, and is left as it is", path.display());
    make_folder(&args.folder)?;
    File::create_new(&path)
        .and_then(|mut file| file.write_all(include_bytes!("settings.toml")))
        .with_context(|| format!("cannot write {}", path.display()))?;
    say_written(&path, global)
}
