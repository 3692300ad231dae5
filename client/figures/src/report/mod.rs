//! The data of the report page. `page/types.js` describes it from the other side.

mod analyses;
mod heat;
mod methods;
pub(crate) mod page;
mod trees;

use std::collections::BTreeSet;

use copep_model::steps::Step;
use copep_model::words::counted;
use copep_protocol::collection::{FileNote, Status};
use copep_protocol::factors::{Dimensions, Motifs};
use copep_protocol::genes::Influence;
use copep_protocol::genomes::GenomeSummary;
use copep_protocol::trees::{Distances, TreeAnswer};
use copep_trees::newick;
use serde::Serialize;

use crate::Colouring;
use crate::layout::Layout;
use analyses::Analysis;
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
}

impl Report {
    /// The most genomes whose distances are worth fetching for a heat map.
    pub const MOST_FOR_HEAT_MAP: usize = 3000;

    /// A report on a collection, as yet without a tree.
    pub fn new(status: Status, genomes: Vec<GenomeSummary>) -> Self {
        let Status { folder, rejected, skipped, generation, .. } = status;
        let mut colourings = Colouring::all(&genomes);
        // The page opens with the first, and a column of one value or all different says little.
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
        Self { title, facts, genomes, colourings, rejected, skipped, ..Self::default() }
    }

    /// Adds a tree. The first is the report's own; later ones are compared with it, and are left
    /// out if they are of other genomes.
    pub fn add_tree(&mut self, answer: &TreeAnswer) -> Result<(), newick::Error> {
        self.trees.add(answer)?;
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
        page::around(&self.json())
    }

    /// The data that the page is made from.
    pub fn json(&self) -> String {
        serde_json::to_string(self).expect("all keys are strings")
    }
}
