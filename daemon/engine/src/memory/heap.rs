//! The heap of this process, as the system sees it.

use std::fs::read_to_string;
use std::path::Path;

#[cfg(target_env = "gnu")]
#[allow(unsafe_code)]
mod glibc {
    use std::ffi::c_int;

    pub const TRIM_THRESHOLD: c_int = -1;
    pub const MMAP_THRESHOLD: c_int = -3;

    // SAFETY: these are glibc's signatures, and neither function takes a pointer.
    unsafe extern "C" {
        pub safe fn mallopt(parameter: c_int, value: c_int) -> c_int;
        pub safe fn malloc_trim(keep: usize) -> c_int;
    }
}

/// Stops the allocator from raising its thresholds as it sees large arrays. glibc otherwise keeps up
/// to 64 MB for each thread that ever held one, which suits a short run and not a daemon.
pub fn keep_lean() {
    #[cfg(target_env = "gnu")]
    for (parameter, bytes) in [(glibc::MMAP_THRESHOLD, 2 << 20), (glibc::TRIM_THRESHOLD, 1 << 18)] {
        glibc::mallopt(parameter, bytes);
    }
}

/// Releases the free pages between live allocations.
pub fn release() {
    #[cfg(target_env = "gnu")]
    glibc::malloc_trim(0);
}

/// Whether the process holds more anonymous memory than this, even after [`release`]. Where the
/// system does not tell, it never does.
pub fn exceeds(limit: u64) -> bool {
    let is_over = || kilobytes("/proc/self/status", "RssAnon:").is_some_and(|used| used > limit);
    is_over() && {
        release();
        is_over()
    }
}

/// The machine's memory, or the limit of this process's control group if that is lower.
pub fn of_machine() -> Option<u64> {
    let groups = read_to_string("/proc/self/cgroup").unwrap_or_default();
    let group = groups.lines().find_map(|line| line.strip_prefix("0::")).unwrap_or("/");
    let limits = Path::new(group).ancestors().filter_map(|group| {
        let file = format!("/sys/fs/cgroup{}/memory.max", group.display());
        read_to_string(file).ok()?.trim().parse().ok()
    });
    limits.chain(kilobytes("/proc/meminfo", "MemTotal:")).min()
}

/// A field that a file gives in kilobytes, in bytes.
fn kilobytes(file: &str, field: &str) -> Option<u64> {
    let number = read_to_string(file).ok()?.split_once(field)?.1.split_whitespace().next()?.parse();
    number.ok().map(|kilobytes: u64| 1024 * kilobytes)
}
