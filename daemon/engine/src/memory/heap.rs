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
    let of_groups = group_limit(&groups, |file| read_to_string(file).ok());
    of_groups.into_iter().chain(kilobytes("/proc/meminfo", "MemTotal:")).min()
}

/// The lowest limit of these control groups and those above them, in either version's files.
fn group_limit(groups: &str, read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let limit = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (root, file) = if controllers.is_empty() {
            ("/sys/fs/cgroup", "memory.max")
        } else {
            controllers.split(',').find(|&it| it == "memory")?;
            ("/sys/fs/cgroup/memory", "memory.limit_in_bytes")
        };
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        groups
            .filter_map(|it| read(&Path::new(root).join(it).join(file))?.trim().parse().ok())
            .min()
    };
    groups.lines().filter_map(limit).min()
}

/// A field that a file gives in kilobytes, in bytes.
fn kilobytes(file: &str, field: &str) -> Option<u64> {
    let number = read_to_string(file).ok()?.split_once(field)?.1.split_whitespace().next()?.parse();
    number.ok().map(|kilobytes: u64| 1024 * kilobytes)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_lowest_limit_counts_in_either_version_of_control_groups() {
        let read = |file: &Path| {
            let text = match file.to_str()?.strip_prefix("/sys/fs/cgroup/")? {
                "memory/slurm/job/memory.limit_in_bytes" => "9223372036854771712\n",
                "memory/slurm/memory.limit_in_bytes" => "4000\n",
                "user/memory.max" => "max\n",
                "memory.max" => "7000\n",
                _ => return None,
            };
            Some(text.to_owned())
        };
        assert_eq!(group_limit("5:cpu:/other\n4:memory,hugetlb:/slurm/job\n", read), Some(4000));
        assert_eq!(group_limit("0::/user\n", read), Some(7000));
        assert_eq!(group_limit("5:cpu:/slurm\n", read), None);
    }
}
