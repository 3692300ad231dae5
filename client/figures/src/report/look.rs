//! A figure style, as far as the page's own drawing of the tree follows it.

use std::num::NonZeroU64;

use copep_model::style::{Style, SupportMarks};
use copep_model::{Named, Tree};
use serde::Serialize;

use crate::StyleError;
use crate::clades::{Clade, Finder};
use crate::colours::Paints;
use crate::layout::Layout;
use crate::metadata::Metadata;

#[derive(Serialize)]
pub(super) struct Look<'a> {
    colour_by: Option<&'a str>,
    strips: Vec<&'a str>,
    align_tips: bool,
    hide_names: bool,
    show_support: SupportMarks,
    min_support: f64,
    unit: &'a str,
    sites: Option<NonZeroU64>,
    collapse: Vec<Landmark<'a>>,
    label_clades: Vec<Landmark<'a>>,
    subtree: Option<Landmark<'a>>,
}

/// A clade by its first and last leaves.
#[derive(Serialize)]
struct Landmark<'a> {
    first: &'a str,
    last: &'a str,
    label: Option<String>,
}

impl<'a> Look<'a> {
    /// All but the clades, which need a tree.
    pub fn new(style: &'a Style, metadata: &'a Metadata, paints: &Paints<'a>) -> Self {
        let (show_support, min_support) = style.support();
        Self {
            colour_by: paints.branches.as_ref().map(|paint| paint.column.title),
            strips: paints.strips.iter().map(|paint| paint.column.title).collect(),
            align_tips: style.align_tips == Some(true),
            hide_names: style.hide_names == Some(true),
            show_support,
            min_support,
            unit: style.unit.as_deref().or(metadata.unit.as_deref()).unwrap_or_default(),
            sites: style.sites,
            collapse: Vec::new(),
            label_clades: Vec::new(),
            subtree: None,
        }
    }

    pub fn find_clades(
        &mut self,
        style: &Style,
        tree: &'a Named<Tree>,
        metadata: &Metadata,
    ) -> Result<(), StyleError> {
        let (finder, layout) = (Finder { tree, metadata }, Layout::of(&tree.value));
        let landmark = |Clade { node, label }| {
            let leaves = layout.below(node);
            Landmark {
                first: &tree.names[leaves[0]],
                last: &tree.names[leaves[leaves.len() - 1]],
                label,
            }
        };
        for text in style.collapse.iter().flatten() {
            let forks = finder.clades(text)?.into_iter().filter(|it| !tree.value.is_leaf(it.node));
            self.collapse.extend(forks.map(landmark));
        }
        for text in style.label_clades.iter().flatten() {
            self.label_clades.extend(finder.clades(text)?.into_iter().map(landmark));
        }
        if let Some(text) = &style.subtree {
            self.subtree = Some(landmark(Clade { node: finder.enclosing(text)?, label: None }));
        }
        Ok(())
    }
}
