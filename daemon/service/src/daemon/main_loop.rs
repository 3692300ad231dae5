//! The one loop that owns the daemon's state. It never waits for work: it hands snapshots to
//! threads, and hears back from them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::{Duration, Instant};

use copep_engine::{Scope, Snapshot, Standing};
use copep_model::options::Method;
use copep_protocol::events::Event;
use crossbeam::channel::{self, Receiver, Sender, select};

use super::assembler::Assembler;
use super::hints::Hints;
use super::shared::{Message, Scan, Shared, Waiter};
use super::worker::Worker;
use crate::answers::{file_note, generation, unreachable_warnings};
use crate::context::Host;
use crate::{Error, contained};

/// How long the store must have been left alone before it is tidied, unless it is overgrown.
const REST: Duration = Duration::from_secs(1);
/// Tidying passes over everything, as a scan does, so it also waits for so many times a scan's time.
const PACE: u32 = 60;

pub(super) struct MainLoop<'a> {
    shared: &'a Arc<Shared>,
    log: &'a mut dyn FnMut(&Event),
    subscribers: Vec<Sender<Event>>,
    hints: Hints,
    /// Queries for the next scan, and when the first of them came.
    waiting: Option<(Instant, Vec<Waiter>)>,
    /// Queries for the scan that is running, if one is.
    scanning: Option<Vec<Waiter>>,
    snapshot: Option<Arc<Snapshot>>,
    workers: BTreeMap<Method, Worker>,
    assembler: Assembler,
    /// How each method's tree stood at the last scan, or when its worker last finished.
    standings: BTreeMap<Method, Standing>,
    /// When the collection last changed, a worker last finished, or the store was last tidied.
    stirred: Instant,
    /// When the store was last tidied. An earlier process may have left it untidy.
    tidied: Option<Instant>,
    /// The time of the last scan that read no file.
    round: Duration,
    /// Whether a sample of reads has been assembled since the last scan began.
    has_assembled: bool,
    /// The last fault of a scan and of the watch, so that each is said once.
    scan_fault: Option<String>,
    watch_fault: Option<String>,
}

impl<'a> MainLoop<'a> {
    pub fn new(shared: &'a Arc<Shared>, log: &'a mut dyn FnMut(&Event)) -> Self {
        Self {
            shared,
            log,
            subscribers: Vec::new(),
            hints: Hints::new(),
            waiting: None,
            scanning: None,
            snapshot: None,
            workers: BTreeMap::new(),
            assembler: Assembler::default(),
            standings: BTreeMap::new(),
            stirred: Instant::now(),
            tidied: None,
            round: Duration::ZERO,
            has_assembled: false,
            scan_fault: None,
            watch_fault: None,
        }
    }

    /// Runs until told to stop, and gives the client that told it.
    pub fn run(mut self, inbox: &Receiver<Message>) -> Result<Option<UnixStream>, Error> {
        self.announce(self.shared.greeting());
        self.scan();
        loop {
            let alarm = |time: Option<Instant>| time.map_or_else(channel::never, channel::at);
            let retry = self.workers.values().filter_map(Worker::retry).min();
            let message = select! {
                recv(inbox) -> message => message.map_err(Error::refused)?,
                recv(alarm(self.next_scan())) -> _ => {
                    self.scan();
                    continue;
                }
                recv(alarm(retry)) -> _ => {
                    self.keep([]);
                    continue;
                }
            };
            match message {
                Message::Hint(event) => self.hints.note(event, self.shared.engine.folder()),
                Message::CatchUp(waiter) => {
                    self.waiting.get_or_insert_with(|| (Instant::now(), Vec::new())).1.push(waiter);
                }
                Message::Scanned(outcome) => self.scanned(outcome),
                Message::Assembled => {
                    // The scan that takes it in must come before the next is begun.
                    self.has_assembled = true;
                    self.hints.stir(None);
                }
                Message::Keep(method) => self.keep([method]),
                Message::Finished(method, outcome) => self.finished(method, outcome),
                Message::Announce(event) => self.announce(event),
                Message::Subscribe(subscriber) => {
                    self.subscribers
                        .extend(subscriber.send(self.shared.greeting()).ok().map(|()| subscriber));
                }
                Message::Stop(client) => {
                    self.tell_subscribers(&Event::Stopped);
                    return Ok(client);
                }
                Message::Lost(error) => {
                    self.warn([format!("{error}, so the daemon ends")]);
                    self.tell_subscribers(&Event::Stopped);
                    return Err(error);
                }
            }
        }
    }

