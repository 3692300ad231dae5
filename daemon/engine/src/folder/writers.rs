//! Whether a file is still being written, where no event tells: behind a link, or with no daemon.

use std::path::Path;
use std::thread::sleep;
use std::time::Duration;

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

/// Linux refuses a read lease on a file that any process has open for writing. It tells only the
/// file's owner, and not on every file system.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn is_open_for_writing(path: &Path) -> Option<bool> {
    use std::os::fd::AsRawFd;

    use rustix::fs::{Mode, OFlags};

    const F_SETSIG: libc::c_int = 10;
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let file = rustix::fs::open(path, flags, Mode::empty()).ok()?;
    // NFS refuses in the same words whenever the server has not delegated the file.
    rustix::fs::fstatfs(&file).ok().filter(|disk| disk.f_type != rustix::fs::NFS_SUPER_MAGIC)?;
    let control = |command, argument: libc::c_int| {
        // SAFETY: the descriptor is open, and these commands take a number.
        let status = unsafe { libc::fcntl(file.as_raw_fd(), command, argument) };
        if status == 0 { Ok(()) } else { Err(std::io::Error::last_os_error().kind()) }
    };
    // A writer that comes during the lease raises a signal, and the usual one would end us.
    control(F_SETSIG, libc::SIGURG).ok()?;
    match control(libc::F_SETLEASE, libc::F_RDLCK) {
        Ok(()) => control(libc::F_SETLEASE, libc::F_UNLCK).ok().map(|()| false),
        Err(refusal) => (refusal == std::io::ErrorKind::WouldBlock).then_some(true),
    }
}

#[cfg(not(target_os = "linux"))]
fn is_open_for_writing(_: &Path) -> Option<bool> {
    None
}
