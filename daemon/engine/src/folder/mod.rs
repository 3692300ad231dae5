//! Follows a folder: scan, read what changed, name the genomes, commit a generation.

mod assemble;
mod backlog;
mod encode;
mod faults;
mod file_state;
mod genome_pack;
mod ignore;
mod ingest;
mod names;
mod origin;
mod outsiders;
mod reads;
mod reports;
mod scan;
mod side_file;
mod side_files;
mod surroundings;
mod task;
mod writers;

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use copep_formats::{Plan, Sheet};
use copep_model::{GenomeId, Progress};
use copep_store::{Batch, Store, Table};
use rayon::prelude::*;

use crate::generations::Roll;
use crate::{Error, FileNote, Snapshot, Update};
pub(crate) use backlog::Backlog;
pub use encode::Encoding;
use faults::Fault;
use file_state::FileState;
use ingest::{Attempt, Ingest};
use origin::Origin;
pub(crate) use origin::locate;
pub(crate) use outsiders::read_outsiders;
use reports::Reports;
pub use scan::is_input;
use scan::{Listed, Listing};
use side_files::SideFiles;
use surroundings::Surroundings;
pub use writers::STILL;

/// What an update looks at. The default is the whole folder.
#[derive(Debug, Default)]
pub struct Scope {
    /// Files that are still being written, and count as what they were before.
    pub busy: HashSet<PathBuf>,
    /// The one file that is known to have changed. The rest of the folder may then go unseen.
    pub only: Option<PathBuf>,
}

/// What the store knows of the folder.
pub(crate) struct Follower {
    folder: PathBuf,
    origin: Option<Origin>,
    files: BTreeMap<String, FileState>,
    roll: Roll,
    /// Those of the newest snapshot; none while that snapshot needs to be made again.
    surroundings: Option<Surroundings>,
    side_files: SideFiles,
    reports: Reports,
    /// Files that a scan has found gone, until their going is committed.
    departing: HashSet<String>,
    /// Whether a scan has found the folder free of links, and each file a sample of its own.
    is_plain: bool,
    /// The heap that the reads of one sample may take.
    memory: u64,
    /// Where reads are left, if a scan is not to assemble them.
    pub backlog: Option<Arc<Backlog>>,
}

