//! The calls that only Linux has, and what stands in for them elsewhere.
//!
//! This crate serves copep's own and is no API: anything in it may change.

// It is compiled on Linux too, so that it cannot rot.
#[cfg_attr(target_os = "linux", allow(dead_code))]
mod elsewhere;
#[cfg(target_os = "linux")]
mod linux;

#[cfg(not(target_os = "linux"))]
use elsewhere as system;
#[cfg(target_os = "linux")]
use linux as system;
#[doc(hidden)]
pub use system::{
    anonymous_file, confine_to_cores, is_open_for_writing, kernel_tick, lower_priority,
    peer_process,
};
