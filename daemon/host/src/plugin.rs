//! A plugin, wherever it lives.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use copep_model::steps::Tool;
use copep_model::{Cancelled, Digest, Hasher};
use copep_plugin_api as api;
use copep_plugin_api::host::{Input, Listener, Output};

use crate::call::{Failure, Job, Relay};
use crate::error::advice;
use crate::library::Library;
use crate::{Call, Description, Done, Error, InputKind, Kind, Result};

/// A plugin that is ready to be called, from any number of threads. Clones are cheap.
#[derive(Clone)]
pub struct Plugin {
    pub(crate) description: Arc<Description>,
    pub(crate) origin: Origin,
}

#[derive(Clone)]
pub(crate) enum Origin {
    BuiltIn(&'static api::Plugin),
    Library { library: Arc<Library>, index: usize, time_limit: Duration },
}

impl Origin {
    fn run(&self, job: Job) -> std::result::Result<usize, Failure> {
        match self {
            Self::Library { library, index, time_limit } => library.call(*index, job, *time_limit),
            Self::BuiltIn(plugin) => {
                let outcome =
                    plugin.call(job.input, job.output, job.options, job.seed, job.listener);
                outcome.map_err(|error| match error {
                    api::Error::Cancelled => Failure::Cancelled,
                    api::Error::Failed(reason) => Failure::reported(reason),
                })
            }
        }
    }
}

/// Fails on an option that none of the plugins of a query declares.
pub fn check_options<'a>(
    plugins: impl IntoIterator<Item = &'a Plugin>,
    options: &BTreeMap<String, String>,
) -> Result<()> {
    let declared = plugins.into_iter().flat_map(|plugin| &plugin.description.options);
    let keys = Vec::from_iter(declared.map(|option| option.key.as_str()));
    match options.keys().find(|key| !keys.contains(&key.as_str())) {
        Some(key) => Err(Error::UnknownOption { key: key.clone(), advice: advice(key, &keys) }),
        None => Ok(()),
    }
}

impl Plugin {
    /// Its name, kind, input, options and flags.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// The library that it comes from; none for one of our own.
    pub fn file(&self) -> Option<&Path> {
        match &self.origin {
            Origin::BuiltIn(_) => None,
            Origin::Library { library, .. } => Some(&library.file),
        }
    }

    /// How an account of an analysis names it.
    pub fn tool(&self) -> Tool {
        Tool::new(&self.description.name, self.file().is_none())
    }

    /// Each option that it declares, with the value that it gets.
    pub fn settings<'a>(
        &'a self,
        options: &'a BTreeMap<String, String>,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.description.options.iter().map(|option| {
            (option.key.as_str(), options.get(&option.key).unwrap_or(&option.default).as_str())
        })
    }

    /// Its part of a cache key. It changes with the plugin's code and its own options' values.
    pub fn fingerprint(&self, options: &BTreeMap<String, String>) -> Digest {
        let mut hasher = Hasher::default();
        match &self.origin {
            Origin::BuiltIn(_) => hasher.with(env!("CARGO_PKG_VERSION")),
            Origin::Library { library, .. } => hasher.with(library.digest.0),
        };
        hasher.with(self.description.kind.to_string()).with(&self.description.name);
        for (key, value) in self.settings(options) {
            hasher.with(key).with(value);
        }
        hasher.finish()
    }

    /// Fails unless it takes this kind of input.
    pub fn require(&self, given: InputKind) -> Result<()> {
        match self.description.input {
            takes if takes == given => Ok(()),
            takes => Err(Error::WrongInput { plugin: self.to_string(), takes, given }),
        }
    }

    /// Gives the number of nodes that the plugin filled. With too few taxa it is not called.
    pub(crate) fn call(
        &self,
        kind: Kind,
        input: Input,
        output: Output,
        call: Call,
    ) -> Result<Done<usize>> {
        if kind != self.description.kind {
            return Err(self.failed(format!("it is no {kind}")));
        }
        InputKind::from_code(input.code()).map_or(Ok(()), |given| self.require(given))?;
        if input.taxa() < if kind == Kind::Builder { 3 } else { 2 } {
            return Ok(Done::new(0));
        }
        let options = Vec::from_iter(self.settings(call.options));
        let relay = Relay::new(call);
        let job = Job { input, output, options: &options, seed: call.seed, listener: &relay };
        match self.origin.run(job) {
            Ok(node_count) => Ok(relay.finish(node_count)),
            Err(Failure::Cancelled) if relay.advance(0) => {
                Err(self.faulty("it says that it was cancelled, and it was not"))
            }
            Err(Failure::Cancelled) => Err(Cancelled.into()),
            Err(Failure::Refusal(reason)) => Err(self.failed(reason)),
            Err(Failure::Fault(reason)) => Err(self.faulty(reason)),
        }
    }

    pub(crate) fn faulty(&self, reason: impl Into<String>) -> Error {
        Error::Faulty { plugin: self.to_string(), reason: reason.into() }
    }

    pub(crate) fn failed(&self, reason: impl Into<String>) -> Error {
        Error::Failed { plugin: self.to_string(), reason: reason.into() }
    }
}

impl fmt::Display for Plugin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} `{}`", self.description.kind, self.description.name)?;
        self.file().map_or(Ok(()), |file| write!(f, " of {}", file.display()))
    }
}

impl fmt::Debug for Plugin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