impl Follower {
    pub fn load(store: &Store, folder: Option<PathBuf>, memory: u64) -> Result<Self, Error> {
        let origin = store.entries::<(), Origin>(Table::Origin)?.pop().map(|entry| entry.1);
        let known = folder.or_else(|| origin.as_ref().map(Origin::path));
        Ok(Self {
            folder: known.map_or_else(|| locate(Path::new(".")), Ok)?,
            origin,
            files: store.entries(Table::Files)?.into_iter().collect(),
            roll: Roll::load(store)?,
            surroundings: None,
            side_files: SideFiles::default(),
            reports: Reports::default(),
            departing: HashSet::new(),
            is_plain: false,
            memory,
            backlog: None,
        })
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The newest generation, from the store alone.
    pub fn recall(&mut self, store: &Store) -> Arc<Snapshot> {
        let surroundings;
        (self.side_files, surroundings) = SideFiles::first(&self.folder);
        self.reports.follow(&self.folder, self.files.iter());
        let mut snapshot =
            assemble::snapshot(&self.files, surroundings.clone(), &self.reports, store);
        snapshot.generation = self.roll.generation;
        self.surroundings = self.roll.matches(&snapshot.genomes).then_some(surroundings);
        Arc::new(snapshot)
    }

    /// Makes the next update build its snapshot afresh, as it must once segments have moved.
    pub fn forget_snapshot(&mut self) {
        self.surroundings = None;
    }

    /// Every genome that some file holds, those that another file supersedes included.
    pub fn genomes(&self) -> HashSet<GenomeId> {
        self.files.values().flat_map(FileState::genomes).map(|genome| genome.id).collect()
    }

    /// The same without those of files that have gone, if an update failed to commit that any had.
    pub fn staying_genomes(&self) -> Option<HashSet<GenomeId>> {
        let staying = self.files.iter().filter(|(file, _)| !self.departing.contains(*file));
        let genomes = staying.flat_map(|(_, state)| state.genomes()).map(|genome| genome.id);
        (!self.departing.is_empty()).then(|| genomes.collect())
    }

    /// The last generation with too few genomes for a tree, or 0.
    pub fn last_barren(&self) -> u64 {
        self.roll.last_barren
    }

    pub fn catch_up(
        &mut self,
        store: &Store,
        current: Arc<Snapshot>,
        scope: &Scope,
        progress: &dyn Progress,
    ) -> Result<Update, Error> {
        let mut surroundings = self.side_files.look(&self.folder, &scope.busy);
        let glance = scope.only.as_deref().and_then(|file| self.glance(file, &surroundings));
        let (origin, mut listing) = glance.map_or_else(|| self.scan(), Ok)?;
        self.is_plain = !listing.has_links;
        self.require_settings()?;
        surroundings.sift(&mut listing);
        let is_alone = |listed: &Listed| listed.named_as.is_none();
        self.is_plain &=
            surroundings.passed_over.is_empty() && listing.files.values().all(is_alone);
        (surroundings.unreadable, surroundings.unreachable) =
            self.judge(std::mem::take(&mut listing.faults));
        let away = surroundings.unreachable.iter().flat_map(|note| self.files_at(&note.file));
        let away: HashSet<&String> = away.map(|(file, _)| file).collect();
        let gone = self.files.keys().filter(|file| listing.lacks(file) && !away.contains(file));
        self.departing = gone.cloned().collect();

        let mut batch = store.batch();
        let (edits, files_read) =
            self.read_changes(store, listing, &scope.busy, &mut surroundings, &batch, progress)?;
        let moved = self.origin.as_ref() != Some(&origin);
        if edits.is_empty() && !moved && self.surroundings.as_ref() == Some(&surroundings) {
            return Ok(Update { snapshot: current, change: None, files_read });
        }

        // Segments first: they harm nothing if the generation that needs them is never committed.
        std::mem::replace(&mut batch, store.batch()).commit_soon()?;
        let mut files: BTreeMap<&String, &FileState> = self.files.iter().collect();
        for (file, state) in &edits {
            if let Some(state) = state {
                batch.set(Table::Files, file, state);
                files.insert(file, state);
            } else {
                batch.unset(Table::Files, file);
                files.remove(file);
            }
        }
        if moved {
            batch.set(Table::Origin, &(), &origin);
        }
        self.reports.follow(&self.folder, files.iter().map(|(&file, &state)| (file, state)));
        let mut snapshot = assemble::snapshot(files, surroundings.clone(), &self.reports, store);
        let entry = self.roll.propose(&snapshot.genomes, &mut batch);
        batch.commit()?;

        for (file, state) in edits {
            match state {
                Some(state) => self.files.insert(file, state),
                None => self.files.remove(&file),
            };
        }
        self.departing.clear();
        (self.origin, self.surroundings) = (Some(origin), Some(surroundings));
        let change = entry.map(|entry| self.roll.apply(entry));
        snapshot.generation = self.roll.generation;
        Ok(Update { snapshot: Arc::new(snapshot), change, files_read })
    }

    pub fn require_settings(&self) -> Result<(), Error> {
        self.side_files.require_settings(&self.folder)
    }

    /// The known file at a path, or those under it.
    fn files_at(&self, path: &str) -> impl Iterator<Item = (&String, &FileState)> {
        // `0` follows `/`.
        let under = self.files.range(format!("{path}/")..format!("{path}0"));
        self.files.get_key_value(path).into_iter().chain(under)
    }

    fn judge(&self, faults: Vec<Fault>) -> (Vec<FileNote>, Vec<FileNote>) {
        let held = |path: &str| self.files_at(path).filter(|it| !it.1.genomes().is_empty()).count();
        faults::judge(faults, held)
    }

    fn scan(&self) -> Result<(Origin, Listing), Error> {
        let listing = scan::list(&self.folder);
        let listing =
            listing.map_err(|cause| Error::Folder { path: self.folder.clone(), cause })?;
        // Taken after the listing, so that a folder that went away meanwhile is noticed.
        let origin = Origin::of(&self.folder)?;
        let displaced = self.origin.as_ref().is_some_and(|known| known.is_displaced_by(&origin));
        if displaced && listing.files.is_empty() && !self.files.is_empty() {
            return Err(Error::Unmounted(self.folder.clone()));
        }
        Ok((origin, listing))
    }

    /// Lists one file in place of a scan, where that says all that there is to say of it.
    fn glance(&self, path: &Path, surroundings: &Surroundings) -> Option<(Origin, Listing)> {
        let origin = Origin::of(&self.folder).ok().filter(|it| self.origin.as_ref() == Some(it))?;
        self.surroundings.as_ref().filter(|&known| self.is_plain && known == surroundings)?;
        let file =
            path.strip_prefix(&self.folder).ok()?.to_str().filter(|&it| it != ignore::FILE)?;
        // A subfolder without known files may be one that scans pass over.
        if let Some((folder, _)) = file.rsplit_once('/') {
            self.files_at(folder).next()?;
        }
        let prefix = Plan::kin_prefix(file);
        let kin = self.files.range(prefix.to_owned()..).map(|(known, _)| known.as_str());
        let kin = kin.take_while(|known| known.starts_with(prefix)).filter(|&known| known != file);
        let kin = kin.chain([file]).map(|file| (file, 0));
        let plan = Plan::of(kin, surroundings.settings.sampling, &Sheet::default());
        let listing = scan::list_one(path, file).filter(|_| plan.is_empty())?;
        // What is gone and was no file may have been a subfolder.
        (self.files.contains_key(file) || !listing.files.is_empty()).then_some((origin, listing))
    }

    /// The new state of each file that has one (none for a file that is gone), and the number that
    /// were parsed. Those that cannot be read now are noted.
    fn read_changes(
        &self,
        store: &Store,
        listing: Listing,
        busy: &HashSet<PathBuf>,
        notes: &mut Surroundings,
        batch: &Batch<'_>,
        progress: &dyn Progress,
    ) -> Result<(Edits, usize), Error> {
        let settings = notes.settings.clone();
        let ingest = Ingest::new(store, &settings, self.memory, self.files.values());
        let is_current =
            |file, listed| self.files.get(file).is_some_and(|it| ingest.is_current(it, listed));
        let (waiting, ready): (Vec<(&String, &Listed)>, Vec<_>) = (listing.files.iter())
            .filter(|(file, listed)| !is_current(*file, listed))
            .partition(|(_, listed)| listed.paths().any(|path| busy.contains(path)));
        notes.pending.extend(waiting.into_iter().map(|(file, _)| file.clone()));

        if let Some(wait) = ready.iter().map(|(_, listed)| listed.stat.time_to_settle()).max() {
            std::thread::sleep(wait);
            progress.begin("reading genomes", ready.len() as u64);
        }
        let attempts = ready.par_iter().with_max_len(1).map(|(_, listed)| {
            let is_calm = writers::await_calm(listed);
            let attempt = if is_calm { ingest.read(listed, batch)? } else { Attempt::Unsettled };
            progress.advance(1)?;
            Ok(attempt)
        });
        let mut attempts: Vec<Attempt> = attempts.collect::<Result<_, Error>>()?;
        let reads = ready.iter().zip(&mut attempts).filter(|(_, it)| matches!(it, Attempt::Reads));
        let reads = Vec::from_iter(reads);
        let mut done = BTreeMap::new();
        if let Some(backlog) = &self.backlog {
            let wanted =
                reads.iter().map(|((file, listed), _)| (String::clone(file), ingest.task(listed)));
            (done, notes.assembling) = backlog.exchange(wanted.collect());
        }
        for ((file, listed), attempt) in reads {
            let here = self.backlog.is_none().then(|| ingest.task(listed).run(progress));
            if let Some(assembled) = here.transpose()?.or_else(|| done.remove(*file)) {
                *attempt = ingest.adopt(assembled, batch)?;
            }
        }

        let mut edits: Edits = self.departing.iter().map(|file| (file.clone(), None)).collect();
        let mut faults = Vec::new();
        let files_read = attempts.iter().filter(|it| matches!(it, Attempt::Read(_))).count();
        for ((file, listed), attempt) in ready.into_iter().zip(attempts) {
            let file = file.clone();
            match attempt {
                Attempt::Read(state) | Attempt::Recognised(state) => {
                    edits.push((file, Some(state)))
                }
                Attempt::Unsettled => notes.pending.push(file),
                Attempt::Reads => {}
                Attempt::Unreadable(reason) => {
                    faults.push(Fault::in_reading(FileNote { file, reason }, &listed.path))
                }
            }
        }
        let (rejected, unreachable) = self.judge(faults);
        let known = rejected.iter().filter(|note| self.files.contains_key(&note.file));
        edits.extend(known.map(|note| (note.file.clone(), None)));
        notes.unreadable.extend(rejected);
        notes.unreachable.extend(unreachable);
        Ok((edits, files_read))
    }
}

type Edits = Vec<(String, Option<FileState>)>;
