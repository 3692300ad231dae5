//! Why a file could not be read.

use std::path::{Path, PathBuf};
use std::{fmt, io};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A file that could not be read. It displays as the path, the place, the cause and the cure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    path: Option<PathBuf>,
    member: Option<String>,
    line: Option<usize>,
    cause: String,
    is_io: bool,
    is_reads: bool,
}

impl Error {
    /// A fault in the content as a whole.
    pub(crate) fn new(cause: impl Into<String>) -> Self {
        Self {
            path: None,
            member: None,
            line: None,
            cause: cause.into(),
            is_io: false,
            is_reads: false,
        }
    }

    /// A fault on one line, counted from 1.
    pub(crate) fn at(line: usize, cause: impl Into<String>) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    /// A file of raw reads, where a genome was expected.
    pub(crate) fn of_reads(cause: &str) -> Self {
        Self { is_reads: true, ..Self::new(cause) }
    }

    /// Places a fault that has no line of its own.
    pub(crate) fn near(self, line: usize) -> Self {
        Self { line: self.line.or(Some(line)), ..self }
    }

    pub(crate) fn in_record(self, number: u64) -> Self {
        Self { cause: format!("read {number}: {}", self.cause), ..self }
    }

    /// Whether the file itself holds raw reads, for [`Reads`](crate::Reads) to open.
    #[doc(hidden)]
    pub fn is_reads(&self) -> bool {
        self.is_reads && self.member.is_none()
    }

    pub(crate) fn in_file(self, path: &Path) -> Self {
        let path = if path == "-" { Path::new("standard input") } else { path };
        Self { path: Some(path.into()), ..self }
    }

    pub(crate) fn in_member(mut self, name: &str) -> Self {
        self.member = Some(self.member.map_or(name.into(), |inner| format!("{name}/{inner}")));
        self
    }

    /// Whether the system failed to deliver the bytes, so that a later try may succeed.
    /// Otherwise the content is at fault.
    pub fn is_io(&self) -> bool {
        self.is_io
    }

    /// The message without the path.
    pub fn reason(&self) -> String {
        let member = self.member.as_ref().map(|member| format!("member {member}: "));
        let line = self.line.map(|line| format!("line {line}: "));
        [member.unwrap_or_default(), line.unwrap_or_default(), self.cause.clone()].concat()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(path) = &self.path {
            write!(f, "{}: ", path.display())?;
        }
        f.write_str(&self.reason())
    }
}

impl std::error::Error for Error {}

impl From<io::Error> for Error {
    /// Decoders pass on the errors of the file beneath them, which alone carry a system code.
    fn from(error: io::Error) -> Self {
        match error.downcast::<Self>() {
            Ok(ours) => ours,
            Err(error) if error.raw_os_error().is_some() => {
                Self { is_io: true, ..Self::new(format!("cannot be read: {error}")) }
            }
            Err(error) => Self::new(format!(
                "the compressed data is truncated or corrupt ({error}); download or copy it again"
            )),
        }
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

/// The start of a user's text, in backquotes, fit for a one-line message.
pub(crate) fn quoted(text: &str) -> String {
    let shown = &text[..text.floor_char_boundary(60)];
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("`{}{more}`", shown.replace(char::is_control, "\u{fffd}"))
}
