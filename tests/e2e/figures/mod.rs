//! Pictures, the report, the files that set copep up, and the commands in the docs.

mod command;
mod docs;
mod draw;
mod report;
mod setup;
mod show;
