//! The settings, the names table, the sample sheet and the ignore file, each as it last was when it
//! was whole.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use copep_formats::{Names, Sheet};

use super::ignore::{self, Ignored};
use super::names;
use super::scan::Stat;
use super::side_file::SideFile;
use super::surroundings::Surroundings;
use super::writers::{STILL, read_whole};
use crate::{Error, SETTINGS_FILE, Settings};

const SHEETS: [&str; 4] = ["samples.tsv", "samples.csv", "samplesheet.tsv", "samplesheet.csv"];

/// A file as it was read, and the stat that it was read at.
type Kept<T> = Option<(Arc<SideFile<T>>, Option<Stat>)>;

#[derive(Default)]
pub(super) struct SideFiles {
    /// The last good ones.
    settings: Option<Settings>,
    settings_fault: Option<String>,
    table: Kept<Names>,
    sheet: Kept<Sheet>,
    ignored: Kept<Ignored>,
}

impl SideFiles {
    /// The first look. With no earlier state to keep, it waits for files that are being written.
    pub fn first(folder: &Path) -> (Self, Surroundings) {
        let (mut files, start) = (Self::default(), Instant::now());
        loop {
            let surroundings = files.look(folder, &HashSet::new());
            if surroundings.pending.is_empty() || start.elapsed() > STILL {
                return (files, surroundings);
            }
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    /// Reads those that are whole. The others, and those in `busy`, are pending.
    pub fn look(&mut self, folder: &Path, busy: &HashSet<PathBuf>) -> Surroundings {
        let (mut pending, path) = (Vec::new(), folder.join(SETTINGS_FILE));
        match read_whole(&path, || Settings::read(folder)).filter(|_| !busy.contains(&path)) {
            Some(read) => self.settings_fault = read.map(|it| self.settings = Some(it)).err(),
            None => pending.push(SETTINGS_FILE.to_owned()),
        }
        let settings = self.settings.clone().unwrap_or_default();

        let mut look = Look { folder, busy, pending, found: Vec::new() };
        let table = settings.names.as_deref().map(|file| (file, look.stat(file)));
        let table = table.or_else(|| look.first_of(&names::DEFAULT_FILES));
        let table = look
            .follow(&mut self.table, table, |file, is_there| names::read(folder, file, is_there));
        let sheet = look.follow(&mut self.sheet, look.first_of(&SHEETS), |file, _| {
            Sheet::read(&folder.join(file)).map_err(|error| error.reason())
        });
        let ignored = look.follow(&mut self.ignored, look.first_of(&[ignore::FILE]), |file, _| {
            Ignored::read(&folder.join(file))
        });
        Surroundings {
            settings_fault: self.settings_fault.clone(),
            side_files: look.found,
            pending: look.pending,
            settings,
            table,
            sheet,
            ignored,
            ..Surroundings::default()
        }
    }

    /// A fault in the settings is fatal unless there are earlier ones to keep.
    pub fn require_settings(&self, folder: &Path) -> Result<(), Error> {
        let fault = self.settings_fault.as_deref().unwrap_or("it is still being written");
        let fatal =
            || Error::Settings(format!("{}: {fault}", folder.join(SETTINGS_FILE).display()));
        self.settings.as_ref().map(drop).ok_or_else(fatal)
    }
}

/// One look at the files other than the settings.
struct Look<'a> {
    folder: &'a Path,
    busy: &'a HashSet<PathBuf>,
    pending: Vec<String>,
    found: Vec<String>,
}

impl Look<'_> {
    /// None unless it is a file within the folder.
    fn stat(&self, file: &str) -> Option<Stat> {
        let inside = Path::new(file).is_relative() && !file.split('/').any(|part| part == "..");
        let found = self.folder.join(file).metadata().ok().filter(|it| inside && it.is_file());
        found.as_ref().map(Stat::of)
    }

    fn first_of<'f>(&self, files: &[&'f str]) -> Option<(&'f str, Option<Stat>)> {
        files.iter().map(|&file| (file, self.stat(file))).find(|(_, stat)| stat.is_some())
    }

    /// Reads the file that was `found`, if it has changed and is whole. `read` is told whether it is there.
    fn follow<T>(
        &mut self,
        kept: &mut Kept<T>,
        found: Option<(&str, Option<Stat>)>,
        read: impl FnOnce(&str, bool) -> Result<T, String>,
    ) -> Option<Arc<SideFile<T>>> {
        let Some((file, stat)) = found else { return kept.take().and(None) };
        self.found.push(file.to_owned());
        if !kept
            .as_ref()
            .is_some_and(|(it, at)| it.content.is_ok() && (&*it.file, *at) == (file, stat))
        {
            let path = self.folder.join(file);
            match read_whole(&path, || read(file, stat.is_some()))
                .filter(|_| !self.busy.contains(&path))
            {
                Some(content) => {
                    *kept = Some((Arc::new(SideFile { file: file.into(), content }), stat))
                }
                None => self.pending.push(file.into()),
            }
        }
        kept.as_ref().map(|(file, _)| Arc::clone(file))
    }
}
