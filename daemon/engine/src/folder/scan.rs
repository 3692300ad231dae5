//! Lists the input files under a folder, without reading any.

use std::collections::{BTreeMap, HashSet, VecDeque};
use std::ffi::OsStr;
use std::fs::{self, DirEntry, Metadata};
use std::io::{self, ErrorKind};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use copep_formats::{Plan, Sample, Sampling, Sheet};
use copep_model::Digest;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::faults::Fault;
use crate::FileNote;

/// One task looks at no fewer files than this.
const TASK: usize = 128;

/// How far a file server's clock may be ahead of ours.
const CLOCK_SKEW: Duration = Duration::from_secs(10);

/// What the file system says of a file. Any write changes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stat {
    pub size: u64,
    inode: u64,
    modified: (i64, i64),
    changed: (i64, i64),
}

impl Stat {
    pub fn of(file: &Metadata) -> Self {
        Self {
            size: file.len(),
            inode: file.ino(),
            modified: (file.mtime(), file.mtime_nsec()),
            changed: (file.ctime(), file.ctime_nsec()),
        }
    }

    /// What changes whenever this or the other does.
    fn and(self, other: Self) -> Self {
        Self {
            size: self.size + other.size,
            inode: self.inode.rotate_left(7) ^ other.inode,
            modified: self.modified.max(other.modified),
            changed: self.changed.max(other.changed),
        }
    }

    /// The time since the last change. One that is far ahead of our clock tells nothing of the kind.
    pub fn age(&self) -> Duration {
        let (seconds, nanoseconds) = self.changed;
        let changed = UNIX_EPOCH + Duration::new(seconds.max(0) as u64, nanoseconds as u32);
        let of_future =
            |ahead: Duration| if ahead > CLOCK_SKEW { Duration::MAX } else { Duration::ZERO };
        SystemTime::now().duration_since(changed).unwrap_or_else(|it| of_future(it.duration()))
    }

    /// How long until another write is sure to get another time.
    pub fn time_to_settle(&self) -> Duration {
        let nanoseconds = self.changed.1;
        // FAT counts in 2 s and exFAT in 10 ms; others take the time of the kernel's last tick.
        let step = match nanoseconds {
            0 => Duration::from_secs(2),
            _ if nanoseconds % 10_000_000 == 0 => Duration::from_millis(10),
            _ => copep_system::kernel_tick(),
        };
        step.saturating_sub(self.age())
    }
}

#[derive(Clone)]
pub(crate) struct Listed {
    pub path: PathBuf,
    pub stat: Stat,
    /// Whether it may be written under another name, of which the folder hears nothing.
    pub is_linked: bool,
    /// The further files that are read with it. The stat then changes with any of them.
    pub companions: Vec<PathBuf>,
    /// The path that names its genome, if that is not its own.
    pub named_as: Option<String>,
}

impl Listed {
    pub fn new(path: PathBuf, file: &Metadata, is_behind_link: bool) -> Self {
        let is_linked = is_behind_link || file.nlink() > 1;
        Self { path, stat: Stat::of(file), is_linked, companions: Vec::new(), named_as: None }
    }

    pub fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.path].into_iter().chain(&self.companions)
    }

    /// The hash of its files' bytes.
    pub fn hash(&self) -> io::Result<Digest> {
        let (mut digest, mut hasher) = (Digest::default(), blake3::Hasher::new());
        self.paths().try_for_each(|path| hasher.update_reader(fs::File::open(path)?).map(drop))?;
        hasher.finalize_xof().fill(&mut digest.0);
        Ok(digest)
    }

    /// Whether its files are still as they were listed.
    pub fn is_unchanged(&self) -> bool {
        let stats = self.paths().map(|path| Some(Stat::of(&path.metadata().ok()?)));
        stats.reduce(|a, b| Some(a?.and(b?))).flatten() == Some(self.stat)
    }
}

#[derive(Default)]
pub(crate) struct Listing {
    /// By their paths within the folder.
    pub files: BTreeMap<String, Listed>,
    /// Files and subfolders that cannot be looked at.
    pub faults: Vec<Fault>,
    /// Whether there is a symbolic link, through which one change may show in two places.
    pub has_links: bool,
    /// The one path that was looked at, if not all were.
    only: Option<String>,
}

