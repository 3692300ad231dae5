//! A tree with all that is to be drawn on and beside it.

use std::borrow::Cow;

use copep_model::style::{Style, SupportMarks};
use copep_model::words::counted;
use copep_model::{Named, Tree};

use crate::StyleError;
use crate::clades::{Clade, Finder, subtree};
use crate::colours::{Colour, Colouring, Key, Paints};
use crate::label::Label;
use crate::layout::{Layout, round_down, shared};
use crate::metadata::Metadata;

/// A tree to draw as [text](Self::terminal) or as a [picture](Self::picture), rooted as it is.
pub struct Figure<'a> {
    named: Cow<'a, Named<Tree>>,
    pub(crate) style: Style,
    pub(crate) layout: Layout,
    /// What is written at each leaf.
    pub(crate) labels: Vec<Label>,
    /// For each node, the colour that all of its leaves share.
    pub(crate) colours: Vec<Option<Colour>>,
    pub(crate) strips: Vec<Strip>,
    /// That of `colours` first, if there are any.
    pub(crate) keys: Vec<Key>,
    pub(crate) collapsed: Vec<Clade>,
    pub(crate) labelled: Vec<Clade>,
    pub(crate) warnings: Vec<String>,
}

/// A colour for each leaf, in a band beside the tree.
pub(crate) struct Strip {
    pub title: String,
    pub colours: Vec<Option<Colour>>,
    /// Whether it touches the strip before it, as the columns of a heat map do.
    pub joined: bool,
}

impl<'a> Figure<'a> {
    /// Lays a tree out, in the default style.
    pub fn new(named: &'a Named<Tree>, colouring: Option<&'a Colouring>) -> Self {
        let mut figure = Self::bare(Cow::Borrowed(named), Style::default());
        if let Some(colouring) = colouring {
            let groups = colouring.groups_of(&named.names).into_iter();
            let colours = groups.map(|group| Some(colouring.groups[group?].colour));
            figure.colours = shared(&named.value, colours.collect());
            figure.keys.push(colouring.key());
        }
        figure
    }

    /// Lays a tree out in a style, whose columns are those of `metadata`.
    #[doc(hidden)]
    pub fn styled(
        named: &'a Named<Tree>,
        metadata: &Metadata,
        style: &Style,
    ) -> Result<Self, StyleError> {
        let whole = Finder { tree: named, metadata };
        let shown = match &style.subtree {
            Some(clade) => Cow::Owned(subtree(named, metadata, clade)?),
            None => Cow::Borrowed(named),
        };
        let mut figure = Self::bare(shown, style.clone());
        let part = Finder { tree: &figure.named, metadata };
        let clades = |texts: &Option<Vec<String>>| -> Result<Vec<Clade>, StyleError> {
            let mut clades = Vec::new();
            for text in texts.iter().flatten() {
                // A clade that lies outside the subtree is no mistake.
                clades.extend(part.clades(text).or_else(|_| whole.clades(text).map(|_| vec![]))?);
            }
            Ok(clades)
        };
        (figure.collapsed, figure.labelled) =
            (clades(&style.collapse)?, clades(&style.label_clades)?);
        figure.collapsed.retain(|clade| figure.layout.span[clade.node].len() > 1);
        figure.labels = Label::of_leaves(style, metadata, &figure.named.names)?;
        figure.paint(metadata)?;
        if style.unit.is_none() {
            figure.style.unit.clone_from(&metadata.unit);
            figure.style.sites = style.sites.or(metadata.sites(&figure.named.names));
        }
        Ok(figure)
    }

    fn bare(named: Cow<'a, Named<Tree>>, style: Style) -> Self {
        Self {
            layout: Layout::of(&named.value),
            labels: named.names.iter().map(|name| Label::plain(name)).collect(),
            colours: vec![None; named.value.nodes().len()],
            strips: Vec::new(),
            keys: Vec::new(),
            collapsed: Vec::new(),
            labelled: Vec::new(),
            warnings: Vec::new(),
            named,
            style,
        }
    }

    fn paint(&mut self, metadata: &Metadata) -> Result<(), StyleError> {
        let paints = Paints::of(&self.style, metadata, &self.named.names)?;
        if let Some(paint) = &paints.branches {
            self.colours = shared(self.tree(), paints.colours(paint));
        }
        let strips = paints.strips.iter().enumerate().map(|(index, paint)| Strip {
            title: paint.column.title.into(),
            colours: paints.colours(paint),
            joined: paints.strips[..index].last().is_some_and(|before| before.scale == paint.scale),
        });
        self.strips = strips.collect();
        self.warnings = paints.warnings;
        self.keys = paints.scales.into_iter().map(|scale| scale.key).collect();
        Ok(())
    }

    pub(crate) fn tree(&self) -> &Tree {
        &self.named.value
    }

    /// A name, in italics if the style has them and it is a species'.
    pub(crate) fn label(&self, text: &str) -> Label {
        Label::styled(text, &self.style)
    }

    /// The support of the branch above a node, if the style shows it.
    pub(crate) fn support(&self, node: usize) -> Option<f64> {
        let (tree, (marks, least)) = (self.tree(), self.style.support());
        let forks = tree.children(node).len() > 1 && node != tree.root();
        let shown = |it: &f64| forks && marks != SupportMarks::None && (least..=100.0).contains(it);
        tree.nodes()[node].support.filter(shown).map(f64::round)
    }

    /// The length and label of a scale bar, which is at most `most` unless that is under one SNP.
    pub(crate) fn scale_bar(&self, most: f64) -> (f64, String) {
        let Some(sites) = self.style.sites.map(|sites| sites.get() as f64) else {
            let (length, number) = round_down(most);
            let unit = self.style.unit.as_deref().unwrap_or_default();
            // A unit is given in the plural.
            let number = if number == "1" && !unit.is_empty() { "1.0" } else { &number };
            return (length, format!("{number} {unit}").trim_end().into());
        };
        let (snps, _) = round_down((most * sites).max(1.0));
        (snps / sites, counted(snps as u64, "SNP"))
    }
}
