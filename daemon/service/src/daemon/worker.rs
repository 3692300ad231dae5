//! Keeps one method's tree current, on threads of its own.

use std::sync::Arc;
use std::time::{Duration, Instant};

use copep_engine::{Published, Snapshot, Standing};
use copep_model::options::Method;
use copep_model::{Digest, Progress};
use crossbeam::channel::{self, Receiver};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::shared::{Message, Shared};
use crate::context::Watcher;
use crate::reporter::Meter;
use crate::{Error, contained};

/// How far the default method, and the others, yield the processor to queries.
const NICENESS: [i32; 2] = [5, 10];

/// The longest that the other methods wait for the default one, whose tree is wanted first.
const HEAD_START: Duration = Duration::from_secs(2);

/// A tree that failed is tried again after a pause, since the cause may have gone: a full disk, a
/// lack of memory. The pause doubles up to the first of these, or for slow failures the second.
const LONGEST_PAUSES: [Duration; 2] = [Duration::from_secs(15), Duration::from_secs(3600)];

/// Each method has its own pool, so that a slow one holds up neither another nor a query.
pub(super) struct Worker {
    method: Method,
    pool: ThreadPool,
    running: Option<Running>,
    failed: Option<Failed>,
    /// The tree whose warnings were last passed on.
    heard: Option<Wanted>,
    /// The cause of failure that was last passed on, until there is a tree again.
    said: Option<String>,
}

/// A tree's generation and stamp.
type Wanted = (u64, Digest);

struct Running {
    wanted: Wanted,
    started: Instant,
    meter: Arc<Meter>,
    /// Hangs up when the work ends.
    end: Receiver<()>,
}

struct Failed {
    wanted: Wanted,
    times: u32,
    retry: Instant,
}

impl Worker {
    pub fn new(method: Method, is_default: bool) -> Result<Self, Error> {
        let pool = background_pool(is_default)?;
        Ok(Self { method, pool, running: None, failed: None, heard: None, said: None })
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// What hangs up when the running work ends.
    pub fn end(&self) -> Option<Receiver<()>> {
        self.running.as_ref().map(|running| running.end.clone())
    }

    /// When a tree that failed is to be tried again.
    pub fn retry(&self) -> Option<Instant> {
        self.failed.as_ref().filter(|_| !self.is_running()).map(|failed| failed.retry)
    }

    /// Starts on `snapshot` if its tree is still to be made, once `leader` has hung up or has had
    /// its head start. Stale work is cancelled first, and the loop comes back here when that has
    /// ended.
    pub fn follow(
        &mut self,
        snapshot: &Arc<Snapshot>,
        standing: &Standing,
        shared: &Arc<Shared>,
        leader: Option<Receiver<()>>,
    ) {
        let (method, wanted) = (self.method, standing.wanted);
        if let Some(running) = &self.running {
            if running.wanted != wanted {
                running.meter.cancel();
            }
            return;
        }
        self.failed.take_if(|failed| failed.wanted != wanted || standing.shortfall.is_none());
        if self.failed.is_none() {
            shared.failures().remove(&method);
        }
        self.said.take_if(|_| standing.shortfall.is_none());
        if standing.shortfall.is_none() || self.retry().is_some_and(|due| due > Instant::now()) {
            return;
        }
        let (meter, (working, end)) = (Arc::new(Meter::default()), channel::bounded::<()>(0));
        self.running =
            Some(Running { wanted, started: Instant::now(), meter: Arc::clone(&meter), end });
        let (snapshot, shared) = (Arc::clone(snapshot), Arc::clone(shared));
        let is_needed = [Method::Core, snapshot.settings.default_method()].contains(&method);
        self.pool.spawn(move || {
            let _working = working;
            let _ = leader.map(|leader| leader.recv_timeout(HEAD_START));
            let outcome = match contained(|| infer(&shared, &snapshot, method, &meter)) {
                Err(Error::Engine(copep_engine::Error::TooFewGenomes(_))) => Ok(Vec::new()),
                // The words hold no figure, so that they are said once however the collection grows.
                Err(Error::Engine(copep_engine::Error::Memory { .. })) if !is_needed => Err(format!(
                    "it steps aside, since it does not fit the memory budget; `copep tree --method {method}` says what it needs"
                )),
                outcome => outcome.map_err(|error| error.naming(&snapshot).to_string()),
            };
            shared.tell(Message::Finished(method, outcome));
        });
    }

    /// Takes in the end of its work, and gives what there is new to say.
    pub fn finished(
        &mut self,
        outcome: Result<Vec<String>, String>,
        standing: &mut Standing,
        shared: &Shared,
    ) -> Vec<String> {
        let Some(Running { wanted, started, meter, .. }) = self.running.take() else {
            return vec![];
        };
        match outcome {
            _ if meter.is_cancelled() => Vec::new(),
            Ok(warnings) => {
                standing.shortfall.take_if(|_| standing.wanted == wanted);
                if self.heard.replace(wanted) == Some(wanted) { Vec::new() } else { warnings }
            }
            Err(cause) => {
                let times = self.failed.as_ref().map_or(1, |failed| failed.times + 1);
                let retry = Instant::now() + pause(times, started.elapsed());
                self.failed = Some(Failed { wanted, times, retry });
                shared.failures().insert(self.method, cause.clone());
                let said = self.said.replace(cause.clone());
                Vec::from_iter(Some(cause).filter(|cause| Some(cause) != said.as_ref()))
            }
        }
    }
}

/// Threads that yield to queries, and unless they are the default method's, to that too.
pub(super) fn background_pool(is_default: bool) -> Result<ThreadPool, Error> {
    let builder = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
    let builder = builder.start_handler(move |_| {
        copep_system::lower_priority(NICENESS[usize::from(!is_default)]);
    });
    builder.build().map_err(Error::refused)
}

/// The pause after so many failures, of which the last took so long.
fn pause(failures: u32, took: Duration) -> Duration {
    let (factor, [quick, slow]) = (1 << failures.min(16), LONGEST_PAUSES);
    let in_proportion = took.saturating_sub(HEAD_START).saturating_mul(factor).min(slow);
    (Duration::from_millis(500) * factor).min(quick).max(in_proportion)
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.running.take().inspect(|running| running.meter.cancel());
    }
}

/// Makes and publishes the tree, and gives the warnings that go with it.
fn infer(
    shared: &Shared,
    snapshot: &Snapshot,
    method: Method,
    meter: &Meter,
) -> Result<Vec<String>, Error> {
    meter.advance(0).map_err(copep_engine::Error::from)?;
    let (started, options) = (Instant::now(), snapshot.settings.options_of(method));
    let announce =
        |tree: &Published| shared.announce(method, tree, started.elapsed().as_millis() as u64);
    let job = shared.engine.job(snapshot, &options, &shared.plugins, meter).announcing(&announce);
    let idle_options = job.review_options()?;
    job.tree()?;
    Ok([idle_options, job.remarks().warnings(snapshot)].concat())
}
