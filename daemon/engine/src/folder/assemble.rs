//! From what each file held to a snapshot.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use copep_formats::{Found, Naming, Source};
use copep_store::Store;

use super::file_state::{FileState, Outcome};
use super::names;
use crate::contents::Contents;
use crate::{FileNote, Genome, SETTINGS_FILE, Settings, Snapshot};

/// What a scan saw besides files of genomes. While it and they hold still, so does the snapshot.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct Surroundings {
    pub settings: Settings,
    pub settings_fault: Option<String>,
    /// The file that serves as the names table, and the last table that was whole.
    pub table_file: Option<String>,
    pub table: Option<Arc<names::Table>>,
    pub unreadable: Vec<FileNote>,
    pub unreachable: Vec<FileNote>,
    /// Files that belong to a sample and are not read, or not alone.
    pub passed_over: Vec<FileNote>,
    pub pending: Vec<String>,
}

/// Names the genomes of `files`. The caller sets the generation.
pub(crate) fn snapshot<'a>(
    files: impl IntoIterator<Item = (&'a String, &'a FileState)>,
    surroundings: Surroundings,
    store: &Store,
) -> Snapshot {
    let Surroundings {
        settings,
        settings_fault,
        table,
        unreadable,
        unreachable,
        pending,
        passed_over,
        ..
    } = surroundings;
    let (mut rejected, mut skipped) = (unreadable, passed_over);
    let note = |file: &str, reason: &str| FileNote { file: file.into(), reason: reason.into() };
    rejected.extend(settings_fault.iter().map(|fault| note(SETTINGS_FILE, fault)));

    let (mut found, mut summaries) = (Vec::new(), Vec::new());
    for (file, state) in files {
        match &state.outcome {
            Outcome::Other(what) => skipped.push(note(file, what)),
            Outcome::Rejected(reason) => rejected.push(note(file, reason)),
            Outcome::Genomes { genomes, .. } => {
                summaries.extend(genomes.iter().map(|genome| (file, genome)));
                found.extend(genomes.iter().map(|genome| Found {
                    file: genome.named_as.as_deref().unwrap_or(file),
                    part: genome.part.as_deref(),
                    source: genome.source.parse().unwrap_or(Source::Proteins),
                }));
            }
        }
    }

    let mut genomes = Vec::new();
    for (naming, &(file, summary)) in
        copep_formats::name_genomes(&found).into_iter().zip(&summaries)
    {
        match (naming, Contents::of(store, summary.id)) {
            (Naming::Superseded { by }, _) => {
                let reason = format!("the same genome as {}, which is used", summaries[by].0);
                skipped.push(note(file, &reason));
            }
            (_, None) => rejected.push(note(file, "its stored sequences were damaged")),
            (Naming::Name(name), Some(contents)) => genomes.push(Genome {
                id: summary.id,
                name,
                file: file.clone(),
                source: summary.source.clone(),
                genetic_code: summary.genetic_code,
                protein_count: summary.proteins,
                residue_count: summary.residues,
                warnings: summary.warnings.clone(),
                metadata: BTreeMap::new(),
                contents,
            }),
        }
    }
    if let Some(table) = table {
        match names::apply(&table, &mut genomes) {
            Ok(remark) => skipped.extend(remark.map(|remark| note(&table.file, &remark))),
            Err(reason) => rejected.push(note(&table.file, &reason)),
        }
    }
    // Only the small keys move while they are sorted.
    genomes.sort_by_cached_key(|genome| genome.id);
    genomes.chunk_by_mut(|a, b| a.id == b.id).for_each(|it| it.sort_by(|a, b| a.name.cmp(&b.name)));
    rejected.sort();
    skipped.sort();
    skipped.dedup();
    let (names, digest) = (OnceLock::new(), OnceLock::new());
    Snapshot {
        generation: 0,
        genomes,
        rejected,
        skipped,
        pending,
        settings,
        unreachable,
        names,
        digest,
    }
}
