//! Paths that cannot be read. Either what they held has left, or it is only out of reach.

use std::collections::HashMap;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};

use crate::FileNote;

/// When the targets of so many genome files go with one folder, a disk seems to have gone.
const FILES_OF_A_DISK: usize = 3;

/// A file or subfolder that cannot be read.
pub(crate) struct Fault {
    pub note: FileNote,
    cause: Cause,
}

enum Cause {
    /// The path's own state, which a new store would meet too.
    Own,
    /// A failure of the disk or the system, which says nothing about the path.
    System,
    /// It is a link, and the way to its target ends at this folder, which is missing or bare.
    Gap(PathBuf),
}

impl Fault {
    /// The fault of `path`, known as `file`, that gave this error.
    pub fn new(file: String, path: &Path, error: &io::Error) -> Self {
        let is_missing = matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory);
        let is_own = is_missing
            || error.kind() == ErrorKind::PermissionDenied
            || error.raw_os_error() == Some(libc::ELOOP);
        let (reason, cause) = match target(path).filter(|_| is_missing) {
            Some(target) => (
                format!("it links to {}, which is gone", target.display()),
                Cause::Gap(gap(&target)),
            ),
            None => (error.to_string(), if is_own { Cause::Own } else { Cause::System }),
        };
        Self { note: FileNote { file, reason }, cause }
    }

    /// The fault of a file that could be listed, and failed when it was read.
    pub fn in_reading(note: FileNote, path: &Path) -> Self {
        let refusal = std::fs::File::open(path).err();
        let cause = refusal.map_or(Cause::System, |it| Self::new(String::new(), path, &it).cause);
        Self { note, cause }
    }
}

/// Where a chain of links ends, if this is a link.
fn target(link: &Path) -> Option<PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(follow(&link.to_owned()), follow).take(40).last()
}

/// The first missing part of a path or, as with a mount point, the empty folder above that.
fn gap(path: &Path) -> PathBuf {
    let missing = path.ancestors().take_while(|part| !part.exists()).last().unwrap_or(path);
    let is_bare = |folder: &&Path| folder.read_dir().is_ok_and(|mut it| it.next().is_none());
    missing.parent().filter(is_bare).unwrap_or(missing).to_owned()
}

/// Parts the paths that are rejected, whose genomes leave, from those that are out of reach, whose
/// genomes stay. `held` gives the number of genome files that are known at or under a path.
pub(crate) fn judge(
    faults: Vec<Fault>,
    held: impl Fn(&str) -> usize,
) -> (Vec<FileNote>, Vec<FileNote>) {
    let mut behind: HashMap<PathBuf, usize> = HashMap::new();
    for fault in &faults {
        if let Cause::Gap(gap) = &fault.cause {
            *behind.entry(gap.clone()).or_default() += held(&fault.note.file);
        }
    }
    let (mut rejected, mut unreachable) = (Vec::new(), Vec::new());
    for Fault { mut note, cause } in faults {
        match cause {
            _ if held(&note.file) == 0 => rejected.push(note),
            Cause::System => unreachable.push(note),
            Cause::Gap(gap) if behind[&gap] >= FILES_OF_A_DISK => {
                note.reason = format!(
                    "its disk seems to have gone, with all of {}; if that is for good, remove the link",
                    gap.display()
                );
                unreachable.push(note);
            }
            Cause::Own | Cause::Gap(_) => rejected.push(note),
        }
    }
    (rejected, unreachable)
}
