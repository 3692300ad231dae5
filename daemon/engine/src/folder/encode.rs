//! Makes a genome pack from files, in a store of its own.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use copep_host::Registry;
use copep_model::options::Shard;
use copep_model::{Options, Progress};
use copep_store::Record;
use copep_store::portable::Writer;

use super::assemble;
use super::genome_pack::Member;
use super::outsiders::read_files;
use super::reports::Reports;
use super::surroundings::Surroundings;
use crate::contents::SEGMENT;
use crate::key::Derived;
use crate::methods::Work;
use crate::{Engine, Error, Scope, Settings, Snapshot};

fn unwritten(cause: io::Error) -> Error {
    Error::analysis(format!("cannot write the pack: {cause}"))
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
        self.write_genomes(None, output, progress)
    }

    /// The same for one share of some work. Rows and regions are those of the one folder in `files`.
    #[doc(hidden)]
    pub fn write_share(
        &self,
        work: Work,
        shard: Option<Shard>,
        output: impl Write,
        progress: &dyn Progress,
    ) -> Result<Arc<Snapshot>, Error> {
        let (kind, folder, shard) = match (work, self.files, shard) {
            (Work::Genomes, ..) => {
                return self.write_genomes(shard, output, progress).map(Arc::new);
            }
            (Work::Rows, [folder], Some(shard)) => (Derived::Row, folder, shard),
            (Work::Regions, [folder], Some(shard)) => (Derived::Regions, folder, shard),
            _ => {
                return Err(Error::analysis(format!("--work {work} needs one folder and --shard")));
            }
        };
        let engine = Engine::open(Some(folder), self.scratch, None)?;
        let snapshot = engine.catch_up(&Scope::default(), progress)?.snapshot;
        let own = || engine.store.records().into_iter().filter(|(slot, _)| kind.is_in(slot));
        let brought = BTreeMap::from_iter(own().map(|(slot, stored)| (slot, stored.stamp())));
        engine
            .job(&snapshot, self.options, &Registry::built_in(), progress)
            .prepare_share(work, shard)?;

        let (mut slots, mut records) = (Vec::new(), Vec::new());
        for (mut slot, stored) in own().filter(|(slot, it)| brought.get(slot) != Some(&it.stamp()))
        {
            if slot.genome.is_none() {
                slot.kind = format!("{kind}/shard{}", shard.part());
            }
            slots.push((slot, stored.stamp()));
            records.push(stored.open()?);
        }
        let mut pack = Writer::new(output).map_err(unwritten)?;
        pack.write(&Record::default().value(&Vec::<Member>::new()).value(&slots))
            .map_err(unwritten)?;
        records.iter().try_for_each(|record| pack.copy(record)).map_err(unwritten)?;
        Ok(snapshot)
    }

    fn write_genomes(
        &self,
        shard: Option<Shard>,
        output: impl Write,
        progress: &dyn Progress,
    ) -> Result<Snapshot, Error> {
        let read = |file: &Path| {
            Settings::read_file(file)
                .map_err(|it| Error::Settings(format!("{}: {it}", file.display())))
        };
        let settings = self.settings.map(read).transpose()?.unwrap_or_default();
        let engine = Engine::open(Some(self.scratch), self.scratch, None)?;
        let mut surroundings = Surroundings { settings, ..Surroundings::default() };
        let files = read_files(&engine, (self.files, shard), &mut surroundings, progress)?;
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
        written.map_err(unwritten)?;
        Ok(snapshot)
    }
}
