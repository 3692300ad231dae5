//! The one loop that owns the daemon's state. It never waits for work: it hands snapshots to
//! threads, and hears back from them.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::os::unix::net::UnixStream;
use std::sync::Arc;
use std::time::{Duration, Instant};

use copep_engine::{Snapshot, Update};
use copep_model::options::Method;
use copep_protocol::events::Event;
use crossbeam::channel::{self, Receiver, Sender, select};

use super::Shared;
use super::hints::Hints;
use super::worker::Worker;
use crate::answers::{file_note, generation};
use crate::{Error, contained};

/// How long the daemon must have had nothing to do before it tidies the store.
const REST: Duration = Duration::from_secs(1);

type Waiter = Sender<Result<Arc<Snapshot>, String>>;

pub(super) enum Message {
    /// Something happened in the folder; with no event, we do not know what.
    Hint(Option<notify::Event>),
    /// A query wants the folder as it is now.
    CatchUp(Waiter),
    Updated(Result<Update, Error>, Duration),
    Keep(Method),
    Finished {
        method: Method,
        try_again: bool,
    },
    Announce(Event),
    Subscribe(Sender<Event>),
    /// From a client that waits for the end, or from a signal.
    Stop(Option<UnixStream>),
}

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
    /// When the store was last used, if it has been since it was tidied.
    untidy: Option<Instant>,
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
            untidy: None,
            scan_fault: None,
            watch_fault: None,
        }
    }

    /// Runs until told to stop, and gives the client that told it.
    pub fn run(mut self, inbox: &Receiver<Message>) -> Option<UnixStream> {
        self.announce(self.shared.greeting());
        self.scan();
        loop {
            let alarm = self.next_scan().map_or_else(channel::never, channel::at);
            let message = select! {
                recv(inbox) -> message => message.ok()?,
                recv(alarm) -> _ => {
                    self.scan();
                    continue;
                }
            };
            match message {
                Message::Hint(event) => self.hints.note(event, self.shared.engine.folder()),
                Message::CatchUp(waiter) => {
                    self.waiting.get_or_insert_with(|| (Instant::now(), Vec::new())).1.push(waiter);
                    self.untidy = Some(Instant::now());
                }
                Message::Updated(outcome, time) => self.updated(outcome, time),
                Message::Keep(method) => self.keep([method]),
                Message::Finished { method, try_again } => {
                    self.workers.entry(method).and_modify(|worker| worker.finished(try_again));
                    self.untidy = Some(Instant::now());
                    self.keep([]);
                }
                Message::Announce(event) => self.announce(event),
                Message::Subscribe(subscriber) => {
                    self.subscribers
                        .extend(subscriber.send(self.shared.greeting()).ok().map(|()| subscriber));
                }
                Message::Stop(client) => {
                    self.tell_subscribers(&Event::Stopped);
                    return client;
                }
            }
        }
    }

    fn next_scan(&self) -> Option<Instant> {
        let asked = self.waiting.as_ref().map(|(asked, _)| self.hints.due_for_query(*asked));
        let unasked = || self.tidy_due().into_iter().fold(self.hints.due(), Instant::min);
        self.scanning.is_none().then(|| asked.unwrap_or_else(unasked))
    }

    /// Not while methods run, since they update their factors from what has just left.
    fn tidy_due(&self) -> Option<Instant> {
        let idle = !self.workers.values().any(Worker::is_running);
        self.untidy.filter(|_| idle).map(|used| used + REST)
    }

    fn scan(&mut self) {
        let fault =
            self.hints.watch(self.shared).err().filter(|_| self.shared.engine.folder().is_dir());
        let fault = fault.map(|cause| format!("cannot watch the folder, so polling it: {cause}"));
        let before = std::mem::replace(&mut self.watch_fault, fault.clone());
        self.warn(fault.filter(|fault| Some(fault) != before.as_ref()));

        let tidy = self.tidy_due().is_some_and(|due| due <= Instant::now());
        self.untidy.take_if(|_| tidy);
        let waiters = self.waiting.take().map_or_else(Vec::new, |(_, waiters)| waiters);
        let scope = self.hints.begin_scan(tidy || !waiters.is_empty() || self.scan_fault.is_some());
        self.scanning = Some(waiters);
        let shared = Arc::clone(self.shared);
        std::thread::spawn(move || {
            if tidy && let Err(error) = contained(|| Ok(shared.engine.tidy()?)) {
                let message = format!("unused space was not given back: {error}");
                shared.tell(Message::Announce(Event::Warning { message }));
            }
            let started = Instant::now();
            let outcome = contained(|| Ok(shared.engine.catch_up(&scope, &shared.updating)?));
            shared.tell(Message::Updated(outcome, started.elapsed()));
            if tidy {
                copep_engine::heap::release();
            }
        });
    }

    fn updated(&mut self, outcome: Result<Update, Error>, time: Duration) {
        let outcome = outcome.map_err(|error| error.to_string());
        let fault = outcome.as_ref().err().cloned();
        let before = std::mem::replace(&mut self.scan_fault, fault.clone());
        self.warn(fault.filter(|fault| Some(fault) != before.as_ref()));
        match &outcome {
            Ok(update) => self.adopt(update, time),
            Err(_) => self.hints.unwatch(),
        }
        let outcome = outcome.map(|update| update.snapshot);
        for waiter in self.scanning.take().into_iter().flatten() {
            // A client that has hung up needs no answer.
            let _ = waiter.send(outcome.clone());
        }
    }

    fn adopt(&mut self, update: &Update, time: Duration) {
        let snapshot = &update.snapshot;
        let before = self.snapshot.replace(Arc::clone(snapshot));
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
            self.untidy = Some(Instant::now());
        }
        self.keep(snapshot.settings.kept_methods());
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
            worker.follow(snapshot, self.shared, None);
            worker.end()
        });
        for (_, worker) in self.workers.iter_mut().filter(|(method, _)| **method != default) {
            worker.follow(snapshot, self.shared, leader.clone());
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
