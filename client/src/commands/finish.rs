//! Rooting and showing a tree, whichever command found it.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use copep_figures::{leaves_named, rooted_by_settings, rooted_on};
use copep_model::{Named, Tree};
use copep_protocol::trees::TreeMore;
use copep_trees::newick;
use serde_json::json;

use crate::commands::figures::{ShowArgs, Showing};
use crate::global::Global;
use crate::output;
use crate::session::Session;
use crate::usage::UsageError;

/// A tree from any source.
pub struct Found {
    pub tree: Named<Tree>,
    /// What was used, defaults included.
    pub settings: BTreeMap<String, String>,
    /// Facts about the tree, for standard error.
    pub notes: Vec<String>,
    /// If there are any, a branch's support is the number of the text that labels it.
    pub labels: Vec<String>,
    /// Further fields of the JSON output.
    pub details: serde_json::Map<String, serde_json::Value>,
    /// What its collection says of it, if it is a collection's.
    pub more: TreeMore,
}

impl Found {
    pub fn new(tree: Named<Tree>) -> Self {
        Self {
            tree,
            settings: BTreeMap::new(),
            notes: Vec::new(),
            labels: Vec::new(),
            details: serde_json::Map::new(),
            more: TreeMore::default(),
        }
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
        let Found { mut tree, settings, notes, labels, mut details, more } = found;
        let outgroup = &more.presentation.outgroup;
        self.show.check(global.json)?;
        if !self.negative_lengths {
            copep_trees::clamp_lengths(&mut tree.value);
        }
        if self.midpoint || !self.outgroup.is_empty() || !outgroup.is_empty() {
            // Numbered by name, so that ties break alike whatever the source.
            tree = copep_trees::sort_taxa(&tree);
            tree.value = self.rooted(&tree, outgroup)?;
        }
        let showing = Showing { tree, session, more };
        if !labels.is_empty() {
            let tree = self.show.part(showing)?;
            notes.iter().for_each(|note| output::note(note));
            return self
                .labelled(newick::write_with_texts(&tree.value, &tree.names, &labels), global);
        }
        if global.json {
            let tree = self.show.part(showing)?;
            details.insert("newick".into(), newick::write(&tree.value, &tree.names).into());
            details.extend([("settings".into(), json!(settings)), ("notes".into(), json!(notes))]);
            return self.show.output.json_with_settings(&details, &settings);
        }
        notes.iter().for_each(|note| output::note(note));
        self.show.show(showing)
    }

    /// Several values on a branch are for other programs, so they are written only as Newick.
    fn labelled(&self, newick: String, global: &Global) -> Result<()> {
        let ending = self.show.output.file().and_then(|file| file.extension()?.to_str());
        let is_newick = ending.is_none_or(|it| ["nwk", "newick", "tre", "tree"].contains(&it));
        let advice =
            "several --branch-labels are written only as Newick: give one, or use -o FILE.nwk";
        ensure!(is_newick && !global.json, UsageError(advice.into()));
        self.show.output.lines(&[newick])
    }

    /// Rooted as the flags say, or else on the outgroup of the settings.
    fn rooted(&self, tree: &Named<Tree>, usual: &[String]) -> Result<Tree> {
        let warn = |text: String| output::warn(&text);
        if self.midpoint {
            return Ok(copep_trees::root_at_midpoint(&tree.value)?);
        }
        if self.outgroup.is_empty() {
            return Ok(rooted_by_settings(tree, usual, warn).unwrap_or_else(|| tree.value.clone()));
        }
        let mut outgroup = Vec::new();
        for list in &self.outgroup {
            outgroup.extend(leaves_named(list, &tree.names)?);
        }
        Ok(rooted_on(tree, &outgroup, warn)?)
    }
}
