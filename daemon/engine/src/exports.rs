//! Files that an analysis writes for other programs.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use copep_formats::Portable;

use crate::{Error, Job, is_input};

fn cannot_write(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::analysis(format!("cannot write {}: {cause}", path.display()))
}

/// Refuses to export an alignment, as `file` within `folder`, to where it would be read as a genome.
pub(crate) fn refuse_inside(watched: &Path, folder: &Path, file: &str) -> Result<(), Error> {
    let file = folder.join(file);
    let existing = folder
        .ancestors()
        .find_map(|above| Some(above.canonicalize().ok()?.join(file.strip_prefix(above).ok()?)));
    if existing.is_some_and(|path| path.starts_with(watched) && is_input(watched, &path)) {
        return Err(Error::analysis(format!(
            "{} is within the folder of genomes, where alignments would be read as genomes: export elsewhere",
            folder.display()
        )));
    }
    Ok(())
}

/// The names under which the genomes are exported into a folder. A table there lists any that changed.
pub(crate) fn portable_names(job: &Job<'_>, folder: &Path) -> Result<Vec<String>, Error> {
    let (Portable { names, changes }, table) =
        (Portable::of(job.snapshot.names()), folder.join("renamed.tsv"));
    create_folder(folder)?;
    match changes {
        Some(changes) => write_file(&table, |out| out.write_all(changes.as_bytes()))?,
        // That of an earlier export would mislead.
        None => drop(fs::remove_file(table)),
    }
    Ok(names)
}

pub(crate) fn create_folder(path: &Path) -> Result<(), Error> {
    fs::create_dir_all(path).map_err(cannot_write(path))
}

pub(crate) fn write_file(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
) -> Result<(), Error> {
    let mut out =
        BufWriter::with_capacity(1 << 18, File::create(path).map_err(cannot_write(path))?);
    fill(&mut out).and_then(|()| out.flush()).map_err(cannot_write(path))
}
