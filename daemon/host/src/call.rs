//! What goes into every call beside the data, and what comes out beside the result.

use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

use copep_model::{Options, Progress, Silent};
use copep_plugin_api::host::{Finding, Input, Listener, Output, PANIC_PREFIX, Report};

/// The circumstances of a call.
#[derive(Clone, Copy)]
pub struct Call<'a> {
    /// The user's options. A plugin sees those that it declares.
    pub options: &'a BTreeMap<String, String>,
    /// The source of the plugin's random choices.
    pub seed: u64,
    progress: &'a dyn Progress,
    is_quiet: bool,
    findings: Option<&'a Mutex<Vec<Finding>>>,
}

impl<'a> Call<'a> {
    /// A call with the plugin options and the seed of an analysis.
    pub fn new(options: &'a Options, progress: &'a dyn Progress) -> Self {
        let seed = options.seed.unwrap_or(0);
        Self { options: &options.plugin_options, seed, progress, is_quiet: false, findings: None }
    }

    /// One of many calls within the caller's own stage: it can be cancelled, but shows no progress.
    #[must_use]
    pub fn quiet(self) -> Self {
        Self { is_quiet: true, ..self }
    }

    /// A call whose findings are wanted.
    pub(crate) fn keeping(self, findings: &'a Mutex<Vec<Finding>>) -> Self {
        Self { findings: Some(findings), ..self }
    }
}

impl Default for Call<'_> {
    fn default() -> Self {
        static NONE: BTreeMap<String, String> = BTreeMap::new();
        Self { options: &NONE, seed: 0, progress: &Silent, is_quiet: false, findings: None }
    }
}

/// A checked result, and what the plugin has to tell the user about it.
#[derive(Clone, Debug, PartialEq)]
pub struct Done<T> {
    /// The result.
    pub value: T,
    /// Facts, such as a score.
    pub notes: Vec<String>,
    /// Reasons for doubt.
    pub warnings: Vec<String>,
}

impl<T> Done<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { value, notes: Vec::new(), warnings: Vec::new() }
    }

    /// The same words about another value.
    pub(crate) fn with<U>(self, value: U) -> Done<U> {
        Done { value, notes: self.notes, warnings: self.warnings }
    }
}

/// Puts names in place of each `{taxon 3}` in a note, a warning or an error.
///
/// Text that is cached should keep the numbers, so that it outlives a renaming.
pub fn name_taxa(text: &str, names: &[impl AsRef<str>]) -> String {
    const OPENING: &str = "{taxon ";
    let mut pieces = text.split(OPENING);
    let mut named = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let found = piece.split_once('}').and_then(|(number, rest)| {
            Some([names.get(number.parse::<usize>().ok()?)?.as_ref(), rest])
        });
        named.extend(found.unwrap_or([OPENING, piece]));
    }
    named
}

/// One call, as the ABI takes it.
pub(crate) struct Job<'a> {
    pub input: Input<'a>,
    pub output: Output<'a>,
    pub options: &'a [(&'a str, &'a str)],
    pub seed: u64,
    pub listener: &'a dyn Listener,
}

/// Why a [`Job`] has no result.
pub(crate) enum Failure {
    Cancelled,
    /// The plugin's own reason.
    Refusal(String),
    /// What is wrong with the plugin.
    Fault(String),
}

impl Failure {
    /// The failure that a plugin reports in these words.
    pub fn reported(reason: String) -> Self {
        if reason.starts_with(PANIC_PREFIX) { Self::Fault(reason) } else { Self::Refusal(reason) }
    }
}

/// The most notes, warnings and findings that are kept from one call.
const REPORT_LIMIT: usize = 10_000;

/// Passes a plugin's progress on, and keeps its reports.
pub(crate) struct Relay<'a> {
    call: Call<'a>,
    heard: Mutex<Done<()>>,
}

impl<'a> Relay<'a> {
    pub(crate) fn new(call: Call<'a>) -> Self {
        Self { call, heard: Mutex::new(Done::new(())) }
    }

    pub(crate) fn finish<T>(self, value: T) -> Done<T> {
        self.heard.into_inner().unwrap_or_else(PoisonError::into_inner).with(value)
    }
}

impl Listener for Relay<'_> {
    fn begin(&self, stage: &str, steps: u64) {
        if !self.call.is_quiet {
            self.call.progress.begin(stage, steps);
        }
    }

    fn advance(&self, steps: u64) -> bool {
        self.call.progress.advance(if self.call.is_quiet { 0 } else { steps }).is_ok()
    }

    fn report(&self, report: Report) {
        let mut heard = self.heard.lock().unwrap_or_else(PoisonError::into_inner);
        let list = if report.is_warning { &mut heard.warnings } else { &mut heard.notes };
        if list.len() < REPORT_LIMIT {
            list.push(report.text);
        }
    }

    fn finding(&self, finding: Finding) {
        let Some(findings) = self.call.findings else { return };
        let mut findings = findings.lock().unwrap_or_else(PoisonError::into_inner);
        if findings.len() < REPORT_LIMIT {
            findings.push(finding);
        }
    }
}
