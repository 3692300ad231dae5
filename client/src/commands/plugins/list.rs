//! `copep plugins`.

use std::io::{self, Write};

use anyhow::Result;
use console::style;
use copep_host::{Description, Listing, Plugin};
use serde_json::{Value, json};

use crate::global::Global;
use crate::output::{self, Output, harmless};

pub fn run(global: &Global) -> Result<()> {
    let registry = global.plugins()?;
    let Listing { mut plugins, hidden, problems } = registry.list();
    plugins.sort_by_key(|plugin| (plugin.description().kind, plugin.description().input));
    let hidden =
        hidden.iter().map(|it| format!("{it} cannot be chosen, because its name is taken"));
    let problems = Vec::from_iter(problems.iter().map(ToString::to_string).chain(hidden));
    problems.iter().for_each(|problem| output::warn(problem));
    let searched = Vec::from_iter(registry.places().search.iter().map(|it| it.to_string_lossy()));

    if global.json {
        let plugins = Vec::from_iter(plugins.iter().map(as_json));
        let listing = json!({"plugins": plugins, "problems": problems, "searched": searched});
        return Output::default().json(&listing);
    }
    Output::default().write(|out| {
        write_groups(out, &plugins)?;
        writeln!(out, "Set an option with --option key=value.")?;
        writeln!(out, "Libraries are loaded from --plugin FILE, and from:")?;
        searched.iter().try_for_each(|place| writeln!(out, "  {}", harmless(place)))
    })
}

pub fn as_json(plugin: &Plugin) -> Value {
    let Description { name, kind, input, summary, options, is_pairwise, .. } = plugin.description();
    json!({
        "name": name,
        "kind": kind,
        "input": input,
        "summary": summary,
        "options": options,
        "pairwise": is_pairwise,
        "file": plugin.file().map(|file| file.to_string_lossy()),
    })
}

fn write_groups(out: &mut dyn Write, plugins: &[Plugin]) -> io::Result<()> {
    let group = |plugin: &Plugin| (plugin.description().kind, plugin.description().input);
    let width = plugins.iter().map(|plugin| plugin.description().name.len()).max().unwrap_or(0);
    for plugins in plugins.chunk_by(|a, b| group(a) == group(b)) {
        let (kind, input) = group(&plugins[0]);
        writeln!(out, "{}", style(format!("--{kind}, given {input}")).bold())?;
        for plugin in plugins {
            let Description { name, summary, options, .. } = plugin.description();
            writeln!(out, "  {name:width$}  {}", harmless(summary))?;
            let options =
                options.iter().map(|it| format!("{}={}: {}", it.key, it.default, it.help));
            for line in options.chain(plugin.file().map(|it| format!("from {}", it.display()))) {
                writeln!(out, "  {:width$}    {}", "", style(harmless(&line)).dim())?;
            }
        }
        writeln!(out)?;
    }
    Ok(())
}
