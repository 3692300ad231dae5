//! The settings and the names table, each as it last was when it was whole.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::assemble::Surroundings;
use super::names::{self, Table};
use super::scan::Stat;
use super::writers::{STILL, read_whole};
use crate::{Error, SETTINGS_FILE, Settings};

#[derive(Default)]
pub(super) struct SideFiles {
    /// The last good ones.
    settings: Option<Settings>,
    settings_fault: Option<String>,
    /// The table, and the stat that it was read at.
    table: Option<(Arc<Table>, Option<Stat>)>,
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

        let found = find_table(folder, settings.names.as_deref());
        let known = self.table.as_ref().filter(|(table, _)| table.rows.is_ok());
        match &found {
            None => self.table = None,
            Some((file, stat)) if known.is_some_and(|it| (&it.0.file, &it.1) == (file, stat)) => {}
            Some((file, stat)) => {
                let (path, read) =
                    (folder.join(file), || Table::read(folder, file, stat.is_some()));
                match read_whole(&path, read).filter(|_| !busy.contains(&path)) {
                    Some(table) => self.table = Some((Arc::new(table), *stat)),
                    None => pending.push(file.clone()),
                }
            }
        }
        Surroundings {
            settings,
            settings_fault: self.settings_fault.clone(),
            table_file: found.map(|(file, _)| file),
            table: self.table.as_ref().map(|(table, _)| Arc::clone(table)),
            pending,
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

/// The names table within the folder, and its stat if it is there.
fn find_table(folder: &Path, named: Option<&str>) -> Option<(String, Option<Stat>)> {
    let look = |file: &str| {
        let inside = Path::new(file).is_relative() && !file.split('/').any(|part| part == "..");
        let found = folder.join(file).metadata().ok().filter(|it| inside && it.is_file());
        (file.to_owned(), found.as_ref().map(Stat::of))
    };
    let usual = || names::DEFAULT_FILES.into_iter().map(look).find(|(_, stat)| stat.is_some());
    named.map(look).or_else(usual)
}
