//! Turns one changed file into stored segments and a catalogue entry.

use std::collections::{HashMap, HashSet};
use std::io;
use std::sync::Mutex;

use copep_formats::{Held, Reading, Source, promises_reads};
use copep_model::{Digest, Hasher};
use copep_store::{Batch, Record, Slot, Store};

use super::file_state::{FileState, Outcome, Summary};
use super::genome_pack;
use super::reads;
use super::scan::Listed;
use super::task::{Assembled, Made, Task};
use crate::code::CODE;
use crate::contents::{Contents, DNA, FACTS, SEGMENT, dna_record, identity, segment};
use crate::key::encoded;
use crate::{Error, Settings, lock};

/// How an attempt to read a file ended.
pub(crate) enum Attempt {
    Read(FileState),
    /// It holds bytes that were read before, perhaps under another name.
    Recognised(FileState),
    /// It changed meanwhile.
    Unsettled,
    /// The file system failed us, which says nothing about the file's contents.
    Unreadable(String),
    /// It holds raw reads, which take long and are a [`Task`] of their own.
    Reads,
}

/// Whose fault it is that a file has no outcome.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    File(String),
    #[error("it holds raw reads")]
    Reads,
    #[error(transparent)]
    Store(#[from] Error),
}

impl From<io::Error> for Failure {
    fn from(cause: io::Error) -> Self {
        Self::File(format!("cannot be read: {cause}"))
    }
}

/// Reads files into one batch, from many threads.
pub(crate) struct Ingest<'a> {
    store: &'a Store,
    settings: &'a Settings,
    /// The heap that the reads of one sample may take.
    memory: u64,
    reading: Digest,
    /// Files of genomes that were read before, by size.
    known: HashMap<u64, Vec<&'a FileState>>,
    written: Mutex<HashSet<Slot>>,
}

impl<'a> Ingest<'a> {
    pub fn new(
        store: &'a Store,
        settings: &'a Settings,
        memory: u64,
        known: impl Iterator<Item = &'a FileState>,
    ) -> Self {
        let mut by_size: HashMap<_, Vec<_>> = HashMap::new();
        for state in known.filter(|state| !state.genomes().is_empty()) {
            by_size.entry(state.stat.size).or_default().push(state);
        }
        Self {
            store,
            settings,
            memory,
            reading: rules(settings),
            known: by_size,
            written: Mutex::default(),
        }
    }

    /// Whether `state` still describes the file.
    pub fn is_current(&self, state: &FileState, file: &Listed) -> bool {
        state.stat == file.stat && self.is_usable(state, file)
    }

    /// The hash of how a file is read, and named.
    fn reading(&self, file: &Listed) -> Digest {
        named(self.reading, file)
    }

    /// What stands for that in a rejection that another budget may lift.
    fn under_budget(&self, reading: Digest) -> Digest {
        Hasher::default().with(reading.0).with(self.memory.to_le_bytes()).finish()
    }

    fn is_usable(&self, state: &FileState, file: &Listed) -> bool {
        let stored = |genome: &Summary| {
            // The packs of release 0.1 hold no DNA.
            let needs_dna =
                genome.named_as == file.named_as && genome.source.parse() != Ok(Source::Proteins);
            Contents::of(self.store, genome.id)
                .is_some_and(|it| !needs_dna || it.dna_digest().is_some())
        };
        let reading = self.reading(file);
        (state.reading == reading || state.reading == self.under_budget(reading))
            && state.genomes().iter().all(stored)
    }

    pub fn task(&self, file: &Listed) -> Task {
        Task { file: file.clone(), settings: self.settings.clone(), memory: self.memory }
    }

    /// Stores what a task has made, as the state of the files that it was given.
    pub fn adopt(
        &self,
        Assembled { task, outcome }: Assembled,
        batch: &Batch<'_>,
    ) -> Result<Attempt, Error> {
        let reading = named(rules(&task.settings), &task.file);
        let (reading, outcome) = match outcome {
            Made::Genome(genome, bytes) => {
                let (source, named_as) = (reads::SOURCE.into(), task.file.named_as);
                let genomes = vec![Summary { source, named_as, ..self.store(*genome, batch)? }];
                (reading, Outcome::Genomes { bytes, genomes })
            }
            Made::Rejected(reason) => (reading, Outcome::Rejected(reason)),
            Made::TooLarge(reason) => (self.under_budget(reading), Outcome::Rejected(reason)),
            Made::Unreadable(reason) => return Ok(Attempt::Unreadable(reason)),
            Made::Unsettled => return Ok(Attempt::Unsettled),
        };
        Ok(Attempt::Read(FileState { stat: task.file.stat, reading, outcome }))
    }

