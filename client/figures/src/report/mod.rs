//! What the report page shows.

mod analyses;
mod changes;
mod columns;
mod heat;
mod likelihood;
mod look;
mod methods;
mod packed;
pub(crate) mod page;
mod trees;

use std::collections::BTreeSet;

use copep_model::options::Method;
use copep_model::steps::Step;
use copep_model::style::Style;
use copep_model::words::counted;
use copep_model::{Named, Tree};
use copep_protocol::collection::{FileNote, Status};
use copep_protocol::factors::{Dimensions, Motifs};
use copep_protocol::genes::Influence;
use copep_protocol::genomes::GenomeSummary;
use copep_protocol::history::Generation;
use copep_protocol::trees::{Distances, TreeAnswer};
use copep_trees::newick;
use serde::Serialize;

use crate::layout::Layout;
use crate::{Colouring, Metadata, rooted_by_settings};
use analyses::Analysis;
use changes::Changes;
use heat::Heat;
use methods::Methods;
use trees::Trees;

/// Everything that the page shows.
#[derive(Default, Serialize)]
pub struct Report {
    title: String,
    facts: Vec<String>,
    warnings: BTreeSet<String>,
    trees: Trees,
    genomes: Vec<GenomeSummary>,
    colourings: Vec<Colouring>,
    rejected: Vec<FileNote>,
    skipped: Vec<FileNote>,
    heat: Option<Heat>,
    analyses: Vec<Analysis>,
    methods: Option<Methods>,
    /// Those of the genomes, or of the leaves if there is only a tree.
    #[serde(skip)]
    names: Vec<String>,
    #[serde(skip)]
    metadata: Metadata,
    #[serde(skip)]
    outgroup: Vec<String>,
    #[serde(skip)]
    style: Style,
    #[serde(skip)]
    changes: Changes,
}

impl Report {
    /// The most genomes whose distances are worth fetching for a heat map.
    pub const MOST_FOR_HEAT_MAP: usize = 3000;

    /// A report on a collection, as yet without a tree.
    pub fn new(status: Status, genomes: Vec<GenomeSummary>) -> Self {
        let Status { folder, rejected, skipped, generation, .. } = status;
        let mut colourings = Colouring::all(&genomes);
        // The most telling come first. A column of one value or all different says little.
        let telling = 2..=genomes.len() / 2;
        colourings.sort_by_key(|it| (!telling.contains(&it.groups.len()), it.groups.len()));
        let mut facts = vec![counted(genomes.len(), "genome")];
        facts.extend((!rejected.is_empty()).then(|| counted(rejected.len(), "rejected file")));
        facts.extend([
            format!("generation {generation}"),
            jiff::Zoned::now().strftime("%Y-%m-%d %H:%M").to_string(),
            format!("copep {}", env!("CARGO_PKG_VERSION")),
        ]);
        let title = folder.file_name().unwrap_or(folder.as_os_str()).to_string_lossy().into_owned();
        let names = genomes.iter().map(|genome| genome.name.clone()).collect();
        let metadata = Metadata::of(&genomes);
        Self {
            title,
            facts,
            genomes,
            colourings,
            rejected,
            skipped,
            names,
            metadata,
            ..Self::default()
        }
    }

    /// A page that shows one tree from anywhere, with its table.
    #[doc(hidden)]
    pub fn of_tree(
        title: &str,
        tree: &Named<Tree>,
        metadata: Metadata,
    ) -> Result<Self, newick::Error> {
        let mut trees = Trees::default();
        trees.add(Method::default(), &newick::write(&tree.value, &tree.names), |_| None)?;
        let names = trees.first().map_or_else(Vec::new, |tree| tree.names.clone());
        let facts = vec![counted(names.len(), "genome")];
        Ok(Self { title: title.into(), facts, trees, names, metadata, ..Self::default() })
    }

    /// Sets the outgroup of the trees that are added from now on.
    #[doc(hidden)]
    pub fn root_on(&mut self, outgroup: Vec<String>) {
        self.outgroup = outgroup;
    }

    /// Sets the style of the tree. Any but the default also gets its picture.
    #[doc(hidden)]
    pub fn set_style(&mut self, style: Style) {
        self.style = style;
    }

    /// What the page knows of the genomes, for more to be added.
    #[doc(hidden)]
    pub fn metadata(&mut self) -> &mut Metadata {
        &mut self.metadata
    }

    /// Adds the generations, oldest first, and the numbers of those whose tree can still be had.
    #[doc(hidden)]
    pub fn add_changes(&mut self, generations: &[Generation], with_tree: &[u64]) {
        self.changes = Changes::of(generations, with_tree);
    }

    /// Adds a tree. The first is the report's own; later ones are compared with it, and are left
    /// out if they are of other genomes.
    pub fn add_tree(&mut self, answer: &TreeAnswer) -> Result<(), newick::Error> {
        // What other methods make of the outgroup is not worth a warning.
        let own = self.trees.first().is_none();
        self.trees.add(answer.method, &answer.newick, |tree| {
            rooted_by_settings(tree, &self.outgroup, |text| {
                self.warnings.extend(own.then_some(text))
            })
        })?;
        if self.methods.is_none() {
            self.methods = Some(Methods::of(answer, &[]));
            if answer.provisional {
                self.warn("this tree is provisional: the exact one is still to come");
            }
        }
        Ok(())
    }

    /// Fills the methods paragraph with the steps by which the report's own tree was made.
    pub fn add_steps(&mut self, answer: &TreeAnswer, steps: &[Step]) {
        self.methods = Some(Methods::of(answer, steps));
    }

    /// Adds a heat map of the distances behind the first tree.
    pub fn add_distances(&mut self, distances: &Distances) {
        self.heat = self.trees.first().and_then(|tree| {
            let leaves = Layout::of(&tree.value).leaves;
            Heat::of(distances, leaves.iter().map(|&leaf| tree.names[leaf].clone()).collect())
        });
    }

    /// Adds the plots of a survey of the dimensions.
    pub fn add_dimensions(&mut self, survey: &Dimensions) {
        self.analyses.push(Analysis::of_dimensions(survey));
    }

    /// Adds the plots of motifs.
    pub fn add_motifs(&mut self, motifs: &Motifs) {
        self.analyses.push(Analysis::of_motifs(motifs));
    }

    /// Adds the plots of the genes' influence.
    pub fn add_influence(&mut self, influence: &Influence) {
        self.analyses.push(Analysis::of_influence(influence));
    }

    /// Adds a warning to the top of the page, unless it is there.
    pub fn warn(&mut self, warning: &str) {
        self.warnings.insert(warning.to_owned());
    }

    /// The report as one page that needs no other file.
    pub fn html(&self) -> String {
        page::around(&self.packed())
    }

    /// The report as JSON.
    pub fn json(&self) -> String {
        serde_json::to_string(self).expect("all keys are strings")
    }
}
