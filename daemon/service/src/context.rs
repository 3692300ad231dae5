//! What a query's handler may use.

use std::sync::Arc;

use copep_engine::{Engine, Job, Published, Snapshot, Standing};
use copep_host::Registry;
use copep_model::options::Method;
use copep_model::{Options, Silent};
use copep_protocol::{Reply, Request};

use crate::Error;
use crate::reporter::Reporter;

/// The part of answering that differs between a daemon and a client's own process.
pub(crate) trait Host: Sync {
    fn engine(&self) -> &Engine;

    fn plugins(&self) -> &Registry;

    /// The folder as it is now.
    fn catch_up(&self, reporter: &Reporter<'_>) -> Result<Arc<Snapshot>, Error>;

    /// The same with the samples of reads that `snapshot` has yet to take in.
    fn await_reads(
        &self,
        snapshot: Arc<Snapshot>,
        _: &Reporter<'_>,
    ) -> Result<Arc<Snapshot>, Error> {
        Ok(snapshot)
    }

    /// How a method's published tree stands to the one that this host would publish.
    fn standing(&self, snapshot: &Snapshot, method: Method) -> Standing {
        let options = snapshot.settings.options_of(method);
        self.engine().job(snapshot, &options, self.plugins(), &Silent).standing()
    }

    /// The daemon's side, if this is one.
    fn watcher(&self) -> Option<&dyn Watcher> {
        None
    }
}

/// What a daemon wants to hear from the queries that it serves.
pub(crate) trait Watcher: Sync {
    /// A method was asked for, and is to be kept current from now on.
    fn keep(&self, method: Method);

    /// Why the daemon's last attempt at a method's tree failed, if it did.
    fn failure(&self, method: Method) -> Option<String>;

    /// A tree was published after so many milliseconds of work.
    fn announce(&self, method: Method, tree: &Published, milliseconds: u64);
}

/// One query's view of the collection.
pub(crate) struct Context<'a> {
    pub host: &'a dyn Host,
    pub snapshot: Arc<Snapshot>,
    /// The host's plugins and the query's own.
    pub plugins: Registry,
    pub reporter: &'a Reporter<'a>,
    pub request: &'a Request,
}

impl Context<'_> {
    pub fn engine(&self) -> &Engine {
        self.host.engine()
    }

    /// Whether to answer from what is published, without a look at the folder.
    pub fn is_as_published(&self) -> bool {
        self.request.no_wait || self.engine().store().is_read_only()
    }

    pub fn warn(&self, text: impl Into<String>) {
        self.reporter.listener.send(Reply::Warning(text.into()));
    }

    pub fn job(&self, options: &Options) -> Job<'_> {
        let mut job = self.engine().job(&self.snapshot, options, &self.plugins, self.reporter);
        job.memory_limit = self.request.memory;
        if self.plugins.fingerprint() == self.host.plugins().fingerprint() {
            job
        } else {
            job.in_private()
        }
    }

    /// The same, once the client has heard what is amiss with its options.
    pub fn reviewed_job(&self, options: &Options) -> Result<Job<'_>, Error> {
        let job = self.job(options);
        job.review_options()?.into_iter().for_each(|text| self.warn(text));
        Ok(job)
    }

    /// Runs an analysis and passes its warnings on to the client.
    pub fn analyse<T>(
        &self,
        options: &Options,
        analysis: impl FnOnce(&Job<'_>) -> Result<T, copep_engine::Error>,
    ) -> Result<T, Error> {
        let job = self.reviewed_job(options)?;
        let result = analysis(&job)?;
        self.pass_on_warnings(&job);
        Ok(result)
    }

    pub fn pass_on_warnings(&self, job: &Job<'_>) {
        for genome in job.genomes() {
            genome.warnings.iter().for_each(|text| self.warn(format!("{}: {text}", genome.name)));
        }
        job.remarks().warnings(&self.snapshot).into_iter().for_each(|text| self.warn(text));
    }
}
