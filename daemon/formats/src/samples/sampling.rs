//! The setting `samples`.

/// What counts as one sample.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Sampling {
    /// Whatever the names of the files show.
    #[default]
    Auto,
    /// Each file.
    File,
    /// All that lies under each subfolder.
    Folder,
}

copep_model::spell!(Sampling { Auto = "auto", File = "file", Folder = "folder" });
