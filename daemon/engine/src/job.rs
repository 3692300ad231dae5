//! One analysis of one snapshot, and its choice of plugins.

use std::sync::Mutex;

use copep_host::{Call, Kind, Plugin, Registry};
use copep_model::options::Method;
use copep_model::{Cancelled, Options, Progress};

use copep_trees::Regions;

use crate::memory::Share;
use crate::{Engine, Error, Genome, Published, Remarks, Snapshot, lock};

/// One analysis of one snapshot.
///
/// Its methods that use the store wait for other jobs, so they must not be called from inside a
/// parallel iterator.
pub struct Job<'a> {
    /// The collection.
    pub snapshot: &'a Snapshot,
    /// The query's options, completed by the folder's settings.
    pub options: Options,
    /// The plugins to choose from.
    pub plugins: &'a Registry,
    /// A limit on this job's estimated heap, in bytes, besides the engine's.
    pub memory_limit: Option<u64>,
    pub(crate) engine: &'a Engine,
    pub(crate) progress: &'a dyn Progress,
    pub(crate) share: Mutex<Share>,
    pub(crate) remarks: Mutex<Remarks>,
    pub(crate) listener: Option<&'a (dyn Fn(&Published) + Sync)>,
    pub(crate) may_publish: bool,
    /// Whether its snapshot is only a part of the collection, whose records have slots of their own.
    pub(crate) is_part: bool,
    chosen: Mutex<Vec<Plugin>>,
}

impl Engine {
    /// Starts an analysis.
    pub fn job<'a>(
        &'a self,
        snapshot: &'a Snapshot,
        options: &Options,
        plugins: &'a Registry,
        progress: &'a dyn Progress,
    ) -> Job<'a> {
        Job {
            snapshot,
            options: snapshot.settings.complete(options),
            plugins,
            progress,
            memory_limit: None,
            engine: self,
            share: Mutex::default(),
            remarks: Mutex::default(),
            listener: None,
            may_publish: !snapshot.is_choice,
            is_part: false,
            chosen: Mutex::default(),
        }
    }
}

impl<'a> Job<'a> {
    /// Calls `listener` for each tree that this job publishes, and makes provisional ones wanted.
    #[must_use]
    pub fn announcing(self, listener: &'a (dyn Fn(&Published) + Sync)) -> Self {
        Self { listener: Some(listener), ..self }
    }

    /// Keeps this job's tree from being published, whatever its options.
    #[must_use]
    pub fn in_private(self) -> Self {
        self.in_private_if(true)
    }

    pub(crate) fn in_private_if(self, is_private: bool) -> Self {
        Self { may_publish: self.may_publish && !is_private, ..self }
    }

    /// A job on the same snapshot with another method's published options, for a method that
    /// builds on that one. Its remarks are its own.
    pub fn for_method(&self, method: Method) -> Job<'_> {
        let options = self.snapshot.settings.options_of(method);
        let job = self.engine.job(self.snapshot, &options, self.plugins, self).in_private();
        Job { is_part: self.is_part, ..job }
    }

    /// Does some work as a job on a few of the genomes, given by their ascending numbers, and takes
    /// over its remarks. That job leaves replicate trees to this one.
    pub(crate) fn on_part<T>(
        &self,
        genomes: &[usize],
        work: impl FnOnce(&Job<'_>) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let snapshot = self.snapshot.part(genomes);
        let mut part = self.engine.job(&snapshot, &self.options, self.plugins, self).in_private();
        (part.is_part, part.memory_limit) = (true, self.memory_limit);
        let result = work(&part)?;
        lock(&self.remarks).adopt(part.remarks(), genomes);
        Ok(result)
    }

    /// The same analysis in private, with `bme` for the builder and no support.
    pub(crate) fn by_distances(&self) -> Job<'_> {
        let mut job =
            self.engine.job(self.snapshot, &self.options, self.plugins, self).in_private();
        (job.options.builder, job.options.support) = (Some("bme".into()), None);
        job
    }

    /// Whether `core` is to compare all genomes alike, as it does with any distance that is named,
    /// and with a tree to start from.
    #[doc(hidden)]
    pub fn is_flat(&self) -> bool {
        self.options.start.is_some() || self.options.flat.unwrap_or(self.options.distance.is_some())
    }

    /// The most genomes whose tree `core` builds from one matrix. Another builder of matrices than
    /// the default may have its own ideas of a root or of lengths, and gets all unless told otherwise.
    pub(crate) fn region_size(&self) -> usize {
        let refines =
            |name| self.plugins.find(Kind::Builder, name).is_ok_and(|it| it.description().refines);
        let is_usual =
            || self.options.builder.as_deref().is_none_or(|name| name == "bme" || refines(name));
        match self.options.region_size {
            None if is_usual() => 1000,
            None | Some(0) => usize::MAX,
            Some(size) => size.max(Regions::<Error>::SMALLEST),
        }
    }

    /// The genomes, by their numbers.
    pub fn genomes(&self) -> &'a [Genome] {
        &self.snapshot.genomes
    }

    /// The method.
    pub fn method(&self) -> Method {
        self.options.method.unwrap_or_default()
    }

    /// The seed of every random choice.
    pub fn seed(&self) -> u64 {
        self.options.seed.unwrap_or(0)
    }

    /// The plugin of this kind that the options name, or else `default`. The choice is recorded.
    pub fn plugin(&self, kind: Kind, default: &str) -> Result<Plugin, Error> {
        let plugin = self.plugins.find(kind, self.named_plugin(kind).unwrap_or(default))?;
        self.used(&kind.to_string(), &plugin.description().name);
        for (key, value) in plugin.settings(&self.options.plugin_options) {
            self.used(&format!("{kind}.{key}"), value);
        }
        lock(&self.chosen).push(plugin.clone());
        Ok(plugin)
    }

    pub(crate) fn named_plugin(&self, kind: Kind) -> Option<&str> {
        match kind {
            Kind::Distance => self.options.distance.as_deref(),
            Kind::Combiner => self.options.combiner.as_deref(),
            Kind::Builder => self.options.builder.as_deref(),
        }
    }

    /// Fails on a plugin option that none of the chosen plugins knows.
    pub(crate) fn check_plugin_options(&self) -> Result<(), Error> {
        Ok(copep_host::check_options(&*lock(&self.chosen), &self.options.plugin_options)?)
    }

    /// The circumstances of a call to a plugin.
    pub fn call(&self) -> Call<'_> {
        Call::new(&self.options, self)
    }
}

/// Passes progress on to whoever started the job. They can cancel it, and so can its memory budget.
impl Progress for Job<'_> {
    fn begin(&self, stage: &str, steps: u64) {
        self.progress.begin(stage, steps);
    }

    fn advance(&self, steps: u64) -> Result<(), Cancelled> {
        self.progress.advance(steps).and_then(|()| self.check_heap())
    }
}
