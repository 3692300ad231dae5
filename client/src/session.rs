//! Asks a collection: through its daemon if one is watching, else in this process.

use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::{Mutex, OnceLock};

use anyhow::{Context, Result, ensure};
use clap::Args;
use copep_model::{DistanceMatrix, Named, Options};
use copep_protocol::genomes::ChosenQuery;
use copep_protocol::trees::{DistanceRow, DistancesQuery};
use copep_protocol::{Query, Reply, Request};
use copep_service::Local;

use crate::choice::Choice;
use crate::daemon::{OTHER_FORM, answer_of};
use crate::global::{Global, installed_plugins};
use crate::output;
use crate::place::{Claim, Place};
use crate::progress::Bar;

/// The arguments of every command that asks a collection.
#[derive(Args, Clone, Default)]
pub struct Collection {
    #[command(flatten)]
    pub place: Place,
    /// Answer at once from what was last published, without a look at the folder
    #[arg(long, help_heading = "Collection")]
    pub no_wait: bool,
    /// Fail if any file was rejected
    #[arg(long, help_heading = "Collection")]
    pub strict: bool,
    #[command(flatten)]
    pub choice: Choice,
}

impl Collection {
    pub fn open(&self, global: &Global) -> Result<Session> {
        let (plugins, choice) = (installed_plugins()?, self.choice.patterns()?);
        let mut session = Session {
            host: self.place.claim(|folder, store| {
                Local::open(folder, store, plugins.clone(), global.memory).map(Box::new)
            })?,
            collection: self.clone(),
            plugins: global.plugin_paths()?,
            places: plugins.places().clone(),
            memory: global.memory,
            said: Mutex::default(),
            choice,
        };
        if matches!(session.host, Claim::Daemon(_)) && session.is_choice() {
            // An earlier copep would answer for the whole folder.
            session.ask(&ChosenQuery::default())?;
        }
        Ok(session)
    }

    /// Opens the collection for one query.
    pub fn ask<Q: Query>(&self, global: &Global, query: &Q) -> Result<Q::Answer> {
        self.open(global)?.ask(query)
    }
}

/// An open collection. Progress, warnings and rejected files go to standard error, each once.
pub struct Session {
    host: Claim<Box<Local>>,
    collection: Collection,
    plugins: Vec<PathBuf>,
    places: copep_host::Places,
    memory: Option<u64>,
    said: Mutex<Said>,
    /// What to include, and what to exclude.
    choice: [Vec<String>; 2],
}

#[derive(Default)]
struct Said {
    rejected: HashSet<String>,
    warnings: BTreeSet<String>,
}

impl Session {
    /// Whether it sees only some of the folder's genomes.
    fn is_choice(&self) -> bool {
        self.choice.iter().any(|patterns| !patterns.is_empty())
    }

    /// What it has warned of so far, sorted.
    pub fn warnings(&self) -> Vec<String> {
        self.said.lock().expect("no listener panics").warnings.iter().cloned().collect()
    }

    pub fn ask<Q: Query>(&mut self, query: &Q) -> Result<Q::Answer> {
        self.ask_in_parts(query, |_| Ok(()))
    }

    /// The distances behind a tree.
    pub fn distances(&mut self, options: Options) -> Result<Named<DistanceMatrix>> {
        let mut lower = Vec::new();
        let answer = self.ask_in_parts(&DistancesQuery { options, in_parts: true }, |part| {
            lower.extend(serde_json::from_str::<DistanceRow>(part).context(OTHER_FORM)?.0);
            Ok(())
        })?;
        let names = answer.names;
        ensure!(lower.len() == DistanceMatrix::pairs(names.len()), OTHER_FORM);
        Ok(Named { value: DistanceMatrix::from_lower(names.len(), lower), names })
    }

    /// `take` gets the JSON of each part that comes ahead of the answer. If it fails, so does the query.
    pub fn ask_in_parts<Q: Query>(
        &mut self,
        query: &Q,
        take: impl FnMut(&str) -> Result<()> + Send,
    ) -> Result<Q::Answer> {
        let bar = Bar::new();
        let mut request = Request::new(query)?;
        let folder = self.collection.place.folder().map(std::path::absolute).transpose()?;
        request.folder = folder.filter(|folder| folder.to_str().is_some());
        request.plugins.clone_from(&self.plugins);
        request
            .plugin_path
            .extend(self.places.search.iter().filter(|it| it.to_str().is_some()).cloned());
        request.plugin_timeout = self.places.timeout;
        request.no_wait = self.collection.no_wait;
        request.memory = self.memory;
        [request.include, request.exclude] = self.choice.clone();
        request.progress = bar.is_visible();

        let said = || self.said.lock().expect("no listener panics");
        let (take, failure) = (Mutex::new(take), OnceLock::new());
        let listener = |reply| match reply {
            Reply::Progress(stage) => bar.show(&stage),
            Reply::Part(part) if failure.get().is_none() => {
                let taken = take.lock().expect("no listener panics")(part.get());
                taken.unwrap_or_else(|error| drop(failure.set(error)));
            }
            Reply::Warning(text) if said().warnings.insert(text.clone()) => {
                bar.interrupt(|| output::warn(&text));
            }
            Reply::Rejected(note) if said().rejected.insert(note.file.clone()) => {
                bar.interrupt(|| output::rejected(&note.file, &note.reason));
            }
            _ => {}
        };
        let last = match &mut self.host {
            Claim::Daemon(daemon) => daemon.exchange(&request, |reply| {
                listener(reply);
                ensure!(failure.get().is_none());
                Ok(())
            }),
            Claim::Ours(local) => {
                Ok(local.answer_while(&request, listener, || failure.get().is_none()))
            }
        };
        let answer = answer_of::<Q>(failure.into_inner().map_or(last, Err)?)?;
        output::hold_to_strict(self.collection.strict, said().rejected.len())?;
        Ok(answer)
    }
}