    fn next_scan(&self) -> Option<Instant> {
        let asked = self.waiting.as_ref().map(|(asked, _)| self.hints.due_for_query(*asked));
        let unasked = || self.tidy_due().into_iter().fold(self.hints.due(), Instant::min);
        self.scanning.is_none().then(|| asked.unwrap_or_else(unasked))
    }

    /// It waits for the methods if it can, since they update their factors from what has just left.
    fn tidy_due(&self) -> Option<Instant> {
        let store = self.shared.engine.store();
        if store.is_overgrown() {
            return Some(self.stirred);
        }
        let is_idle = !self.workers.values().any(Worker::is_running);
        let paced = self.tidied.map_or(self.stirred, |tidied| tidied + PACE * self.round);
        (is_idle && (store.is_untidy() || self.tidied.is_none()))
            .then(|| paced.max(self.stirred + REST))
    }

    fn scan(&mut self) {
        let fault =
            self.hints.watch(self.shared).err().filter(|_| self.shared.engine.folder().is_dir());
        let fault = fault.map(|cause| format!("cannot watch the folder, so polling it: {cause}"));
        let before = std::mem::replace(&mut self.watch_fault, fault.clone());
        self.warn(fault.filter(|fault| Some(fault) != before.as_ref()));

        let tidy = self.tidy_due().is_some_and(|due| due <= Instant::now());
        if tidy {
            (self.tidied, self.stirred) = (Some(Instant::now()), Instant::now());
        }
        let waiters = self.waiting.take().map_or_else(Vec::new, |(_, waiters)| waiters);
        let scope = self.hints.begin_scan(tidy || !waiters.is_empty() || self.scan_fault.is_some());
        self.scanning = Some(waiters);
        if std::mem::take(&mut self.has_assembled) {
            self.assembler.finished();
        }
        let shared = Arc::clone(self.shared);
        std::thread::spawn(move || {
            shared.tell(Message::Scanned(contained(|| scan(&shared, &scope, tidy))));
            if tidy {
                copep_engine::heap::release();
            }
        });
    }

    fn scanned(&mut self, outcome: Result<Scan, Error>) {
        let outcome = outcome.map_err(|error| error.to_string());
        let fault = outcome.as_ref().err().cloned();
        let before = std::mem::replace(&mut self.scan_fault, fault.clone());
        self.warn(fault.filter(|fault| Some(fault) != before.as_ref()));
        let outcome = outcome.map(|scan| self.adopt(scan)).inspect_err(|_| self.hints.unwatch());
        for waiter in self.scanning.take().into_iter().flatten() {
            // A client that has hung up needs no answer.
            let _ = waiter.send(outcome.clone());
        }
    }

