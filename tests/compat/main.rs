//! The promises to users, checked against every release. `docs/compatibility.md` describes them.
//!
//! Each check turns some part of copep into lines of text, and every line that a release gave must
//! still be given. `tests/compat/record` runs the same checks on a release, to write its lines down.

mod answers;
mod api;
mod flags;
mod plugins;
mod releases;
mod signatures;
mod stores;
