//! Pictures, the report and its live page.

mod asker;
mod gather;
mod live;
mod presentation;
pub mod report;
mod show;
mod style;
mod table;

pub use live::{WebArgs, serve_web};
pub use show::{Format, ShowArgs, Showing};
