//! The daemon's log. It is written on a thread of its own, so a reader that pauses holds up nothing.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, PipeReader, Read, Write};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::{Duration, Instant, SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result};
use copep_model::words::counted;
use copep_protocol::events::Event;
use rustix::stdio::{dup2_stderr, dup2_stdout};

use crate::commands::history::phrases;
use crate::output::{harmless, local_time};

/// The most that waits for a reader. What comes on top of it is left out, and counted.
const BACKLOG_BYTES: usize = 16 << 20;

/// The size at which a log file is set aside for a new one.
const FILE_BYTES: u64 = 8 << 20;

/// The most of a plugin's output that makes one line of the log.
const LINE_BYTES: u64 = 4096;

/// How long a daemon that has ended waits for the reader of its log.
const PATIENCE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub struct Log {
    is_json: bool,
    lines: Sender<String>,
    state: Arc<State>,
}

#[derive(Default)]
struct State {
    waiting_bytes: AtomicUsize,
    left_out: AtomicUsize,
    file: Mutex<Option<LogFile>>,
}

impl Log {
    /// Logs text to standard error, or JSON to standard output. Each line that plugins have
    /// `printed` becomes a warning.
    pub fn start(is_json: bool, printed: PipeReader) -> io::Result<Self> {
        let (lines, waiting) = mpsc::channel::<String>();
        let log = Self { is_json, lines, state: Arc::default() };
        let (state, relay) = (Arc::clone(&log.state), log.clone());
        thread::Builder::new().spawn(move || {
            for line in waiting {
                // A log that cannot be written is no reason to stop.
                let _ = state.emit(&line, is_json);
                state.waiting_bytes.fetch_sub(line.len(), Relaxed);
            }
        })?;
        thread::Builder::new().spawn(move || relay.pass_on(printed))?;
        Ok(log)
    }

    /// From now on the log, and all else that this process prints, goes to a file.
    pub fn move_to(&self, file: LogFile) -> io::Result<()> {
        file.take_over()?;
        *self.state.file.lock().expect("writing does not panic") = Some(file);
        Ok(())
    }

    pub fn write(&self, event: &Event) {
        if self.state.waiting_bytes.load(Relaxed) > BACKLOG_BYTES {
            self.state.left_out.fetch_add(1, Relaxed);
            return;
        }
        let left_out = self.state.left_out.swap(0, Relaxed);
        let gap = (left_out > 0).then(|| Event::Warning {
            message: format!("the log was not read, and lacks {}", counted(left_out, "line")),
        });
        for event in gap.iter().chain([event]) {
            let line = if self.is_json { json_line(event) } else { text_line(event) };
            self.state.waiting_bytes.fetch_add(line.len(), Relaxed);
            let _ = self.lines.send(line);
        }
    }

    fn pass_on(&self, printed: PipeReader) {
        let (mut printed, mut line) = (BufReader::new(printed), Vec::new());
        while let Ok(1..) = printed.by_ref().take(LINE_BYTES).read_until(b'\n', &mut line) {
            let message =
                format!("a plugin printed: {}", String::from_utf8_lossy(&line).trim_end());
            self.write(&Event::Warning { message });
            line.clear();
        }
    }

    /// Waits a moment for the rest to be written, and says whether it was.
    pub fn drain(&self) -> bool {
        let (start, is_empty) = (Instant::now(), || self.state.waiting_bytes.load(Relaxed) == 0);
        while !is_empty() && start.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(1));
        }
        is_empty()
    }
}

impl State {
    fn emit(&self, line: &str, is_json: bool) -> Result<()> {
        // Not through the standard library's handles, whose locks a stuck write would hold.
        let stream = if is_json { rustix::stdio::stdout() } else { rustix::stdio::stderr() };
        File::from(stream.try_clone_to_owned()?).write_all(line.as_bytes())?;
        self.file.lock().expect("writing does not panic").as_mut().map_or(Ok(()), LogFile::rotate)
    }
}

/// The log of a detached daemon.
pub struct LogFile {
    path: PathBuf,
    file: File,
}

impl LogFile {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::options().create(true).append(true).open(path);
        let file = file.with_context(|| format!("cannot write {}", path.display()))?;
        Ok(Self { path: path.to_owned(), file })
    }

    fn take_over(&self) -> io::Result<()> {
        Ok(dup2_stdout(&self.file).and_then(|()| dup2_stderr(&self.file))?)
    }

    /// Once it is full it takes the place of the one before, unless its name has gone to another.
    fn rotate(&mut self) -> Result<()> {
        let ours = self.file.metadata()?;
        if ours.len() > FILE_BYTES && self.path.metadata()?.ino() == ours.ino() {
            fs::rename(&self.path, self.path.with_added_extension("old"))?;
            *self = Self::open(&self.path)?;
            self.take_over()?;
        }
        Ok(())
    }
}

fn json_line(event: &Event) -> String {
    serde_json::to_string(event).map(|line| line + "\n").unwrap_or_default()
}

fn text_line(event: &Event) -> String {
    let text = match event {
        Event::Watching { folder, .. } => format!("watching {}", folder.display()),
        Event::Generation { change, files_read, milliseconds } => format!(
            "generation {}: {}; {}, {} read, {milliseconds} ms",
            change.generation,
            phrases(change).join("; "),
            counted(change.genomes, "genome"),
            counted(*files_read, "file"),
        ),
        Event::Rejected(note) => format!("rejected {}: {}", note.file, note.reason),
        Event::Tree { method, generation, provisional, milliseconds, .. } => {
            let kind = if *provisional { "provisional tree" } else { "tree" };
            format!("generation {generation}: {method} {kind}, {milliseconds} ms")
        }
        Event::Cluster(change) => format!("generation {}: {change}", change.generation),
        Event::Warning { message } => format!("warning: {message}"),
        Event::Stopped => "stopped".into(),
        other => format!("{other:?}"),
    };
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    format!("{} {}\n", local_time(now.as_secs()), harmless(&text))
}
