//! Pictures, the report and its live page.

mod live;
pub mod report;
mod show;

pub use live::{WebArgs, serve_web};
pub use show::{ShowArgs, show_tree};
