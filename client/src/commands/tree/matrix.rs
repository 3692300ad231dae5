//! `copep tree --matrix`.

use std::path::Path;

use anyhow::{Context, Result};
use copep_model::{Named, Options};

use crate::commands::finish::Found;
use crate::commands::lone_builder::LoneBuilder;
use crate::global::Global;

pub fn tree(file: &Path, options: &Options, global: &Global) -> Result<Found> {
    let builder = LoneBuilder::new("a matrix", "bme", options, global)?;
    global.hold_to_memory();
    let Named { names, value: matrix } = copep_formats::read_matrix(file)?;
    global.require_memory(names.len(), 0)?;
    let found = builder.build(names, |plugin, call| plugin.build(&matrix, call));
    found.with_context(|| file.display().to_string())
}
