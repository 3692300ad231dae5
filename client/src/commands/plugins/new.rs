//! `copep plugins new`.

use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::ValueEnum;
use copep_host::starter::{self, Starter};
use serde_json::json;

use crate::global::Global;
use crate::output::{self, Output};
use crate::usage::UsageError;

/// Write a plugin that builds and runs as it is, for you to change
#[derive(clap::Args)]
#[command(after_help = "Example:\n  copep plugins new mine --kind combiner --language rust")]
pub struct Args {
    /// The folder to make. Its last part is the plugin's name
    #[arg(value_name = "NAME")]
    folder: PathBuf,
    /// The stage that the plugin performs
    #[arg(long, value_enum, default_value = "distance")]
    kind: Kind,
    /// Its language
    #[arg(long, alias = "lang", value_enum, default_value = "c", ignore_case = true)]
    language: Language,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Distance,
    Combiner,
    Builder,
}

#[derive(Clone, Copy, ValueEnum)]
enum Language {
    C,
    Rust,
}

pub fn run(Args { folder, kind, language }: &Args, global: &Global) -> Result<()> {
    let (kind, source) = match kind {
        Kind::Distance => (copep_host::Kind::Distance, "GENOMES"),
        Kind::Combiner => (copep_host::Kind::Combiner, "--genes ALIGNMENTS"),
        Kind::Builder => (copep_host::Kind::Builder, "GENOMES"),
    };
    let language = match language {
        Language::C => starter::Language::C,
        Language::Rust => starter::Language::Rust,
    };
    let name = folder.file_name().unwrap_or_default().to_string_lossy();
    let starter = Starter::new(&name, kind, language).map_err(UsageError)?;
    let is_free = fs::read_dir(folder).map_or(!folder.exists(), |mut it| it.next().is_none());
    ensure!(is_free, "{} exists already: choose another name", folder.display());

    for (path, text) in &starter.files {
        let path = folder.join(path);
        output::make_folder(path.parent().unwrap_or(folder))?;
        output::write_file(&path, |out| out.write_all(text.as_bytes()))?;
    }

    let Starter { files, build_command, library } = starter;
    let (edit, folder) = (&files[0].0, folder.to_string_lossy());
    if global.json {
        let made =
            json!({"folder": folder, "source": edit, "build": build_command, "library": library});
        return Output::default().json(&made);
    }
    Output::default().write(|out| {
        writeln!(out, "The {kind} `{name}` is in {folder}/{edit}. To try it:")?;
        writeln!(out, "  cd {folder} && {build_command}")?;
        writeln!(out, "  copep plugins check {library}")?;
        writeln!(out, "  copep tree {source} --plugin {library} --{kind} {name}")
    })
}
