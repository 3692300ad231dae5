//! On Linux.

use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::time::Duration;

use rustix::fs::{MemfdFlags, Mode, OFlags, memfd_create};
use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};
use rustix::time::{ClockId, clock_getres};

/// The time between the ticks by which files are dated, and a little for one that comes late.
pub fn kernel_tick() -> Duration {
    let tick = clock_getres(ClockId::RealtimeCoarse).try_into();
    tick.map_or(super::elsewhere::kernel_tick(), |it| Duration::from_millis(1).saturating_add(it))
}

/// Whether any process is writing a file, if that can be told.
///
/// Linux refuses a read lease on a file that any process has open for writing. It tells only the
/// file's owner, and not on every file system.
#[allow(unsafe_code)]
pub fn is_open_for_writing(path: &Path) -> Option<bool> {
    const F_SETSIG: libc::c_int = 10;
    let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
    let file = rustix::fs::open(path, flags, Mode::empty()).ok()?;
    // NFS refuses in the same words whenever the server has not delegated the file.
    rustix::fs::fstatfs(&file).ok().filter(|disk| disk.f_type != rustix::fs::NFS_SUPER_MAGIC)?;
    let control = |command, argument: libc::c_int| {
        // SAFETY: the descriptor is open, and these commands take a number.
        let status = unsafe { libc::fcntl(file.as_raw_fd(), command, argument) };
        if status == 0 { Ok(()) } else { Err(io::Error::last_os_error().kind()) }
    };
    // A writer that comes during the lease raises a signal, and the usual one would end us.
    control(F_SETSIG, libc::SIGURG).ok()?;
    match control(libc::F_SETLEASE, libc::F_RDLCK) {
        Ok(()) => control(libc::F_SETLEASE, libc::F_UNLCK).ok().map(|()| false),
        Err(refusal) => (refusal == io::ErrorKind::WouldBlock).then_some(true),
    }
}

/// A file without a name, to share with a child.
pub fn anonymous_file() -> io::Result<File> {
    Ok(memfd_create("copep-plugin", MemfdFlags::CLOEXEC)?.into())
}

/// The id of the process at the other end.
pub fn peer_process(stream: &UnixStream) -> Option<u32> {
    rustix::net::sockopt::socket_peercred(stream).ok()?.pid.as_raw_nonzero().get().try_into().ok()
}

/// Confines this thread, and all threads and processes that it starts from now on, to so many of the
/// cores that it may use. Where the system does not allow that, nothing changes.
pub fn confine_to_cores(count: usize) {
    let Ok(allowed) = sched_getaffinity(None) else { return };
    // The kernel put us on a core that was free, so two daemons seldom choose the same.
    let (here, mut chosen) = (sched_getcpu(), CpuSet::new());
    let cores = (here..CpuSet::MAX_CPU).chain(0..here.min(CpuSet::MAX_CPU));
    cores.filter(|&core| allowed.is_set(core)).take(count).for_each(|core| chosen.set(core));
    let _ = sched_setaffinity(None, &chosen);
}

/// Makes this thread alone yield the processor to others.
pub fn lower_priority(by: i32) {
    let _ = rustix::process::nice(by);
}