    fn adopt(&mut self, Scan { update, time, standings }: Scan) -> Arc<Snapshot> {
        let (snapshot, folder) = (update.snapshot, self.shared.engine.folder());
        let before = self.snapshot.replace(Arc::clone(&snapshot));
        let keeps_qr =
            |snapshot: &Snapshot| snapshot.settings.kept_methods().any(|it| it == Method::Qr);
        let was_qr_kept = before.as_deref().is_some_and(keeps_qr);
        self.standings = standings;
        if update.files_read == 0 {
            self.round = time;
        }
        self.hints.await_files(snapshot.pending.iter().map(|file| folder.join(file)));
        if before.as_ref().is_none_or(|before| before.unreachable != snapshot.unreachable) {
            self.warn(unreachable_warnings(&snapshot));
        }
        let was_rejected =
            |note| before.as_ref().is_some_and(|it| it.rejected.binary_search(note).is_ok());
        for note in snapshot.rejected.iter().filter(|note| !was_rejected(note)) {
            self.announce(Event::Rejected(file_note(note)));
        }
        if let Some(change) = &update.change {
            let (files_read, milliseconds) = (update.files_read, time.as_millis() as u64);
            self.announce(Event::Generation {
                change: generation(change.clone()),
                files_read,
                milliseconds,
            });
            let is_new = |name| {
                change.added.binary_search(name).or(change.replaced.binary_search(name)).is_ok()
            };
            for genome in snapshot.genomes.iter().filter(|genome| is_new(&genome.name)) {
                self.warn(genome.warnings.iter().map(|text| format!("{}: {text}", genome.name)));
            }
            self.stirred = Instant::now();
        } else if before.is_some_and(|before| !before.is_described_as(&snapshot)) {
            self.tell_subscribers(&Event::Described);
        }
        if was_qr_kept && !keeps_qr(&snapshot) {
            self.workers.remove(&Method::Qr);
        }
        self.keep(snapshot.settings.kept_methods());
        let started = (!snapshot.assembling.is_empty()).then(|| self.assembler.start(self.shared));
        self.warn(started.and_then(Result::err).map(|error| format!("reads: {error}")));
        snapshot
    }

    fn finished(&mut self, method: Method, outcome: Result<Vec<String>, String>) {
        let both = self.workers.get_mut(&method).zip(self.standings.get_mut(&method));
        let news = both.map(|(worker, standing)| worker.finished(outcome, standing, self.shared));
        self.warn(news.into_iter().flatten().map(|text| format!("{method}: {text}")));
        self.stirred = Instant::now();
        self.keep([]);
    }

    /// Adds workers for `methods`, and puts every worker on the newest snapshot.
    fn keep(&mut self, methods: impl IntoIterator<Item = Method>) {
        let default = self.shared.engine.snapshot().settings.default_method();
        for method in methods {
            if let Entry::Vacant(place) = self.workers.entry(method) {
                match Worker::new(method, method == default) {
                    Ok(worker) => drop(place.insert(worker)),
                    Err(error) => self.warn([format!("{method}: {error}")]),
                }
            }
        }
        let Some(snapshot) = &self.snapshot else { return };
        let leader = self.workers.get_mut(&default).and_then(|worker| {
            worker.follow(snapshot, &self.standings[&default], self.shared, None);
            worker.end()
        });
        for (method, worker) in self.workers.iter_mut().filter(|(method, _)| **method != default) {
            worker.follow(snapshot, &self.standings[method], self.shared, leader.clone());
        }
    }

    fn warn(&mut self, messages: impl IntoIterator<Item = String>) {
        messages.into_iter().for_each(|message| self.announce(Event::Warning { message }));
    }

    fn announce(&mut self, event: Event) {
        (self.log)(&event);
        self.tell_subscribers(&event);
    }

    fn tell_subscribers(&mut self, event: &Event) {
        self.subscribers.retain(|subscriber| subscriber.try_send(event.clone()).is_ok());
    }
}

/// Looks at the folder and at the published trees, on a thread of its own.
fn scan(shared: &Shared, scope: &Scope, tidy: bool) -> Result<Scan, Error> {
    if tidy && let Err(error) = contained(|| Ok(shared.engine.tidy()?)) {
        let message = format!("unused space was not given back: {error}");
        shared.tell(Message::Announce(Event::Warning { message }));
    }
    let started = Instant::now();
    let (update, time) = (shared.engine.catch_up(scope, &shared.updating)?, started.elapsed());
    let standing = |&method: &Method| (method, shared.standing(&update.snapshot, method));
    Ok(Scan { standings: Method::ALL.iter().map(standing).collect(), update, time })
}
