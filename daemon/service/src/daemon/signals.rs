//! The signals that end a daemon.

use std::ffi::c_int;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

/// A terminal that closes ends its daemon as Ctrl-C would, unless that was started under `nohup`.
pub(super) fn that_stop_it() -> Vec<c_int> {
    [SIGINT, SIGTERM].into_iter().chain(Some(SIGHUP).filter(|&it| !is_ignored(it))).collect()
}

#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: zeros are a valid `sigaction`, and with no new action the call only fills the old.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &raw mut action) == 0
            && action.sa_sigaction == libc::SIG_IGN
    }
}
