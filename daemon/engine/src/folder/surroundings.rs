//! What a scan saw besides files of genomes. While that and they hold still, so does the snapshot.

use std::sync::Arc;

use copep_formats::{Names, Sheet};
use copep_model::words::some_of;

use super::ignore::{self, Ignored};
use super::scan::Listing;
use super::side_file::SideFile;
use crate::{FileNote, SETTINGS_FILE, Settings};

#[derive(Clone, Default, PartialEq)]
pub(crate) struct Surroundings {
    pub settings: Settings,
    pub settings_fault: Option<String>,
    /// The files that serve as the next three, each of which is the last that was whole.
    pub side_files: Vec<String>,
    pub table: Option<Arc<SideFile<Names>>>,
    pub sheet: Option<Arc<SideFile<Sheet>>>,
    pub ignored: Option<Arc<SideFile<Ignored>>>,
    pub unreadable: Vec<FileNote>,
    pub unreachable: Vec<FileNote>,
    /// Files that are not read, or not alone.
    pub passed_over: Vec<FileNote>,
    pub pending: Vec<String>,
    pub assembling: Vec<String>,
}

impl Surroundings {
    /// Leaves one entry of a listing for each sample, and notes what became of the other files.
    pub fn sift(&mut self, listing: &mut Listing) {
        listing.files.remove(SETTINGS_FILE);
        self.side_files.iter().for_each(|file| _ = listing.files.remove(file));
        if let Some(Ok(ignored)) = self.ignored.as_ref().map(|it| &it.content) {
            listing.faults.retain(|fault| !ignored.holds(&fault.note.file));
            let files = listing.files.extract_if(.., |file, _| ignored.holds(file));
            let reason = format!("left out by {}", ignore::FILE);
            self.passed_over
                .extend(files.map(|(file, _)| FileNote { file, reason: reason.clone() }));
        }
        let blank = Sheet::default();
        let sheet = self.sheet.as_ref().and_then(|it| it.content.as_ref().ok()).unwrap_or(&blank);
        let absent =
            Vec::from_iter(sheet.files().filter(|&file| !listing.files.contains_key(file)));
        let remark = match &absent[..] {
            _ if *sheet == blank => {
                "no sample sheet, which has columns such as `sample` and `file`".into()
            }
            [] => "the sample sheet".into(),
            absent => format!("the sample sheet, whose {} the folder lacks", some_of(absent)),
        };
        let sound = self.sheet.iter().filter(|it| it.content.is_ok());
        self.passed_over.extend(sound.map(|it| it.note(&*remark)));
        self.passed_over.extend(listing.gather_samples(self.settings.sampling, sheet));
    }

    /// The files beside the genomes that cannot be used.
    pub fn faults(&self) -> impl Iterator<Item = FileNote> {
        let settings = self.settings_fault.clone();
        let settings = settings.map(|reason| FileNote { file: SETTINGS_FILE.into(), reason });
        let table = self.table.as_ref().and_then(|it| it.fault());
        let sheet = self.sheet.as_ref().and_then(|it| it.fault());
        let ignored = self.ignored.as_ref().and_then(|it| it.fault());
        [settings, table, sheet, ignored].into_iter().flatten()
    }
}
