//! File system events. They say when and where to look, and which files to leave alone, never what
//! changed.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use copep_engine::{STILL, Scope};
use notify::event::{AccessKind, CreateKind, ModifyKind};
use notify::{Config, EventKind, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::shared::{Message, Shared};

/// The pause that ends a burst of files, and the longest that a burst may put off its update.
const QUIET: Duration = Duration::from_millis(30);
const LONGEST_BURST: Duration = Duration::from_secs(2);

/// A file that arrives alone waits only this long for company. If the next comes within `CALM`, they
/// are a slow burst after all.
const GLANCE: Duration = Duration::from_millis(1);
const CALM: Duration = Duration::from_secs(1);

/// The time between scans with no event (NFS sends none), and the same while there is no watch,
/// or a file is pending whose end no event will tell.
const ROUND: Duration = Duration::from_secs(30);
const ROUND_UNWATCHED: Duration = Duration::from_secs(2);

/// The events since the last scan.
struct Burst {
    first: Instant,
    last: Instant,
    /// The one file that they are all about, if they came after a calm.
    lone: Option<PathBuf>,
    /// Whether the last of them leaves its file whole or gone.
    is_complete: bool,
}

impl Burst {
    fn due(&self) -> Instant {
        let pause = if self.lone.is_some() && self.is_complete { GLANCE } else { QUIET };
        (self.last + pause).min(self.first + LONGEST_BURST)
    }
}

pub(super) struct Hints {
    watcher: Option<RecommendedWatcher>,
    /// Files that are open for writing, and when each was last written.
    writing: HashMap<PathBuf, Instant>,
    burst: Option<Burst>,
    /// The last event of the burst before.
    stirred: Option<Instant>,
    scanned: Instant,
    has_unseen_writer: bool,
}

impl Hints {
    pub fn new() -> Self {
        let (writing, scanned) = (HashMap::new(), Instant::now());
        Self {
            watcher: None,
            writing,
            burst: None,
            stirred: None,
            scanned,
            has_unseen_writer: false,
        }
    }

    /// Watches the folder, unless that is already so.
    pub fn watch(&mut self, shared: &Arc<Shared>) -> notify::Result<()> {
        if self.watcher.is_none() {
            let (inbox, folder) = (shared.inbox.clone(), shared.engine.folder().to_owned());
            let store = shared.engine.store().path();
            let store = store.canonicalize().unwrap_or_else(|_| store.to_owned());
            let matters = move |path: &PathBuf| {
                let in_store = path.starts_with(&store) && !folder.starts_with(&store);
                !in_store && copep_engine::is_input(&folder, path)
            };
            let pass_on = move |event: notify::Result<notify::Event>| {
                let paths = event.as_ref().map_or(&[][..], |event| &event.paths);
                if paths.is_empty() || paths.iter().any(&matters) {
                    let _ = inbox.send(Message::Hint(event.ok()));
                }
            };
            let kinds = EventKindMask::CORE | EventKindMask::ACCESS_CLOSE;
            let mut watcher =
                RecommendedWatcher::new(pass_on, Config::default().with_event_kinds(kinds))?;
            watcher.watch(shared.engine.folder(), RecursiveMode::Recursive)?;
            self.watcher = Some(watcher);
        }
        Ok(())
    }

    /// Takes in an event, or with none the news that some were lost.
    pub fn note(&mut self, event: Option<notify::Event>, folder: &Path) {
        let event = event.filter(|event| !event.need_rescan());
        let now = self.stir(event.as_ref());
        let Some(event) = event else { return self.writing.clear() };
        for path in event.paths {
            match event.kind {
                // The watch stays with the old folder, wherever that went.
                EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)) if path == folder => {
                    self.watcher = None;
                }
                // A new link is never closed, but neither is it empty.
                EventKind::Create(CreateKind::File)
                    if path.metadata().is_ok_and(|it| it.len() > 0) => {}
                EventKind::Create(CreateKind::File) | EventKind::Modify(ModifyKind::Data(_)) => {
                    self.writing.insert(path, now);
                }
                kind if ends_writing(kind) => drop(self.writing.remove(&path)),
                _ => {}
            }
        }
    }

    /// Asks for a scan soon.
    pub fn stir(&mut self, event: Option<&notify::Event>) -> Instant {
        // Of a rename's two paths, the second is the file's new one.
        let (now, file) = (Instant::now(), event.and_then(|event| event.paths.last()));
        let is_calm = self.stirred.is_none_or(|stirred| now >= stirred + CALM);
        let (first, lone) = match self.burst.take() {
            Some(burst) => (burst.first, burst.lone.filter(|lone| Some(lone) == file)),
            None => (now, file.filter(|_| is_calm).cloned()),
        };
        let is_complete = event.is_some_and(|event| ends_writing(event.kind));
        self.burst = Some(Burst { first, last: now, lone, is_complete });
        now
    }

    /// Gives up the watch on a folder that cannot be read, and so looks for it more often.
    pub fn unwatch(&mut self) {
        self.watcher = None;
    }

    /// Takes in the files that a scan found to be still in the writing.
    pub fn await_files(&mut self, mut pending: impl Iterator<Item = PathBuf>) {
        self.has_unseen_writer = pending.any(|file| !self.writing.contains_key(&file));
    }

    /// When a query that came at `asked` may have its scan. The close of a file that was finished
    /// before then may still be on its way to us.
    pub fn due_for_query(&self, asked: Instant) -> Instant {
        if self.writing.is_empty() { asked } else { asked + QUIET }
    }

    /// When the next scan is due if nobody asks.
    pub fn due(&self) -> Instant {
        let burst = self.burst.as_ref().map(Burst::due);
        let still = self.writing.values().min().map(|written| *written + STILL);
        burst.into_iter().chain(still).fold(self.round_due(), Instant::min)
    }

    /// Starts a scan, and says what it is to look at. Unless it must be `thorough`, a lone file is
    /// looked at alone.
    pub fn begin_scan(&mut self, thorough: bool) -> Scope {
        let (burst, is_due) = (self.burst.take(), self.round_due() <= Instant::now());
        self.stirred = burst.as_ref().map(|burst| burst.last).or(self.stirred);
        let only = burst.and_then(|burst| burst.lone);
        let only = only.filter(|_| !thorough && !is_due && self.writing.is_empty());
        if only.is_none() {
            self.scanned = Instant::now();
        }
        self.writing.retain(|_, written| written.elapsed() < STILL);
        Scope { busy: self.writing.keys().cloned().collect(), only }
    }

    fn round_due(&self) -> Instant {
        self.scanned
            + if self.watcher.is_some() && !self.has_unseen_writer {
                ROUND
            } else {
                ROUND_UNWATCHED
            }
    }
}

