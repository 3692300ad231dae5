//! A report as its page takes it; `page/types.js` describes this from the other side. Trees and
//! genomes are a list for each property, which a browser reads many times faster than objects.

use std::collections::BTreeSet;

use copep_model::options::Method;
use copep_model::style::Style;
use copep_protocol::collection::FileNote;
use copep_protocol::genomes::GenomeSummary;
use serde::Serialize;

use super::Report;
use super::analyses::Analysis;
use super::changes::Change;
use super::columns::{self, PackedColumn};
use super::heat::Heat;
use super::look::Look;
use super::methods::Methods;
use super::trees::Entry;
use crate::colours::Paints;
use crate::label::Label;
use crate::metadata::Lineage;
use crate::{Figure, StyleError};

/// A picture of more leaves than this would weigh on the page.
const MOST_FOR_FIGURE: usize = 3000;

#[derive(Serialize)]
struct Packed<'a> {
    title: &'a str,
    facts: &'a [String],
    warnings: BTreeSet<String>,
    time: i64,
    trees: Vec<FlatTree<'a>>,
    genomes: Genomes<'a>,
    columns: Vec<PackedColumn<'a>>,
    lineages: &'a [Lineage],
    look: Look<'a>,
    figure: Option<String>,
    changes: &'a [Change],
    rejected: &'a [FileNote],
    skipped: &'a [FileNote],
    heat: &'a Option<Heat>,
    analyses: &'a [Analysis],
    methods: &'a Option<Methods>,
}

#[derive(Serialize)]
struct FlatTree<'a> {
    method: Method,
    names: &'a [String],
    labels: Option<Vec<Vec<String>>>,
    parents: Vec<isize>,
    lengths: Vec<Option<f64>>,
    supports: Vec<Option<f64>>,
    rivals: Vec<u32>,
    agreement: Vec<f64>,
}

#[derive(Serialize)]
struct Genomes<'a> {
    names: &'a [String],
    sources: Vec<&'a str>,
    proteins: Vec<u64>,
    residues: Vec<u64>,
    core_shares: Vec<Option<f64>>,
    flags: Vec<&'a [String]>,
    warnings: Vec<&'a [String]>,
    arrivals: Vec<u64>,
    lineages: Vec<isize>,
}

impl Report {
    /// A part of the style that does not suit the tree is left out, with a warning.
    pub(crate) fn packed(&self) -> String {
        let (style, metadata) = (&self.style, &self.metadata);
        let mut warnings = self.warnings.clone();
        let mut warn = |cause: StyleError| warnings.extend([format!("the figure style: {cause}")]);
        let paints =
            Paints::of(style, metadata, &self.names).map_err(&mut warn).unwrap_or_default();
        let mut look = Look::new(style, metadata, &paints);
        let mut figure = None;
        if let Some(tree) = self.trees.first() {
            look.find_clades(style, tree, metadata).unwrap_or_else(&mut warn);
            if *style != Style::default() && tree.names.len() <= MOST_FOR_FIGURE {
                figure =
                    Figure::styled(tree, metadata, style).map_err(warn).ok().map(|it| it.svg());
            }
        }
        let packed = Packed {
            title: &self.title,
            facts: &self.facts,
            warnings,
            time: jiff::Timestamp::now().as_second(),
            trees: self.trees.entries().iter().map(|entry| self.flat(entry)).collect(),
            genomes: self.packed_genomes(),
            columns: columns::pack(metadata, &self.names, &paints),
            lineages: &metadata.lineages,
            look,
            figure,
            changes: &self.changes.list,
            rejected: &self.rejected,
            skipped: &self.skipped,
            heat: &self.heat,
            analyses: &self.analyses,
            methods: &self.methods,
        };
        serde_json::to_string(&packed).expect("all keys are strings")
    }

    fn flat<'a>(&'a self, entry: &'a Entry) -> FlatTree<'a> {
        let (names, nodes) = (&entry.tree.names, entry.tree.value.nodes());
        let Style { italics, label_by, .. } = &self.style;
        let relabelled = *italics == Some(true) || label_by.is_some();
        let labels = relabelled.then(|| Label::of_leaves(&self.style, &self.metadata, names).ok());
        FlatTree {
            method: entry.method,
            names,
            labels: labels.flatten().map(|labels| labels.into_iter().map(by_turns).collect()),
            parents: nodes.iter().map(|node| node.parent.map_or(-1, |it| it as isize)).collect(),
            lengths: nodes.iter().map(|node| node.length).collect(),
            supports: nodes.iter().map(|node| node.support).collect(),
            rivals: self.trees.rivals(entry),
            agreement: self.trees.agreement(entry),
        }
    }

    fn packed_genomes(&self) -> Genomes<'_> {
        fn each<'a, T>(report: &'a Report, property: fn(&'a GenomeSummary) -> T) -> Vec<T> {
            report.genomes.iter().map(property).collect()
        }
        Genomes {
            names: &self.names,
            sources: each(self, |it| &it.source[..]),
            proteins: each(self, |it| it.proteins),
            residues: each(self, |it| it.residues),
            core_shares: each(self, |it| it.core_share.map(|share| (share * 1e4).round() / 1e4)),
            flags: each(self, |it| &it.flags[..]),
            warnings: each(self, |it| &it.warnings[..]),
            arrivals: self.names.iter().map(|name| self.changes.arrival(name)).collect(),
            lineages: self
                .names
                .iter()
                .map(|it| self.metadata.lineage_of(it).map_or(-1, |it| it as isize))
                .collect(),
        }
    }
}

/// A label's pieces, of which the first is upright even if it is empty.
fn by_turns(Label(runs): Label) -> Vec<String> {
    let lead = runs.first().filter(|run| run.italic).map(|_| String::new());
    lead.into_iter().chain(runs.into_iter().map(|run| run.text)).collect()
}
