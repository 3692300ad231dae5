//! Keeps one method's tree current, on threads of its own.

use std::sync::Arc;
use std::time::{Duration, Instant};

use copep_engine::{Published, Snapshot};
use copep_model::options::Method;
use copep_model::{Options, Progress};
use copep_protocol::events::Event;
use crossbeam::channel::{self, Receiver};
use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Shared;
use super::main_loop::Message;
use crate::context::Watcher;
use crate::reporter::Meter;
use crate::{Error, contained};

/// How far the default method, and the others, yield the processor to queries.
const NICENESS: [i32; 2] = [5, 10];

/// The longest that the other methods wait for the default one, whose tree is wanted first.
const HEAD_START: Duration = Duration::from_secs(2);

const RETRY: Duration = Duration::from_secs(20);

/// Each method has its own pool, so that a slow one holds up neither another nor a query.
pub(super) struct Worker {
    method: Method,
    pool: ThreadPool,
    /// The generation and options of the newest work, done or not.
    target: Option<(u64, Options)>,
    running: Option<Running>,
    /// When to try again after the store failed, on a full disk perhaps.
    retry: Option<Instant>,
}

struct Running {
    meter: Arc<Meter>,
    /// Hangs up when the work ends.
    end: Receiver<()>,
}

impl Worker {
    pub fn new(method: Method, is_default: bool) -> Result<Self, Error> {
        let builder = ThreadPoolBuilder::new().num_threads(rayon::current_num_threads());
        let builder = builder.start_handler(move |_| {
            // On Linux this affects the calling thread alone; elsewhere, the whole process.
            if cfg!(target_os = "linux") {
                let _ = rustix::process::nice(NICENESS[usize::from(!is_default)]);
            }
        });
        let pool = builder.build().map_err(Error::refused)?;
        Ok(Self { method, pool, target: None, running: None, retry: None })
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// What hangs up when the running work ends.
    pub fn end(&self) -> Option<Receiver<()>> {
        self.running.as_ref().map(|running| running.end.clone())
    }

    /// Starts on `snapshot` if its tree is still to be made, once `leader` has hung up or has had
    /// its head start. Stale work is cancelled first, and the loop comes back here when that has
    /// ended.
    pub fn follow(
        &mut self,
        snapshot: &Arc<Snapshot>,
        shared: &Arc<Shared>,
        leader: Option<Receiver<()>>,
    ) {
        let (method, options) = (self.method, snapshot.settings.options_of(self.method));
        let target = Some((snapshot.generation, options.clone()));
        if self.target == target && self.retry.take_if(|due| *due <= Instant::now()).is_none() {
            return;
        }
        if let Some(stale) = &self.running {
            self.target = None;
            return stale.meter.cancel();
        }
        let (meter, (working, end)) = (Arc::new(Meter::default()), channel::bounded::<()>(0));
        let running = Running { meter: Arc::clone(&meter), end };
        (self.target, self.running, self.retry) = (target, Some(running), None);
        let (snapshot, shared) = (Arc::clone(snapshot), Arc::clone(shared));
        self.pool.spawn(move || {
            let _working = working;
            let _ = leader.map(|leader| leader.recv_timeout(HEAD_START));
            let outcome = contained(|| infer(&shared, &snapshot, &options, &meter));
            let is_passing = matches!(outcome, Err(Error::Engine(copep_engine::Error::Store(_))));
            let warnings = match outcome {
                Ok(warnings) => warnings,
                Err(_) if meter.is_cancelled() => Vec::new(),
                Err(Error::Engine(copep_engine::Error::TooFewGenomes(_))) => Vec::new(),
                Err(error) => vec![error.naming(&snapshot).to_string()],
            };
            for warning in warnings {
                shared.tell(Message::Announce(Event::Warning {
                    message: format!("{method}: {warning}"),
                }));
            }
            shared.tell(Message::Finished { method, try_again: is_passing });
        });
    }

    pub fn finished(&mut self, try_again: bool) {
        (self.running, self.retry) = (None, try_again.then(|| Instant::now() + RETRY));
    }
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
    options: &Options,
    meter: &Meter,
) -> Result<Vec<String>, Error> {
    meter.advance(0).map_err(copep_engine::Error::from)?;
    let (started, method) = (Instant::now(), options.method.unwrap_or_default());
    let announce =
        |tree: &Published| shared.announce(method, tree, started.elapsed().as_millis() as u64);
    let job = shared.engine.job(snapshot, options, &shared.plugins, meter).announcing(&announce);
    let idle_options = job.review_options()?;
    job.tree()?;
    Ok([idle_options, job.remarks().warnings(snapshot)].concat())
}
