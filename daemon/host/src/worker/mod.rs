//! Runs other people's plugins in a process of their own, so that a crash or a hang costs one call.
//!
//! A worker loads one library and serves one call at a time. Its standard input is a socket that
//! carries [`messages`] both ways. Arrays lie in two [`shared`] files, which the worker maps.

mod c_runtime;
mod load;
mod messages;
mod process;
mod serve;
mod shared;

pub use messages::SUBCOMMAND;
pub(crate) use process::{Launcher, Process};
pub use serve::serve;
