//! Pictures, the report and its live page.

mod gather;
mod live;
mod presentation;
pub mod report;
mod show;
mod style;
mod table;

pub use live::{WebArgs, serve_web};
pub use presentation::style_of;
pub use show::{Format, ShowArgs, Showing};
