//! Assembles a sample's raw reads into its genome.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use copep_formats::{Reading, Reads, mate_of};
use copep_model::{Cancelled, Progress};
use copep_reads::{Draft, Refusal, Survey};
use rayon::prelude::*;

use crate::{Settings, heap};

/// The `source` of such a genome.
pub(crate) const SOURCE: &str = "reads";

/// Why reads gave no genome.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Failure {
    /// With the name of the file, if the sample has several.
    #[error("{}{}", .0.as_deref().unwrap_or_default(), .1.reason())]
    File(Option<String>, copep_formats::Error),
    #[error(transparent)]
    Refused(#[from] Refusal),
    #[error(transparent)]
    Cancelled(#[from] Cancelled),
}

/// The genome of the reads in some files, made in so many bytes of heap.
pub(crate) fn assemble(
    files: &[PathBuf],
    settings: &Settings,
    memory: u64,
    progress: &dyn Progress,
) -> Result<Reading, Failure> {
    let survey = Survey::new(settings.goal, memory);
    let counts = stream(files, "surveying", progress, |batch| Ok(survey.add(batch)?))?;
    let counter = survey.finish()?;
    stream(files, "sorting", progress, |batch| {
        counter.add(batch);
        Ok(())
    })?;
    let solid = counter.finish(progress)?;
    heap::release();
    let Draft { dna, depth, size, called, mixed_sites, faults } = solid.assemble(progress)??;
    heap::release();

    let (flags, mut warnings): (Vec<_>, Vec<_>) = faults.into_iter().unzip();
    warnings.extend(warn_of_mates(files, &counts));
    let mut reading = Reading::of_contigs(dna, settings.reading.genetic_code).map_err(|error| {
        match flags.first() {
            Some(_) if depth < 10.0 => Refusal::Shallow.into(),
            _ => Failure::File(None, error),
        }
    })?;
    reading.genome.warnings.append(&mut warnings);
    let facts = [
        ("reads", counts.iter().sum::<u64>().to_string()),
        ("read_depth", format!("{depth:.1}")),
        ("genome_size", format!("{size:.0}")),
        ("share_called", format!("{called:.3}")),
        ("mixed_sites", mixed_sites.to_string()),
    ];
    reading.facts.extend(facts.map(|(name, value)| (name.into(), value)));
    reading.facts.extend((!flags.is_empty()).then(|| ("flags".into(), flags.join(","))));
    Ok(reading)
}

fn name(file: &Path) -> String {
    file.file_name().unwrap_or_default().to_string_lossy().into()
}

/// Passes every batch of the files to `take`, and gives the number of reads in each.
fn stream(
    files: &[PathBuf],
    verb: &str,
    progress: &dyn Progress,
    take: impl Fn(&[u8]) -> Result<(), Failure> + Sync,
) -> Result<Vec<u64>, Failure> {
    let bytes = files.iter().filter_map(|file| file.metadata().ok()).map(|it| it.len()).sum();
    progress.begin(&format!("{verb} the reads of {}", name(&files[0])), bytes);
    let stream = |file: &PathBuf| {
        let fault = |error| Failure::File((files.len() > 1).then(|| name(file) + ": "), error);
        let mut reads = Reads::open(file).map_err(fault)?;
        // Some batches are parsed while the last are taken in.
        let mut batches: Vec<Vec<u8>> = Vec::new();
        loop {
            let mut taken = Ok(());
            let next: Result<Vec<_>, _> = rayon::in_place_scope(|scope| {
                scope.spawn(|_| taken = batches.par_iter().try_for_each(|batch| take(batch)));
                reads.by_ref().take(rayon::current_num_threads().min(8)).collect()
            });
            taken?;
            progress.advance(reads.bytes_taken())?;
            batches = next.map_err(fault)?;
            if batches.is_empty() {
                return Ok(reads.count_so_far());
            }
        }
    };
    // Of several faults, that of the first file is the one to tell.
    files.par_iter().map(stream).collect::<Vec<_>>().into_iter().collect()
}

fn warn_of_mates(files: &[PathBuf], counts: &[u64]) -> Option<String> {
    let counts: HashMap<String, u64> =
        files.iter().map(|it| name(it)).zip(counts.iter().copied()).collect();
    files.iter().map(|file| name(file)).find_map(|file| {
        let mate = mate_of(&file)?;
        match counts.get(&mate) {
            None => Some(format!("{file} is half of a pair, and is used without its mate")),
            Some(&theirs) => (theirs != counts[&file] && !file.contains("unpaired")).then(|| {
                format!("{file} has {} reads and {mate} has {theirs}: is one cut, or are they two samples?", counts[&file])
            }),
        }
    })
}
