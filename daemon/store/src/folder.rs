//! The files of a store: their names, the lock, and the format check.

use std::fs::{self, File, TryLockError};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::error::At;
use crate::{Error, FORMAT};

const FORMAT_FILE: &str = "format";
const FORMAT_PREFIX: &str = "copep store ";

pub(crate) struct Folder {
    path: PathBuf,
    _lock: File,
}

impl Folder {
    /// Locks the folder and clears away what a killed process left half written. A store of a
    /// newer format is refused before anything is touched.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let formatted = check_format(path)?;
        fs::create_dir_all(path.join("packs")).at(path)?;
        let lock_path = path.join("lock");
        let lock = File::options().create(true).append(true).open(&lock_path).at(&lock_path)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => return Err(Error::Busy(path.to_owned())),
            Err(TryLockError::Error(cause)) => return Err(cause).at(&lock_path),
        }
        let folder = Self { path: path.to_owned(), _lock: lock };
        for number in folder.numbered("draft")? {
            remove(&folder.draft(number))?;
        }
        if !formatted {
            folder.replace(FORMAT_FILE, &format!("{FORMAT_PREFIX}{FORMAT}\n"), 0)?;
        }
        Ok(folder)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn catalogue(&self) -> PathBuf {
        self.path.join("catalogue.redb")
    }

    pub fn pack(&self, number: u64) -> PathBuf {
        self.path.join(format!("packs/{number:08}.pack"))
    }

    /// Where a file is written before it gets its name.
    pub fn draft(&self, number: u64) -> PathBuf {
        self.pack(number).with_extension("draft")
    }

    /// The numbers of the packs on disk.
    pub fn packs(&self) -> Result<Vec<u64>, Error> {
        self.numbered("pack")
    }

    fn numbered(&self, ending: &str) -> Result<Vec<u64>, Error> {
        let packs = self.path.join("packs");
        let mut numbers = Vec::new();
        for entry in fs::read_dir(&packs).at(&packs)? {
            let name = entry.at(&packs)?.file_name();
            let parts = name.to_str().and_then(|name| name.split_once('.'));
            let number = parts.filter(|parts| parts.1 == ending).map(|parts| parts.0);
            numbers.extend(number.and_then(|number| number.parse::<u64>().ok()));
        }
        Ok(numbers)
    }

    pub fn replace(&self, name: &str, text: &str, number: u64) -> Result<(), Error> {
        let (draft, target) = (self.draft(number), self.path.join(name));
        let mut file = File::create(&draft).at(&draft)?;
        file.write_all(text.as_bytes()).and_then(|()| file.sync_data()).at(&target)?;
        rename(&draft, &target)
    }

    /// The same without a sync.
    pub fn replace_hastily(&self, name: &str, text: &str, number: u64) -> Result<(), Error> {
        let (draft, target) = (self.draft(number), self.path.join(name));
        fs::write(&draft, text).and_then(|()| fs::rename(&draft, &target)).at(&target)
    }

    pub fn set_catalogue_aside(&self) -> Result<(), Error> {
        rename(&self.catalogue(), &self.path.join("catalogue.damaged"))
    }
}

/// Whether the folder holds a store already.
pub(crate) fn check_format(folder: &Path) -> Result<bool, Error> {
    let path = folder.join(FORMAT_FILE);
    let text = match fs::read(&path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(false),
        text => text.at(&path)?,
    };
    let text = String::from_utf8_lossy(&text);
    match text.strip_prefix(FORMAT_PREFIX).and_then(|rest| rest.trim().parse::<u64>().ok()) {
        Some(found) if found > FORMAT.into() => Err(Error::Newer { path: folder.into(), found }),
        Some(_) => Ok(true),
        None => Err(Error::Foreign(path)),
    }
}

/// Renames a file and makes the new name durable.
pub(crate) fn rename(from: &Path, to: &Path) -> Result<(), Error> {
    fs::rename(from, to).at(to)?;
    let folder = to.parent().unwrap_or(to);
    File::open(folder).and_then(|folder| folder.sync_all()).at(folder)
}

/// Removes a file if it is there.
pub(crate) fn remove(path: &Path) -> Result<(), Error> {
    match fs::remove_file(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
        result => result.at(path),
    }
}