fn ends_writing(kind: EventKind) -> bool {
    matches!(
        kind,
        EventKind::Access(AccessKind::Close(_))
            | EventKind::Remove(_)
            | EventKind::Modify(ModifyKind::Name(_))
    )
}

#[cfg(test)]
mod tests {
    use notify::event::{AccessMode, DataChange};

    use super::*;

    const WRITE: EventKind = EventKind::Modify(ModifyKind::Data(DataChange::Any));
    const CLOSE: EventKind = EventKind::Access(AccessKind::Close(AccessMode::Write));

    /// The time from the last of these events to the scan.
    fn pause_after(hints: &mut Hints, events: &[(EventKind, &str)]) -> Duration {
        for &(kind, file) in events {
            hints.note(Some(notify::Event::new(kind).add_path(file.into())), Path::new("/"));
        }
        hints.due() - hints.burst.as_ref().unwrap().last
    }

    #[test]
    fn only_a_whole_file_that_comes_alone_is_scanned_at_once() {
        let pause = |events| pause_after(&mut Hints::new(), events);
        assert_eq!(pause(&[(WRITE, "a"), (CLOSE, "a")]), GLANCE);
        assert_eq!(pause(&[(CLOSE, "a"), (WRITE, "a")]), QUIET);
        assert_eq!(pause(&[(CLOSE, "a"), (CLOSE, "b"), (CLOSE, "a")]), QUIET);
    }

    #[test]
    fn a_file_that_follows_a_scanned_one_closely_begins_a_burst() {
        let mut hints = Hints::new();
        pause_after(&mut hints, &[(CLOSE, "a")]);
        assert_eq!(hints.begin_scan(false).only, Some("a".into()));
        // However slowly the test runs, no calm lies between the two.
        hints.stirred = hints.stirred.map(|stirred| stirred + 100 * CALM);
        assert_eq!(pause_after(&mut hints, &[(CLOSE, "b")]), QUIET);
    }
}
