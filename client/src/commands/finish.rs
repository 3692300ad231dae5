//! Rooting and showing a tree, whichever command found it.

use std::collections::BTreeMap;

use anyhow::{Context, Result};
use copep_model::words::some_of;
use copep_model::{Named, Tree};
use copep_trees::newick;
use serde_json::json;

use crate::commands::figures::{ShowArgs, show_tree};
use crate::global::Global;
use crate::output;
use crate::session::Session;

/// A tree from any source.
pub struct Found {
    pub tree: Named<Tree>,
    /// What was used, defaults included.
    pub settings: BTreeMap<String, String>,
    /// Facts about the tree, for standard error.
    pub notes: Vec<String>,
    /// Further fields of the JSON output.
    pub details: serde_json::Map<String, serde_json::Value>,
}

impl Found {
    pub fn new(tree: Named<Tree>) -> Self {
        Self { tree, settings: BTreeMap::new(), notes: Vec::new(), details: serde_json::Map::new() }
    }
}

/// What is done with a tree once it is built.
#[derive(clap::Args)]
#[command(next_help_heading = "Output")]
pub struct Finish {
    /// Root the tree on these taxa, separated by commas (may be repeated)
    #[arg(long, value_name = "NAMES", conflicts_with = "midpoint")]
    outgroup: Vec<String>,
    /// Root the tree halfway along its longest path
    #[arg(long)]
    midpoint: bool,
    /// Keep negative branch lengths, which are otherwise raised to zero
    #[arg(long)]
    pub negative_lengths: bool,
    #[command(flatten)]
    pub show: ShowArgs,
}

impl Finish {
    pub fn show(&self, found: Found, session: Option<&mut Session>, global: &Global) -> Result<()> {
        let Found { mut tree, settings, notes, mut details } = found;
        if !self.negative_lengths {
            copep_trees::clamp_lengths(&mut tree.value);
        }
        if self.midpoint || !self.outgroup.is_empty() {
            // Numbered by name, so that ties break alike whatever the source.
            tree = copep_trees::sort_taxa(&tree);
            tree.value = self.rooted(&tree)?;
        }
        if global.json {
            details.insert("newick".into(), newick::write(&tree.value, &tree.names).into());
            details.extend([("settings".into(), json!(settings)), ("notes".into(), json!(notes))]);
            return self.show.output.json(&details);
        }
        notes.iter().for_each(|note| output::note(note));
        show_tree(&self.show, &tree, session)
    }

    fn rooted(&self, tree: &Named<Tree>) -> Result<Tree> {
        if self.midpoint {
            return Ok(copep_trees::root_at_midpoint(&tree.value)?);
        }
        let find = |name: &str| tree.names.iter().position(|known| known == name);
        let mut outgroup = Vec::new();
        for list in &self.outgroup {
            // A name may itself hold a comma.
            let names =
                if find(list).is_some() { vec![&list[..]] } else { list.split(',').collect() };
            for name in names {
                outgroup.push(find(name).or(find(name.trim())).with_context(|| {
                    let nearest = tree.names.iter().min_by_key(|it| strsim::levenshtein(name, it));
                    format!(
                        "the tree has no `{name}`; did you mean `{}`?",
                        nearest.map_or("", |it| it)
                    )
                })?);
            }
        }
        let rooted = copep_trees::root_at_outgroup(&tree.value, &outgroup)?;
        if !rooted.intruders.is_empty() {
            let names = some_of(rooted.intruders.iter().map(|&it| &tree.names[it]));
            output::warn(&format!("the outgroup is not a clade: its side also holds {names}"));
        }
        Ok(rooted.tree)
    }
}
