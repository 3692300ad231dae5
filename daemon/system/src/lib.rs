//! The calls that only Linux has, and what stands in for them elsewhere.
//!
//! This crate serves copep's own and is no API: anything in it may change.

// It is compiled on Linux too, so that it cannot rot.
#[cfg_attr(target_os = "linux", allow(dead_code))]
mod elsewhere;
#[cfg(target_os = "linux")]
mod linux;

#[cfg(not(target_os = "linux"))]
pub use elsewhere::*;
#[cfg(target_os = "linux")]
pub use linux::*;
