//! The output of the commands that make a file.

use std::io::{self, Write};
use std::path::Path;

use anyhow::Result;
use serde_json::json;

use crate::global::Global;
use crate::output::Output;

pub(super) fn print(text: &str, global: &Global) -> Result<()> {
    if global.json {
        return Output::default().json(&json!({ "text": text }));
    }
    Ok(io::stdout().write_all(text.as_bytes())?)
}

pub(super) fn say_written(path: &Path, global: &Global) -> Result<()> {
    if global.json {
        return Output::default().json(&json!({ "written": path.to_string_lossy() }));
    }
    print(&format!("wrote {}\n", path.display()), global)
}
