//! Files that an analysis writes for other programs.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use crate::Error;

fn cannot_write(path: &Path) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::analysis(format!("cannot write {}: {cause}", path.display()))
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