impl Listing {
    /// Leaves one entry for each sample, and says what became of the other files.
    pub fn gather_samples(&mut self, sampling: Sampling, sheet: &Sheet) -> Vec<FileNote> {
        let sizes = self.files.iter().map(|(file, listed)| (file.as_str(), listed.stat.size));
        let Plan { samples, passed_over } = Plan::of(sizes, sampling, sheet);
        for (first, Sample { companions, named_as }) in samples {
            let companions =
                Vec::from_iter(companions.iter().filter_map(|file| self.files.remove(file)));
            let Some(listed) = self.files.get_mut(&first) else { continue };
            listed.named_as = Some(named_as);
            for companion in companions {
                listed.stat = listed.stat.and(companion.stat);
                listed.is_linked |= companion.is_linked;
                listed.companions.push(companion.path);
            }
        }
        passed_over.iter().for_each(|(file, _)| _ = self.files.remove(file));
        passed_over.into_iter().map(|(file, reason)| FileNote { file, reason }).collect()
    }

    /// Whether a file was looked for and not found.
    pub fn lacks(&self, file: &str) -> bool {
        self.only.as_ref().is_none_or(|only| only == file) && !self.files.contains_key(file)
    }
}

/// Whether a change to `path`, which lies under `folder`, can bear on the collection.
pub fn is_input(folder: &Path, path: &Path) -> bool {
    let inside = path.strip_prefix(folder).unwrap_or(path);
    inside == super::ignore::FILE || !inside.iter().any(copep_formats::is_ignored)
}

/// Walks the folder breadth first and in order of names, so that a subfolder reached by two links
/// is always listed under the same one. Stores are passed over.
pub(crate) fn list(folder: &Path) -> io::Result<Listing> {
    let (mut files, mut faults, mut has_links) = (Vec::new(), Vec::new(), false);
    let top = folder.metadata()?;
    let mut seen = HashSet::from([(top.dev(), top.ino())]);
    let mut queue = VecDeque::from([(String::new(), false, entries(folder)?)]);
    while let Some((prefix, is_behind_link, found)) = queue.pop_front() {
        for Entry { name, path, is_link, metadata } in found {
            has_links |= is_link;
            let is_link = is_link || is_behind_link;
            let file = if prefix.is_empty() { name } else { [&*prefix, &name].concat() };
            match metadata {
                Ok(it) if it.is_file() => files.push((file, Listed::new(path, &it, is_link))),
                Ok(it) if !it.is_dir() || !seen.insert((it.dev(), it.ino())) => {}
                Ok(_) if copep_store::Store::is_at(&path) => {}
                subfolder => match subfolder.and_then(|_| entries(&path)) {
                    Ok(found) => queue.push_back((file + "/", is_link, found)),
                    Err(cause) => faults.push(Fault::new(file, &path, &cause)),
                },
            }
        }
    }
    Ok(Listing { files: files.into_iter().collect(), faults, has_links, only: None })
}

/// The listing of one path, known as `file`, if nothing is there or a file with no other name.
pub(crate) fn list_one(path: &Path, file: &str) -> Option<Listing> {
    let found = match path.symlink_metadata() {
        Ok(it) if it.is_file() && it.nlink() == 1 => Some(Listed::new(path.to_owned(), &it, false)),
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        _ => return None,
    };
    let files = found.into_iter().map(|listed| (file.to_owned(), listed)).collect();
    Some(Listing { files, faults: Vec::new(), has_links: false, only: Some(file.to_owned()) })
}

struct Entry {
    name: String,
    path: PathBuf,
    is_link: bool,
    /// For a link, that of its target.
    metadata: io::Result<Metadata>,
}

/// What a folder holds, in order of names.
fn entries(folder: &Path) -> io::Result<Vec<Entry>> {
    let entries = fs::read_dir(folder)?.collect::<io::Result<Vec<_>>>()?;
    let look = |entry: &DirEntry| {
        let name = Some(entry.file_name()).filter(|name| !copep_formats::is_ignored(name))?;
        let (is_link, metadata) = match entry.metadata() {
            Ok(link) if link.is_symlink() => (true, entry.path().metadata()),
            Err(error) if error.kind() == ErrorKind::NotFound => return None,
            metadata => (false, metadata),
        };
        Some(Entry { name: text(&name), path: entry.path(), is_link, metadata })
    };
    let mut found: Vec<_> = entries.par_iter().with_min_len(TASK).filter_map(look).collect();
    found.sort_by_cached_key(|entry| entry.path.file_name().map(OsStr::to_owned));
    Ok(found)
}

/// A file's name as text: UTF-8, or else Latin-1, which gives every byte a letter of its own.
pub(crate) fn text(name: &OsStr) -> String {
    let latin1 = || name.as_encoded_bytes().iter().copied().map(char::from).collect();
    name.to_str().map_or_else(latin1, str::to_owned)
}
