//! From what each file held to a snapshot.

use std::collections::BTreeMap;

use copep_formats::{Found, Naming, Source};
use copep_store::Store;

use super::file_state::{FileState, Outcome};
use super::names;
use super::reports::Reports;
use super::surroundings::Surroundings;
use crate::contents::Contents;
use crate::{FileNote, Genome, Snapshot};

/// Names the genomes of `files`. The caller sets the generation.
pub(crate) fn snapshot<'a>(
    files: impl IntoIterator<Item = (&'a String, &'a FileState)>,
    surroundings: Surroundings,
    reports: &Reports,
    store: &Store,
) -> Snapshot {
    let mut rejected = Vec::from_iter(surroundings.faults());
    let Surroundings {
        settings,
        table,
        unreadable,
        unreachable,
        pending,
        assembling,
        passed_over,
        ..
    } = surroundings;
    let mut skipped = passed_over;
    let note = |file: &str, reason: &str| FileNote { file: file.into(), reason: reason.into() };
    rejected.extend(unreadable);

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
                    source: genome.source.parse().unwrap_or(Source::Dna),
                }));
            }
        }
    }

    let (namings, contents) = rayon::join(
        || copep_formats::name_genomes(&found),
        || Vec::from_iter(summaries.iter().map(|(_, summary)| Contents::of(store, summary.id))),
    );
    let mut genomes = Vec::with_capacity(summaries.len());
    for (named, &(file, summary)) in namings.into_iter().zip(contents).zip(&summaries) {
        match named {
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
                is_guest: false,
            }),
        }
    }
    let mut remarks = reports.apply(&mut genomes);
    for note in &mut skipped {
        remarks.remove(&*note.file).into_iter().for_each(|remark| note.reason = remark);
    }
    let rows = table.as_ref().and_then(|table| table.content.as_ref().ok());
    if let Some((table, rows)) = table.as_ref().zip(rows) {
        match names::apply(rows, &mut genomes) {
            Ok(remark) => skipped.extend(remark.map(|remark| table.note(remark))),
            Err(reason) => rejected.push(table.note(reason)),
        }
    }
    settings.label.iter().for_each(|column| names::label(column, rows, &mut genomes));
    // Only the small keys move while they are sorted.
    genomes.sort_by_cached_key(|genome| genome.id);
    genomes.chunk_by_mut(|a, b| a.id == b.id).for_each(|it| it.sort_by(|a, b| a.name.cmp(&b.name)));
    rejected.sort();
    skipped.sort();
    skipped.dedup();
    let mut snapshot = Snapshot::of(genomes, settings);
    (snapshot.rejected, snapshot.skipped) = (rejected, skipped);
    (snapshot.pending, snapshot.unreachable) = (pending, unreachable);
    snapshot.assembling = assembling;
    snapshot
}
