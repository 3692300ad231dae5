//! Turns one changed file into stored segments and a catalogue entry.

use std::collections::{HashMap, HashSet};
use std::fs::File;
use std::io;
use std::sync::Mutex;

use copep_formats::{Held, ReadOptions, Reading, Source};
use copep_model::{Digest, Hasher};
use copep_store::{Batch, Record, Slot, Store};

use super::file_state::{FileState, Outcome, Summary};
use super::genome_pack;
use super::scan::Listed;
use crate::code::CODE;
use crate::contents::{Contents, DNA, SEGMENT, dna_record, identity, segment};
use crate::{Error, lock};

/// How an attempt to read a file ended.
pub(crate) enum Attempt {
    Read(FileState),
    /// It holds bytes that were read before, perhaps under another name.
    Recognised(FileState),
    /// It changed meanwhile.
    Unsettled,
    /// The file system failed us, which says nothing about the file's contents.
    Unreadable(String),
}

/// Whose fault it is that a file has no outcome.
#[derive(Debug, thiserror::Error)]
enum Failure {
    #[error("{0}")]
    File(String),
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
    options: &'a ReadOptions,
    reading: Digest,
    /// Files of genomes that were read before, by size.
    known: HashMap<u64, Vec<&'a FileState>>,
    written: Mutex<HashSet<Slot>>,
}

impl<'a> Ingest<'a> {
    pub fn new(
        store: &'a Store,
        options: &'a ReadOptions,
        known: impl Iterator<Item = &'a FileState>,
    ) -> Self {
        let reading = Hasher::default()
            .with(CODE.0)
            .with([options.genetic_code.unwrap_or(0)])
            .with(options.split.to_string())
            .finish();
        let mut by_size: HashMap<_, Vec<_>> = HashMap::new();
        for state in known.filter(|state| !state.genomes().is_empty()) {
            by_size.entry(state.stat.size).or_default().push(state);
        }
        Self { store, options, reading, known: by_size, written: Mutex::default() }
    }

    /// Whether `state` still describes the file.
    pub fn is_current(&self, state: &FileState, file: &Listed) -> bool {
        state.stat == file.stat && self.is_usable(state, file)
    }

    /// The hash of how a file is read, and named.
    fn reading(&self, file: &Listed) -> Digest {
        let named = |name| Hasher::default().with(self.reading.0).with(name).finish();
        file.named_as.as_ref().map_or(self.reading, named)
    }

    fn is_usable(&self, state: &FileState, file: &Listed) -> bool {
        let stored = |genome: &Summary| {
            // The packs of release 0.1 hold no DNA.
            let needs_dna =
                genome.named_as == file.named_as && genome.source.parse() != Ok(Source::Proteins);
            Contents::of(self.store, genome.id)
                .is_some_and(|it| !needs_dna || it.dna_digest().is_some())
        };
        state.reading == self.reading(file) && state.genomes().iter().all(stored)
    }

    pub fn read(&self, file: &Listed, batch: &Batch<'_>) -> Result<Attempt, Error> {
        let state = |outcome| FileState { stat: file.stat, reading: self.reading(file), outcome };
        let attempt = match self.recognise(file) {
            Some(known) => Attempt::Recognised(state(known.outcome.clone())),
            None => match self.parse(file, batch) {
                Ok(outcome) => Attempt::Read(state(outcome)),
                Err(Failure::File(reason)) => Attempt::Unreadable(reason),
                Err(Failure::Store(error)) => return Err(error),
            },
        };
        Ok(if file.is_unchanged() { attempt } else { Attempt::Unsettled })
    }

    fn parse(&self, file: &Listed, batch: &Batch<'_>) -> Result<Outcome, Failure> {
        let keep = |slot, stamp, record: &Record<'_>| self.keep(slot, stamp, record, batch);
        let read = || match file.companions.is_empty() {
            true => copep_formats::read_deferring_genes(&file.path, self.options),
            false => {
                copep_formats::read_together(&Vec::from_iter(file.paths().cloned()), self.options)
            }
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
                Err(error) if error.is_io() => return Err(Failure::File(error.reason())),
                Err(error) => return Ok(Outcome::Rejected(error.reason())),
            },
        };
        if let Some(name) = &file.named_as {
            genomes
                .iter_mut()
                .for_each(|genome| _ = genome.named_as.get_or_insert_with(|| name.clone()));
        }
        Ok(Outcome::Genomes { bytes: hash(file)?, genomes })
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
        let found = hash(file).ok()?;
        candidates.iter().copied().find(|state| {
            matches!(state.outcome, Outcome::Genomes { bytes, .. } if bytes == found)
                && self.is_usable(state, file)
        })
    }

    fn store(&self, Reading { genome, dna }: Reading, batch: &Batch<'_>) -> Result<Summary, Error> {
        let (proteins, dna) =
            (genome.proteome.proteins(), (genome.source != Source::Proteins).then_some(&dna));
        let genetic_code =
            if proteins.is_empty() { self.options.genetic_code } else { genome.genetic_code };
        let id = identity(proteins, dna, genetic_code);
        if !proteins.is_empty() {
            self.keep(Slot::of_genome(id, SEGMENT), id.sequences, &segment(proteins), batch)?;
        }
        if let Some(dna) = dna {
            let bases = if proteins.is_empty() { id.sequences } else { dna.digests().0 };
            self.keep(Slot::of_genome(id, DNA), bases, &dna_record(dna), batch)?;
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

fn hash(file: &Listed) -> io::Result<Digest> {
    let (mut digest, mut hasher) = (Digest::default(), blake3::Hasher::new());
    file.paths().try_for_each(|path| hasher.update_reader(File::open(path)?).map(drop))?;
    hasher.finalize_xof().fill(&mut digest.0);
    Ok(digest)
}
