//! Genome packs: the per-genome work on some files, done anywhere and carried to a folder.
//!
//! A pack is a stream of records: its manifest, then each member's segment and other records.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Write};
use std::path::{Path, PathBuf};

use copep_host::Registry;
use copep_model::{Digest, GenomeId, Options, Progress, Proteins};
use copep_store::portable::{Loose, Reader, Writer};
use copep_store::{Record, Slot};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::assemble::{self, Surroundings};
use super::ingest::{Attempt, FileState, Ingest, Summary};
use super::scan::{self, Listed, Stat};
use crate::methods::vectors;
use crate::snapshot::SEGMENT;
use crate::{Engine, Error, FileNote, Settings, Snapshot};

/// A genome in a pack.
#[derive(Serialize, Deserialize)]
struct Member {
    summary: Summary,
    /// The kind and stamp of each record that follows its segment.
    records: Vec<(String, Digest)>,
}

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
        let segment = |id| engine.store.of_genome(id, SEGMENT);
        let snapshot = assemble::snapshot(self.scratch, &files, surroundings, segment);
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
                summary.packed_from.get_or_insert_with(|| file.clone());
                let kinds = others.iter().map(|(slot, record)| (slot.kind.clone(), record.stamp()));
                manifest.push(Member { summary, records: kinds.collect() });
                records.extend(segment.into_iter().chain(others).map(|(_, record)| record));
            }
        }
        let written = Writer::new(output).and_then(|mut pack| {
            pack.write(&Record::default().value(&manifest))?;
            records.into_iter().try_for_each(|record| pack.copy(record))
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
        let listed = self.list(&mut notes.unreadable)?;
        let ingest = Ingest::new(&engine.store, &notes.settings.reading, std::iter::empty());
        let batch = engine.store.batch();
        progress.begin("reading genomes", listed.len() as u64);
        let attempts = listed.par_iter().map(|(_, file)| {
            progress.advance(1)?;
            ingest.read(file, &batch)
        });
        let attempts: Vec<Attempt> = attempts.collect::<Result<_, Error>>()?;
        batch.commit()?;
        let mut files = BTreeMap::new();
        for (file, attempt) in listed.into_keys().zip(attempts) {
            let reason = match attempt {
                Attempt::Read(state) | Attempt::Recognised(state) => {
                    files.insert(file, state);
                    continue;
                }
                Attempt::Unsettled => "it changed while it was read".into(),
                Attempt::Unreadable(reason) => reason,
            };
            notes.unreadable.push(FileNote { file, reason });
        }
        Ok(files)
    }

    /// A file goes by its own name and its folder's, which is all that naming a genome needs.
    fn list(&self, unreadable: &mut Vec<FileNote>) -> Result<BTreeMap<String, Listed>, Error> {
        let mut all = BTreeMap::new();
        for path in self.files {
            let lost = |cause| Error::analysis(format!("cannot read {}: {cause}", path.display()));
            let metadata = path.metadata().map_err(lost)?;
            let found = if metadata.is_dir() {
                let listing = scan::list(path).map_err(lost)?;
                unreadable.extend(listing.unreadable);
                listing.files
            } else {
                let names = path.ancestors().take(2).filter_map(Path::file_name).map(scan::text);
                let file =
                    names.reduce(|file, folder| format!("{folder}/{file}")).unwrap_or_default();
                [(file, Listed { path: path.clone(), stat: Stat::of(&metadata) })].into()
            };
            for (file, listed) in found {
                if all.insert(file.clone(), listed).is_some() {
                    return Err(Error::analysis(format!(
                        "two of the inputs are called {file}: rename one"
                    )));
                }
            }
        }
        Ok(all)
    }
}

/// The genomes of a pack, or none if the file is something else. `keep` gets each record, and only
/// after it has been checked: a pack is a user's file, and may hold anything.
pub(super) fn adopt(
    path: &Path,
    keep: impl Fn(Slot, Digest, &Record<'_>) -> Result<(), Error>,
) -> Result<io::Result<Option<Vec<Summary>>>, Error> {
    let mut failure = None;
    let mut keep = |slot, stamp, record: &Loose| {
        keep(slot, stamp, &record.record())
            .map_err(|error| failure = Some(error))
            .map_err(|()| unsound())
    };
    let mut read = || {
        let Some(mut pack) = Reader::new(BufReader::new(File::open(path)?))? else {
            return Ok(None);
        };
        let mut manifest: Vec<Member> = pack.read()?.value(0).ok_or_else(unsound)?;
        for Member { summary, records } in &mut manifest {
            let segment = pack.read()?;
            let proteins = proteins_of(&segment).filter(|it| GenomeId::of(*it) == summary.id);
            let proteins = proteins.ok_or_else(unsound)?;
            (summary.proteins, summary.residues) =
                (proteins.len() as u64, proteins.residues.len() as u64);
            keep(Slot::of_genome(summary.id, SEGMENT), summary.id.sequences, &segment)?;
            for (kind, stamp) in records {
                let record = pack.read()?;
                // Any other is made afresh if it is ever needed.
                if vectors::can_adopt(kind, &record, proteins) {
                    keep(Slot::of_genome(summary.id, kind), *stamp, &record)?;
                }
            }
        }
        pack.finish()?;
        Ok(Some(manifest.into_iter().map(|member| member.summary).collect()))
    };
    let outcome = read();
    failure.map_or(Ok(outcome), Err)
}

fn unsound() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "its contents do not fit together")
}

fn proteins_of(segment: &Loose) -> Option<Proteins<'_>> {
    let proteins = Proteins {
        residues: segment.array(0)?,
        ends: segment.array(1)?,
        headers: segment.array(2)?,
        header_ends: segment.array(3)?,
        codons: segment.array(4)?,
    };
    proteins.is_sound().then_some(proteins)
}
