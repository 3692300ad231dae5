//! `copep tree --matrix`.

use std::path::Path;

use anyhow::{Context, Result};
use copep_formats::Values;
use copep_model::{Named, Options};

use crate::commands::finish::Found;
use crate::commands::lone_builder::LoneBuilder;
use crate::global::Global;
use crate::output;

pub fn tree(
    file: &Path,
    values: Option<Values>,
    options: &Options,
    global: &Global,
) -> Result<Found> {
    let builder = LoneBuilder::new("a matrix", "bme", options, global)?;
    global.hold_to_memory();
    let (Named { names, value: matrix }, warnings) = copep_formats::read_matrix_of(file, values)?;
    warnings.iter().for_each(|text| output::warn(&format!("{}: {text}", file.display())));
    global.require_memory(names.len(), 0)?;
    let found = builder.build(names, |plugin, call| plugin.build(&matrix, call));
    found.with_context(|| file.display().to_string())
}
