//! Files, several folders and lists as a command's input. They become one scratch folder of links.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf, absolute};

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use copep_formats::{Entry, Split, promises_genome, read_list, tsv_cell};
use tempfile::TempDir;

use crate::options::one_of;
use crate::session::Collection;

#[derive(Args, Clone, Default)]
pub struct Inputs {
    /// Further folders, or genome files; DIR may be a file too
    #[arg(value_name = "MORE", help_heading = None::<&str>)]
    more: Vec<PathBuf>,
    /// A file with a genome's path on each line, or a name and its files with tabs between
    #[arg(long, value_name = "FILE", help_heading = "Collection", conflicts_with = "source")]
    list: Option<PathBuf>,
    /// For files: what counts as one genome [default: file]
    #[arg(long, help_heading = "Collection", value_parser = one_of(Split::ALL, Split::word))]
    split: Option<Split>,
}

/// A collection, and the scratch folder that it lasts as long as.
pub struct Gathered {
    pub collection: Collection,
    _scratch: Option<TempDir>,
}

impl Inputs {
    /// The collection of all the inputs, which is `first` itself if that is a folder and the only one.
    pub fn gather(&self, first: &Collection) -> Result<Gathered> {
        let mut paths = Vec::from_iter(first.place.folder.iter().chain(&self.more).cloned());
        let mut collection = first.clone();
        if self.list.is_none() && self.more.is_empty() && !paths.iter().any(|it| it.is_file()) {
            ensure!(self.split.is_none(), "a folder takes `split` in its copep.toml, not --split");
            return Ok(Gathered { collection, _scratch: None });
        }
        if let ([only], None) = (&paths[..], &self.list) {
            refuse_list(only)?;
        }
        let named = self.list.as_deref().map(|list| listed(list, &mut paths)).transpose()?;
        let scratch = tempfile::Builder::new().prefix("copep-").tempdir()?;
        let folder = scratch.path().join("genomes");
        let links = link(&paths, &folder)?;
        if let Some(named) = named.filter(|named| !named.is_empty()) {
            let row = |(name, path): &(String, usize)| {
                format!("{}\t{}\n", tsv_cell(name), tsv_cell(&links[*path].to_string_lossy()))
            };
            fs::write(
                folder.join("samples.tsv"),
                format!("sample\tfile\n{}", String::from_iter(named.iter().map(row))),
            )?;
        }
        if let Some(split) = self.split {
            fs::write(folder.join("copep.toml"), format!("split = '{split}'"))?;
        }
        collection.place.folder = Some(folder);
        Ok(Gathered { collection, _scratch: Some(scratch) })
    }
}

fn refuse_list(file: &Path) -> Result<()> {
    let is_short = file.metadata()?.len() < 1 << 24 && !promises_genome(&file.to_string_lossy());
    let lines = if is_short { read_list(file).unwrap_or_default() } else { Vec::new() };
    if lines.first().is_some_and(|line| line.cells.iter().any(|cell| locate(cell, file).is_some()))
    {
        bail!("{} is a list of files: give it with --list", file.display());
    }
    Ok(())
}

/// A listed path is taken from here, or else from beside the list.
fn locate(cell: &str, list: &Path) -> Option<PathBuf> {
    [PathBuf::from(cell), list.with_file_name(cell)].into_iter().find(|path| path.exists())
}

/// Adds a list's paths to `paths`, and gives the name and the place of those that have a name.
fn listed(list: &Path, paths: &mut Vec<PathBuf>) -> Result<Vec<(String, usize)>> {
    let (lines, mut named) = (read_list(list)?, Vec::new());
    ensure!(!lines.is_empty(), "{} lists no file", list.display());
    for Entry { line, cells } in lines {
        let is_named = cells.len() > 1 && !locate(&cells[0], list).is_some_and(|it| it.is_file());
        for cell in &cells[usize::from(is_named)..] {
            let lost = || format!("{}: line {line}: there is no file `{cell}`", list.display());
            named.extend(is_named.then(|| (cells[0].clone(), paths.len())));
            paths.push(locate(cell, list).with_context(lost)?);
        }
    }
    Ok(named)
}

/// Links each path into a new folder, as it lies below what all have in common. Gives those places.
fn link(paths: &[PathBuf], folder: &Path) -> Result<Vec<PathBuf>> {
    let whole = |path: &PathBuf| {
        let lost = || format!("cannot read {}", path.display());
        let (real, given) = (path.canonicalize().with_context(lost)?, absolute(path)?);
        // A link keeps its own name.
        let named = given.parent().zip(given.file_name());
        Ok(named
            .and_then(|(above, name)| Some(above.canonicalize().ok()?.join(name)))
            .unwrap_or(real))
    };
    let paths = paths.iter().map(whole).collect::<Result<Vec<_>>>()?;
    let common = paths[0]
        .ancestors()
        .skip(1)
        .find(|it| paths.iter().all(|path| path != it && path.starts_with(it)));
    let common = common.unwrap_or(Path::new("/"));
    let place = |path: &PathBuf| {
        let names = path.strip_prefix(common).unwrap_or(path).iter();
        // What is named here is wanted, wherever it lies.
        PathBuf::from_iter(names.map(|it| it.to_string_lossy().trim_start_matches('.').to_owned()))
    };
    let places = Vec::from_iter(paths.iter().map(place));
    let mut links = Vec::from_iter(places.iter().zip(&paths));
    links.sort();
    links.dedup_by(|later, earlier| later.0.starts_with(earlier.0));
    for (place, path) in links {
        let link = folder.join(place);
        fs::create_dir_all(link.parent().unwrap_or(folder))?;
        symlink(path, link)?;
    }
    Ok(places)
}
