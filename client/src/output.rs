//! Results go to standard output or a file; everything else goes to standard error.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use anyhow::{Context, Result, ensure};
use clap::Args;
use console::Color;
use copep_formats::{csv_cell, tsv_cell};
use copep_model::words::counted;
use copep_protocol::Full;
use serde::Serialize;
use serde_json::{Value, json};

use crate::hints;
use crate::usage::UsageError;

const BUFFER: usize = 1 << 16;

/// Whether a result has gone to standard output.
static ANSWERED: AtomicBool = AtomicBool::new(false);

#[derive(Args, Clone, Default)]
pub struct Output {
    /// Write the result to this file
    #[arg(short, long, value_name = "FILE", help_heading = None::<&str>)]
    pub output: Option<PathBuf>,
}

impl Output {
    /// The file, unless the result goes to standard output.
    pub fn file(&self) -> Option<&Path> {
        self.output.as_deref().filter(|&path| path != "-")
    }

    /// The file's ending in lower case, which is empty if there is none.
    pub fn ending(&self) -> String {
        self.file().and_then(Path::extension).unwrap_or_default().to_string_lossy().to_lowercase()
    }

    /// What parts the cells of a table here, and how a name becomes a cell.
    pub fn dialect(&self) -> (&'static str, fn(&str) -> Cow<'_, str>) {
        if self.ending() == "csv" { (",", csv_cell) } else { ("\t", tsv_cell) }
    }

    /// The file or standard output, behind a buffer that is to be flushed.
    pub fn open(&self) -> Result<Box<dyn Write + Send>> {
        let ending = self.ending();
        ensure!(
            !["gz", "bz2", "xz", "zst", "zip", "xls", "xlsx", "docx"].contains(&&*ending),
            UsageError(format!("copep writes no .{ending} file: choose another ending"))
        );
        let out: Box<dyn Write + Send> = match self.file() {
            Some(path) => Box::new(File::create(path).with_context(|| unwritable(path))?),
            None => {
                ANSWERED.store(true, Relaxed);
                Box::new(io::stdout())
            }
        };
        Ok(Box::new(BufWriter::with_capacity(BUFFER, out)))
    }

    pub fn write(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut out = self.open()?;
        let written = write(&mut out).and_then(|()| out.flush());
        match self.file() {
            Some(path) => written.with_context(|| unwritable(path)),
            None => Ok(written?),
        }
    }

    pub fn lines(&self, lines: &[String]) -> Result<()> {
        self.write(|out| lines.iter().try_for_each(|line| writeln!(out, "{line}")))
    }

    /// Writes a value as one line of JSON.
    pub fn json(&self, value: &impl Serialize) -> Result<()> {
        self.write(|out| {
            serde_json::to_writer(&mut *out, value)?;
            writeln!(out)
        })
    }

    /// The same for an answer with `settings`, which are all text. `typed_settings` beside them has
    /// numbers and truth values as such.
    pub fn json_with_settings(
        &self,
        answer: &impl Serialize,
        settings: &BTreeMap<String, String>,
    ) -> Result<()> {
        let typed = |text: &str| match serde_json::from_str(text) {
            Ok(value @ (Value::Number(_) | Value::Bool(_))) => value,
            _ => text.into(),
        };
        let typed_settings =
            BTreeMap::from_iter(settings.iter().map(|(key, text)| (key, typed(text))));
        self.json(&Full { answer, more: json!({ "typed_settings": typed_settings }) })
    }
}

pub fn write_file(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let fill = |file| {
        let mut out = BufWriter::with_capacity(BUFFER, file);
        write(&mut out).and_then(|()| out.flush())
    };
    File::create(path).and_then(fill).with_context(|| unwritable(path))
}

fn unwritable(path: &Path) -> String {
    format!("cannot write {}", path.display())
}

pub fn make_folder(path: &Path) -> Result<()> {
    fs::create_dir_all(path).with_context(|| format!("cannot make the folder {}", path.display()))
}

/// Text from a user's files, with nothing in it that a terminal would obey.
pub fn harmless(text: &str) -> Cow<'_, str> {
    if text.contains(char::is_control) {
        text.replace(char::is_control, "\u{fffd}").into()
    } else {
        text.into()
    }
}

/// Writes a labelled message to standard error. If that is closed there is nobody to tell.
pub fn tell(label: &str, colour: Color, text: &str) {
    let label = console::style(label).for_stderr().fg(colour).bold();
    let lines: Vec<_> = text.lines().map(harmless).collect();
    let _ = writeln!(io::stderr(), "{label}: {}", lines.join("\n  "));
}

pub fn error(text: &str) {
    tell("error", Color::Red, &hints::suited(text));
}

/// Gives a failure as JSON on standard output, unless a result is there already.
pub fn error_as_json(text: &str, status: u8) {
    if !ANSWERED.load(Relaxed) {
        // Standard error has had it too, so a closed pipe loses nothing.
        let _ = Output::default().json(&json!({"error": hints::suited(text), "status": status}));
    }
}

pub fn warn(text: &str) {
    tell("warning", Color::Yellow, &hints::suited(text));
}

/// Points to the table of the names that an export into this folder had to change, if it had.
pub fn warn_of_renaming(folder: &Path) {
    let table = folder.join("renamed.tsv");
    if table.exists() {
        warn(&format!(
            "other programs misread names with spaces or signs, so {} lists some that were changed",
            table.display()
        ));
    }
}

pub fn rejected(file: &str, reason: &str) {
    tell("rejected", Color::Yellow, &format!("{file}: {reason}"));
}

/// Fails if `--strict` is given and any file was rejected.
pub fn hold_to_strict(strict: bool, rejected: usize) -> Result<()> {
    ensure!(
        !strict || rejected == 0,
        "{} rejected, which --strict forbids",
        counted(rejected, "file")
    );
    Ok(())
}

pub fn note(text: &str) {
    tell("note", Color::Cyan, text);
}

/// A moment, given in seconds since 1970, on the local clock.
pub fn local_time(seconds: u64) -> String {
    let moment = jiff::Timestamp::from_second(seconds as i64).unwrap_or_default();
    moment.to_zoned(jiff::tz::TimeZone::system()).strftime("%Y-%m-%d %H:%M:%S").to_string()
}
