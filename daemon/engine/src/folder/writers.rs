//! Whether a file is still being written, where no event tells: behind a link, or with no daemon.

use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

use copep_system::is_open_for_writing;

use super::scan::{Listed, Stat};

/// A file that is open for writing counts as whole once it has held still for this long.
pub const STILL: Duration = Duration::from_secs(10);

/// A file about which there is only doubt must hold still for this long.
const CALM: Duration = Duration::from_secs(1);

/// Whether a changed file may be read. It may wait a moment, after which the file's stat tells.
pub(super) fn await_calm(file: &Listed) -> bool {
    match (has_writer(&file.path, file.stat), file.is_linked) {
        (Some(true), true) => return false,
        // A script may well ask for a tree before it closes the file that it has just written.
        (Some(true), false) | (None, true) => sleep(CALM.saturating_sub(file.stat.age())),
        (Some(false), _) | (None, false) => {}
    }
    true
}

/// What `read` makes of a file, unless that is being written.
pub(super) fn read_whole<T>(path: &Path, read: impl FnOnce() -> T) -> Option<T> {
    let stat = || path.metadata().ok().as_ref().map(Stat::of);
    let (before, value) = (stat(), read());
    let is_open = before.is_some_and(|stat| has_writer(path, stat) == Some(true));
    (!is_open && stat() == before).then_some(value)
}

/// Whether a file that changed lately is open for writing, if the system tells.
fn has_writer(path: &Path, stat: Stat) -> Option<bool> {
    // A process that is being started holds its parent's files for a moment.
    for pause in [0, 5, 25].map(Duration::from_millis) {
        sleep(pause);
        if stat.age() >= STILL || !is_open_for_writing(path)? {
            return Some(false);
        }
    }
    Some(true)
}
