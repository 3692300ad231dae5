//! What a job has to say beside its result.

use std::collections::BTreeMap;

use copep_genes::Refined;
use copep_host::{Done, name_taxa};
use copep_model::Tree;
use copep_model::refinement::Branch;
use copep_model::steps::Step;
use copep_store::Mapped;
use serde::{Deserialize, Serialize};

use crate::{Job, Snapshot, lock};

/// What a job has to say beside its result.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Remarks {
    /// What was used, defaults and values chosen from the data included.
    pub settings: BTreeMap<String, String>,
    /// The steps that were taken.
    #[serde(skip)]
    pub steps: Vec<Step>,
    /// Each inner branch with every kind of its support, where there are several.
    pub branches: Vec<Branch<usize>>,
    /// Facts about the result.
    notes: Vec<String>,
    /// Reasons for doubt, each perhaps about one genome, given by its number.
    warnings: Vec<(Option<usize>, String)>,
}

impl Remarks {
    /// Adds those of a job on a part of the genomes, which have these numbers here.
    pub(crate) fn adopt(&mut self, part: Self, numbers: &[usize]) {
        let ours = Vec::from_iter(numbers.iter().map(|number| format!("{{taxon {number}}}")));
        let warnings = part
            .warnings
            .iter()
            .map(|(genome, text)| (genome.map(|it| numbers[it]), name_taxa(text, &ours)));
        self.warnings.extend(warnings);
        self.notes.extend(part.notes.iter().map(|note| name_taxa(note, &ours)));
        self.settings.extend(part.settings);
        self.steps.extend(part.steps);
    }

    /// The notes, with the names that genomes have in `snapshot`.
    pub fn notes(&self, snapshot: &Snapshot) -> Vec<String> {
        let names = snapshot.names();
        self.notes.iter().map(|note| name_taxa(note, names)).collect()
    }

    /// The warnings, likewise.
    pub fn warnings(&self, snapshot: &Snapshot) -> Vec<String> {
        let names = snapshot.names();
        let text = |(genome, text): &(Option<usize>, String)| match genome {
            Some(genome) => format!("{}: {}", names[*genome], name_taxa(text, names)),
            None => name_taxa(text, names),
        };
        self.warnings.iter().map(text).collect()
    }
}

impl Job<'_> {
    /// Does work whose remarks have been made already.
    pub(crate) fn unheard<T>(&self, work: impl FnOnce() -> T) -> T {
        let before = self.remarks();
        let result = work();
        *lock(&self.remarks) = before;
        result
    }

    /// Records what a plugin had to say, and gives its result.
    pub fn hear<T>(&self, done: Done<T>) -> T {
        done.notes.into_iter().for_each(|note| self.note(note));
        done.warnings.into_iter().for_each(|warning| self.warn(None, warning));
        done.value
    }

    /// The same for a refined tree, whose steps and branches are recorded too.
    pub(crate) fn hear_refined(&self, done: Done<Refined>) -> Tree {
        let Refined { tree, steps, branches } = self.hear(done);
        self.took(steps);
        if let Some(replicates @ 1..) = self.options.support {
            self.used("support", replicates);
        }
        lock(&self.remarks).branches = branches;
        tree
    }

    /// Records a setting that shaped the result.
    pub fn used(&self, setting: &str, value: impl ToString) {
        lock(&self.remarks).settings.insert(setting.to_owned(), value.to_string());
    }

    /// Records the steps that have just been taken towards the tree.
    pub(crate) fn took(&self, steps: impl IntoIterator<Item = Step>) {
        lock(&self.remarks).steps.extend(steps);
    }

    /// Records a fact about the result.
    pub fn note(&self, text: impl Into<String>) {
        lock(&self.remarks).notes.push(text.into());
    }

    /// Records a reason for doubt. Since names change, a text writes genome 3 as `{taxon 3}`.
    pub fn warn(&self, genome: Option<usize>, text: impl Into<String>) {
        lock(&self.remarks).warnings.push((genome, text.into()));
    }

    /// What has been recorded so far.
    pub fn remarks(&self) -> Remarks {
        lock(&self.remarks).clone()
    }
}

/// The steps in a section of a record. They are JSON, so that a step can gain fields.
pub(crate) fn stored_steps(record: &Mapped, section: usize) -> Vec<Step> {
    let text = (section < record.sections()).then(|| record.array(section));
    text.and_then(|text| serde_json::from_slice(text).ok()).unwrap_or_default()
}