    pub fn read(&self, file: &Listed, batch: &Batch<'_>) -> Result<Attempt, Error> {
        let state = |outcome| FileState { stat: file.stat, reading: self.reading(file), outcome };
        let attempt = match self.recognise(file) {
            Some(known) => Attempt::Recognised(state(known.outcome.clone())),
            None => match self.parse(file, batch) {
                Ok(outcome) => Attempt::Read(state(outcome)),
                Err(Failure::File(reason)) => Attempt::Unreadable(reason),
                Err(Failure::Reads) => Attempt::Reads,
                Err(Failure::Store(error)) => return Err(error),
            },
        };
        Ok(if file.is_unchanged() { attempt } else { Attempt::Unsettled })
    }

    fn parse(&self, file: &Listed, batch: &Batch<'_>) -> Result<Outcome, Failure> {
        if promises_reads(&file.path.file_name().unwrap_or_default().to_string_lossy()) {
            return Err(Failure::Reads);
        }
        let keep = |slot, stamp, record: &Record<'_>| self.keep(slot, stamp, record, batch);
        let read = || match file.companions.is_empty() {
            true => copep_formats::read_deferring_genes(&file.path, &self.settings.reading),
            false => copep_formats::read_together(
                &Vec::from_iter(file.paths().cloned()),
                &self.settings.reading,
            ),
        };
        let mut genomes: Vec<Summary> = match genome_pack::adopt(&file.path, keep)? {
            Ok(Some(genomes)) => genomes,
            Err(fault) if fault.kind() == io::ErrorKind::InvalidData => {
                let cure = "copy it again, or make it anew with `copep encode`";
                return Ok(Outcome::Rejected(format!("this pack cannot be used: {fault}; {cure}")));
            }
            Err(cause) => return Err(cause.into()),
            Ok(None) => match read() {
                Ok(Held::Genomes(genomes)) => {
                    let stored = genomes.into_iter().map(|genome| self.store(genome, batch));
                    stored.collect::<Result<_, _>>()?
                }
                Ok(Held::Other(what)) => return Ok(Outcome::Other(what)),
                Err(error) if error.is_reads() => return Err(Failure::Reads),
                Err(error) if error.is_io() => return Err(Failure::File(error.reason())),
                Err(error) => return Ok(Outcome::Rejected(error.reason())),
            },
        };
        if let Some(name) = &file.named_as {
            genomes
                .iter_mut()
                .for_each(|genome| _ = genome.named_as.get_or_insert_with(|| name.clone()));
        }
        Ok(Outcome::Genomes { bytes: file.hash()?, genomes })
    }

    /// Stores a record, unless it is there already.
    fn keep(
        &self,
        slot: Slot,
        stamp: Digest,
        record: &Record<'_>,
        batch: &Batch<'_>,
    ) -> Result<(), Error> {
        let is_new = self.store.get(&slot).is_none_or(|stored| stored.stamp() != stamp);
        if is_new && lock(&self.written).insert(slot.clone()) {
            batch.add(slot, stamp, record)?;
        }
        Ok(())
    }

    fn recognise(&self, file: &Listed) -> Option<&FileState> {
        let candidates = self.known.get(&file.stat.size)?;
        let found = file.hash().ok()?;
        candidates.iter().copied().find(|state| {
            matches!(state.outcome, Outcome::Genomes { bytes, .. } if bytes == found)
                && self.is_usable(state, file)
        })
    }

    fn store(&self, reading: Reading, batch: &Batch<'_>) -> Result<Summary, Error> {
        let Reading { genome, dna, facts } = reading;
        let (proteins, dna) =
            (genome.proteome.proteins(), (genome.source != Source::Proteins).then_some(&dna));
        let genetic_code = if proteins.is_empty() {
            self.settings.reading.genetic_code
        } else {
            genome.genetic_code
        };
        let id = identity(proteins, dna, genetic_code);
        if !proteins.is_empty() {
            self.keep(Slot::of_genome(id, SEGMENT), id.sequences, &segment(proteins), batch)?;
        }
        if let Some(dna) = dna {
            let bases = if proteins.is_empty() { id.sequences } else { dna.digests().0 };
            self.keep(Slot::of_genome(id, DNA), bases, &dna_record(dna), batch)?;
        }
        if !facts.is_empty() {
            let (stamp, record) = (Digest::of(encoded(&facts)), Record::default().value(&facts));
            self.keep(Slot::of_genome(id, FACTS), stamp, &record, batch)?;
        }
        let mut summary = Summary {
            id,
            proteins: 0,
            residues: 0,
            named_as: None,
            part: genome.part,
            source: genome.source.to_string(),
            genetic_code,
            warnings: genome.warnings,
        };
        summary.measure(proteins, dna);
        Ok(summary)
    }
}

/// The hash of the code and the settings that files are read with.
fn rules(settings: &Settings) -> Digest {
    let mut rules = Hasher::default();
    rules.with(CODE.0).with([settings.reading.genetic_code.unwrap_or(0)]);
    rules.with(settings.reading.split.word()).with(settings.goal.word()).finish()
}

fn named(rules: Digest, file: &Listed) -> Digest {
    file.named_as.as_ref().map_or(rules, |name| Hasher::default().with(rules.0).with(name).finish())
}
