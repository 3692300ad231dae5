//! The files of a store. Every change to them first makes sure that the store is still ours.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use rustix::fs::{Access, access};
use rustix::io::Errno;

use crate::error::At;
use crate::tenure::Tenure;
use crate::{Error, FORMAT};

const CATALOGUE_FILE: &str = "catalogue.redb";
const FORMAT_FILE: &str = "format";
const FORMAT_PREFIX: &str = "copep store ";

pub(crate) struct Folder {
    path: PathBuf,
    /// None for a store that can only be read.
    tenure: Option<Tenure>,
}

impl Folder {
    /// Locks the folder and clears away what a killed process left half written. A store of a
    /// newer format is refused before anything is touched.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let formatted = check_format(path)?;
        let is_denied = |part: &str| {
            let allowed = access(path.join(part), Access::WRITE_OK);
            matches!(allowed, Err(Errno::ACCESS | Errno::ROFS | Errno::PERM))
        };
        if formatted && ["", "packs", CATALOGUE_FILE].into_iter().any(is_denied) {
            return Ok(Self { path: path.to_owned(), tenure: None });
        }
        let made = fs::create_dir_all(path.join("packs"));
        made.map_err(|cause| Error::NoPlace { path: path.to_owned(), cause })?;
        let folder = Self { path: path.to_owned(), tenure: Some(Tenure::take(path)?) };
        for number in folder.numbered("draft")? {
            folder.remove(&folder.draft(number))?;
        }
        if !formatted {
            folder.replace(FORMAT_FILE, &format!("{FORMAT_PREFIX}{FORMAT}\n"), 0)?;
        }
        Ok(folder)
    }

    /// From now on, the store is lost if its catalogue is.
    pub fn mark_catalogue(&mut self) -> Result<(), Error> {
        let catalogue = self.catalogue();
        self.tenure.as_mut().map_or(Ok(()), |tenure| tenure.mark(catalogue))
    }

    pub fn is_read_only(&self) -> bool {
        self.tenure.is_none()
    }

    /// Fails if the path now leads to another store, or to none.
    pub fn require_same(&self) -> Result<(), Error> {
        let is_lost = self.tenure.as_ref().is_some_and(Tenure::is_lost);
        if is_lost { Err(Error::Lost(self.path.clone())) } else { Ok(()) }
    }

    /// Fails unless we may change what is at the path.
    pub fn require_tenure(&self) -> Result<(), Error> {
        if self.is_read_only() {
            Err(Error::ReadOnly(self.path.clone()))
        } else {
            self.require_same()
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn catalogue(&self) -> PathBuf {
        self.path.join(CATALOGUE_FILE)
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

    /// Opens a new file to write and to read.
    pub fn create(&self, path: &Path) -> Result<File, Error> {
        self.require_tenure()?;
        File::create_new(path).at(path)
    }

    /// Renames a file and makes the new name durable.
    pub fn rename(&self, from: &Path, to: &Path) -> Result<(), Error> {
        self.rename_hastily(from, to)?;
        let folder = to.parent().unwrap_or(to);
        File::open(folder).and_then(|folder| folder.sync_all()).at(folder)
    }

    fn rename_hastily(&self, from: &Path, to: &Path) -> Result<(), Error> {
        self.require_tenure()?;
        fs::rename(from, to).at(to)
    }

    /// Removes a file if it is there.
    pub fn remove(&self, path: &Path) -> Result<(), Error> {
        self.require_tenure()?;
        match fs::remove_file(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => result.at(path),
        }
    }

    pub fn replace(&self, name: &str, text: &str, number: u64) -> Result<(), Error> {
        self.through_draft(name, text, number, |file, draft, target| {
            file.sync_data().at(target)?;
            self.rename(draft, target)
        })
    }

    /// The same without a sync.
    pub fn replace_hastily(&self, name: &str, text: &str, number: u64) -> Result<(), Error> {
        self.through_draft(name, text, number, |_, draft, target| {
            self.rename_hastily(draft, target)
        })
    }

    fn through_draft(
        &self,
        name: &str,
        text: &str,
        number: u64,
        finish: impl FnOnce(&File, &Path, &Path) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (draft, target) = (self.draft(number), self.path.join(name));
        let mut file = self.create(&draft)?;
        let written = file.write_all(text.as_bytes()).at(&target);
        written
            .and_then(|()| finish(&file, &draft, &target))
            .inspect_err(|_| _ = self.remove(&draft))
    }

    pub fn set_catalogue_aside(&self) -> Result<(), Error> {
        self.rename(&self.catalogue(), &self.path.join("catalogue.damaged"))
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
