//! Keeping a daemon to a number of cores.

/// Confines this thread, and all threads and processes that it starts from now on, to so many of the
/// cores that it may use. Where the system does not allow that, nothing changes.
///
/// A daemon has a pool of threads for each method and one for queries, so that none holds up
/// another. Their sizes alone would not limit their sum.
pub fn confine_to_cores(count: usize) {
    #[cfg(target_os = "linux")]
    {
        use rustix::thread::{CpuSet, sched_getaffinity, sched_getcpu, sched_setaffinity};

        let Ok(allowed) = sched_getaffinity(None) else { return };
        // The kernel put us on a core that was free, so two daemons seldom choose the same.
        let (here, mut chosen) = (sched_getcpu(), CpuSet::new());
        let cores = (here..CpuSet::MAX_CPU).chain(0..here.min(CpuSet::MAX_CPU));
        cores.filter(|&core| allowed.is_set(core)).take(count).for_each(|core| chosen.set(core));
        let _ = sched_setaffinity(None, &chosen);
    }
    #[cfg(not(target_os = "linux"))]
    let _ = count;
}
