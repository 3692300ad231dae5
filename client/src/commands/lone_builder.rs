//! A tree from an input that needs no stage but a builder.

use anyhow::{Result, anyhow, bail};
use copep_host::{Call, Done, Kind, Plugin, name_taxa};
use copep_model::{Named, Options, Tree};

use crate::commands::finish::Found;
use crate::global::Global;
use crate::output;
use crate::progress::Bar;
use crate::usage::UsageError;

pub struct LoneBuilder<'a> {
    plugin: Plugin,
    options: &'a Options,
}

impl<'a> LoneBuilder<'a> {
    /// Finds the builder, and refuses options that `input` has no use for.
    pub fn new(input: &str, default: &str, options: &'a Options, global: &Global) -> Result<Self> {
        let mut usable = Options::default();
        (usable.builder, usable.seed) = (options.builder.clone(), options.seed);
        usable.plugin_options.clone_from(&options.plugin_options);
        if usable != *options {
            let advice =
                format!("{input} needs only a builder: use --builder, --option and --seed");
            bail!(UsageError(advice));
        }
        let name = options.builder.as_deref().unwrap_or(default);
        let plugin = global.plugins()?.find(Kind::Builder, name)?;
        copep_host::check_options([&plugin], &options.plugin_options)?;
        Ok(Self { plugin, options })
    }

    /// Makes the call, and puts names into whatever the builder says.
    pub fn build(
        &self,
        names: Vec<String>,
        call: impl FnOnce(&Plugin, Call) -> copep_host::Result<Done<Tree>>,
    ) -> Result<Found> {
        let build = |circumstances: Call| call(&self.plugin, circumstances);
        let done = self.plugin.with_findings(Call::new(self.options, &Bar::new()), build);
        let done = done.map_err(|error| anyhow!(name_taxa(&error.to_string(), &names)))?;
        done.warnings.iter().for_each(|warning| output::warn(&name_taxa(warning, &names)));
        let notes = done.notes.iter().map(|note| name_taxa(note, &names)).collect();
        let mut found = Found { notes, ..Found::new(Named { names, value: done.value.tree }) };
        let value = |text: String| text.parse().map_or(text.into(), serde_json::Value::Number);
        found.details.extend(done.value.facts.into_iter().map(|(key, text)| (key, value(text))));
        found.settings.insert("builder".into(), self.plugin.description().name.clone());
        let settings = self.plugin.settings(&self.options.plugin_options);
        found
            .settings
            .extend(settings.map(|(key, value)| (format!("builder.{key}"), value.into())));
        Ok(found)
    }
}
