//! What a job has to say beside its result.

use std::collections::BTreeMap;

use copep_genes::Refined;
use copep_host::{Done, name_taxa};
use copep_model::Tree;
use copep_model::refinement::Branch;
use copep_model::steps::Step;
use copep_model::words::up_to;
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
    /// The doubtful genomes, each with the percentage that tells against it.
    pub(crate) doubts: BTreeMap<(Doubt, usize), u8>,
}

/// What may be amiss with a genome.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Doubt {
    Contaminated,
    Incomplete,
}

impl Doubt {
    /// What is said of such genomes, and of their percentages.
    fn words(self) -> [&'static str; 2] {
        match self {
            Self::Contaminated => ["these seem to hold more than one organism", "foreign"],
            Self::Incomplete => ["these seem incomplete", "complete"],
        }
    }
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
        let doubts =
            part.doubts.iter().map(|(&(doubt, it), &percent)| ((doubt, numbers[it]), percent));
        self.doubts.extend(doubts);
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
        let doubts = Vec::from_iter(&self.doubts);
        let doubts = doubts.chunk_by(|a, b| a.0.0 == b.0.0).map(|same| {
            let [verdict, unit] = same[0].0.0.words();
            let one = |&(&(_, genome), percent): &(&(_, usize), _)| {
                format!("{} ({percent}% {unit})", names[genome])
            };
            let mut all = Vec::from_iter(same.iter().map(one));
            all.sort();
            format!("{verdict}: {}; `copep genomes` gives the figures", up_to(20, all))
        });
        self.warnings.iter().map(text).chain(doubts).collect()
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

    /// Records a doubt about a genome, and the share that tells against it.
    pub(crate) fn doubt(&self, genome: usize, doubt: Doubt, share: f64) {
        lock(&self.remarks).doubts.insert((doubt, genome), (100.0 * share).round() as u8);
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
