//! Makes a genome pack from files, in a store of its own.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};

use copep_host::Registry;
use copep_model::{Options, Progress};
use copep_store::Record;
use copep_store::portable::Writer;
use rayon::prelude::*;

use super::assemble;
use super::file_state::FileState;
use super::genome_pack::Member;
use super::ingest::{Attempt, Ingest};
use super::reports::Reports;
use super::scan::{self, Listed, Listing};
use super::side_files::SideFiles;
use super::surroundings::Surroundings;
use crate::contents::SEGMENT;
use crate::{Engine, Error, FileNote, Settings, Snapshot};

/// What to put in a genome pack.
pub struct Encoding<'a> {
    /// Genome files, and folders of them.
    pub files: &'a [PathBuf],
    /// The settings file of the folder that the pack is meant for.
    pub settings: Option<&'a Path>,
    /// The method whose per-genome records are wanted, and its options.
    pub options: &'a Options,
    /// An empty folder to work in.
    pub scratch: &'a Path,
}

impl Encoding<'_> {
    /// Writes the pack, and gives the collection that it holds.
    pub fn write(&self, output: impl Write, progress: &dyn Progress) -> Result<Snapshot, Error> {
        let read = |file: &Path| {
            Settings::read_file(file)
                .map_err(|it| Error::Settings(format!("{}: {it}", file.display())))
        };
        let settings = self.settings.map(read).transpose()?.unwrap_or_default();
        let engine = Engine::open(Some(self.scratch), self.scratch, None)?;
        let mut surroundings = Surroundings { settings, ..Surroundings::default() };
        let files = self.read_files(&engine, &mut surroundings, progress)?;
        let snapshot = assemble::snapshot(&files, surroundings, &Reports::default(), &engine.store);
        engine.job(&snapshot, self.options, &Registry::built_in(), progress).prepare()?;

        let mut by_genome: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (slot, stored) in engine.store.records() {
            by_genome.entry(slot.genome).or_default().push((slot, stored.open()?));
        }
        let (mut manifest, mut records) = (Vec::new(), Vec::new());
        for (file, state) in &files {
            for mut summary in state.genomes().iter().cloned() {
                let (segment, others): (Vec<_>, Vec<_>) =
                    by_genome[&Some(summary.id)].iter().partition(|it| it.0.kind == SEGMENT);
                summary.named_as.get_or_insert_with(|| file.clone());
                let kinds = others.iter().map(|(slot, record)| (slot.kind.clone(), record.stamp()));
                manifest.push(Member { summary, records: kinds.collect() });
                records.push(segment.first().map(|(_, record)| record));
                records.extend(others.into_iter().map(|(_, record)| Some(record)));
            }
        }
        let written = Writer::new(output).and_then(|mut pack| {
            pack.write(&Record::default().value(&manifest))?;
            records.into_iter().try_for_each(|record| match record {
                Some(record) => pack.copy(record),
                None => pack.write(&Record::default()),
            })
        });
        written.map_err(|cause| Error::analysis(format!("cannot write the pack: {cause}")))?;
        Ok(snapshot)
    }

    fn read_files(
        &self,
        engine: &Engine,
        notes: &mut Surroundings,
        progress: &dyn Progress,
    ) -> Result<BTreeMap<String, FileState>, Error> {
        let listed = self.list(notes)?;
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
    fn list(&self, notes: &mut Surroundings) -> Result<BTreeMap<String, Listed>, Error> {
        let (mut named, mut listings) = (Listing::default(), Vec::new());
        for path in self.files {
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
        for (mut listing, mut own) in listings.into_iter().chain([(named, Surroundings::default())])
        {
            own.settings.sampling = notes.settings.sampling;
            own.sift(&mut listing);
            notes
                .unreadable
                .extend(own.faults().chain(listing.faults.into_iter().map(|it| it.note)));
            notes.passed_over.append(&mut own.passed_over);
            listing.files.into_iter().try_for_each(|(file, listed)| add(&mut all, file, listed))?;
        }
        Ok(all)
    }
}

fn add(files: &mut BTreeMap<String, Listed>, file: String, listed: Listed) -> Result<(), Error> {
    let clash = Error::analysis(format!("two of the inputs are called {file}: rename one"));
    files.insert(file, listed).map_or(Ok(()), |_| Err(clash))
}
