//! A file beside the genomes that says something of them.

use crate::FileNote;

/// Such a file as it was read.
#[derive(PartialEq, Eq)]
pub(crate) struct SideFile<T> {
    /// Its path within the folder.
    pub file: String,
    /// What it says, or why it cannot be used.
    pub content: Result<T, String>,
}

impl<T> SideFile<T> {
    pub fn note(&self, reason: impl Into<String>) -> FileNote {
        FileNote { file: self.file.clone(), reason: reason.into() }
    }

    pub fn fault(&self) -> Option<FileNote> {
        self.content.as_ref().err().map(|reason| self.note(reason))
    }
}
