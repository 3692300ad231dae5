//! Reading files that are not those of the store's folder.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use copep_model::Progress;
use copep_model::options::Shard;
use rayon::prelude::*;

use super::assemble;
use super::file_state::FileState;
use super::ingest::{Attempt, Ingest};
use super::reports::Reports;
use super::scan::{self, Listed, Listing};
use super::side_files::SideFiles;
use super::surroundings::Surroundings;
use crate::{Engine, Error, FileNote, Settings, Snapshot};

/// The genomes of some files and folders. Their records last until the store is next tidied.
pub(crate) fn read_outsiders(
    engine: &Engine,
    paths: &[PathBuf],
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Snapshot, Error> {
    let mut surroundings = Surroundings { settings: settings.clone(), ..Surroundings::default() };
    let files = read_files(engine, (paths, None), &mut surroundings, progress)?;
    Ok(assemble::snapshot(&files, surroundings, &Reports::default(), &engine.store))
}

/// Stores the samples of some files and folders, or one share of them.
pub(super) fn read_files(
    engine: &Engine,
    (paths, shard): (&[PathBuf], Option<Shard>),
    notes: &mut Surroundings,
    progress: &dyn Progress,
) -> Result<BTreeMap<String, FileState>, Error> {
    let mut listed = list(paths, notes)?;
    let mut turns = 0..;
    listed.retain(|_, _| {
        shard.zip(turns.next()).is_none_or(|(it, turn)| turn % it.parts() + 1 == it.part())
    });
    let ingest =
        Ingest::new(&engine.store, &notes.settings, engine.budget.limit, std::iter::empty());
    let batch = engine.store.batch();
    progress.begin("reading genomes", listed.len() as u64);
    let attempts = listed.par_iter().map(|(_, file)| {
        progress.advance(1)?;
        ingest.read(file, &batch)
    });
    let mut attempts: Vec<Attempt> = attempts.collect::<Result<_, Error>>()?;
    for (file, attempt) in listed.values().zip(&mut attempts) {
        if matches!(attempt, Attempt::Reads) {
            *attempt = ingest.adopt(ingest.task(file).run(progress)?, &batch)?;
        }
    }
    batch.commit()?;
    let mut files = BTreeMap::new();
    for (file, attempt) in listed.into_keys().zip(attempts) {
        let reason = match attempt {
            Attempt::Read(state) | Attempt::Recognised(state) => {
                files.insert(file, state);
                continue;
            }
            Attempt::Unsettled | Attempt::Reads => "it changed while it was read".into(),
            Attempt::Unreadable(reason) => reason,
        };
        notes.unreadable.push(FileNote { file, reason });
    }
    Ok(files)
}

/// Files that are named one by one make samples together, as they would in their folders.
fn list(paths: &[PathBuf], notes: &mut Surroundings) -> Result<BTreeMap<String, Listed>, Error> {
    let (mut named, mut listings) = (Listing::default(), Vec::new());
    for path in paths {
        let lost = |cause| Error::analysis(format!("cannot read {}: {cause}", path.display()));
        let metadata = path.metadata().map_err(lost)?;
        if metadata.is_dir() {
            listings.push((scan::list(path).map_err(lost)?, SideFiles::first(path).1));
            continue;
        }
        // Its own name and its folder's are all that naming a genome needs.
        let names = path.ancestors().take(2).filter_map(Path::file_name).map(scan::text);
        let file = names.reduce(|file, folder| format!("{folder}/{file}")).unwrap_or_default();
        add(&mut named.files, file, Listed::new(path.clone(), &metadata, false))?;
    }
    let mut all = BTreeMap::new();
    for (mut listing, mut own) in listings.into_iter().chain([(named, Surroundings::default())]) {
        own.settings.sampling = notes.settings.sampling;
        own.sift(&mut listing);
        notes.unreadable.extend(own.faults().chain(listing.faults.into_iter().map(|it| it.note)));
        notes.passed_over.append(&mut own.passed_over);
        listing.files.into_iter().try_for_each(|(file, listed)| add(&mut all, file, listed))?;
    }
    Ok(all)
}

fn add(files: &mut BTreeMap<String, Listed>, file: String, listed: Listed) -> Result<(), Error> {
    let clash = Error::analysis(format!("two of the inputs are called {file}: rename one"));
    files.insert(file, listed).map_or(Ok(()), |_| Err(clash))
}
