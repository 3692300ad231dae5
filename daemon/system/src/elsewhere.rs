//! On other systems.

use std::fs::File;
use std::io;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Duration;

/// The longest tick that is usual.
pub fn kernel_tick() -> Duration {
    Duration::from_millis(10)
}

/// It cannot be told.
pub fn is_open_for_writing(_: &Path) -> Option<bool> {
    None
}

/// A temporary file.
pub fn anonymous_file() -> io::Result<File> {
    tempfile::tempfile()
}

/// It is not known.
pub fn peer_process(_: &UnixStream) -> Option<u32> {
    None
}

/// The threads of each pool are the only limit.
pub fn confine_to_cores(_: usize) {}

/// Nothing changes, since it would for the whole process.
pub fn lower_priority(_: i32) {}
