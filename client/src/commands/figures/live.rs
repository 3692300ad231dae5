//! `copep watch --web`: the page is one more client of the daemon's socket.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use copep_figures::{Report, Server, Source};
use copep_model::Options;
use copep_protocol::events::EventsQuery;
use copep_protocol::presentation::AlignmentQuery;
use copep_protocol::trees::TreeQuery;
use copep_protocol::{Query, Reply};

use super::asker::Asker;
use super::gather::{add_results, add_tree, begin};
use crate::daemon::Daemon;

#[derive(clap::Args)]
pub struct WebArgs {
    /// Serve the report on this machine alone, and update it as genomes arrive
    #[arg(long)]
    pub web: bool,
    /// The port of that page [default: any that is free]
    #[arg(long, requires = "web")]
    pub port: Option<u16>,
}

/// Starts the live page if it is asked for, and gives its address. The daemon's socket is
/// listening by now, but answers only once this has returned.
pub fn serve_web(args: &WebArgs, store: &Path) -> Result<Option<String>> {
    if !args.web {
        return Ok(None);
    }
    let (mut events, store) = (connect(store)?, store.to_owned());
    let port = args.port.unwrap_or(0);
    let server = Server::serving(port, Watched(store))
        .with_context(|| format!("cannot serve the page on port {port}"))?;
    let address = server.address();
    std::thread::spawn(move || {
        events.ask(&EventsQuery {}, |_| {
            server.refresh();
            Ok(())
        })
    });
    Ok(Some(address))
}

fn connect(store: &Path) -> Result<Daemon> {
    Daemon::find(store).context("the page cannot reach the daemon")
}

/// Keeps the daemon's warnings for the page, as its terminal has had them.
struct Listener {
    daemon: Daemon,
    warnings: Vec<String>,
}

impl Asker for Listener {
    fn ask<Q: Query>(&mut self, query: &Q) -> Result<Q::Answer> {
        self.daemon.ask(query, |reply| {
            if let Reply::Warning(text) = reply {
                self.warnings.push(text);
            }
            Ok(())
        })
    }
}

/// A store that a daemon watches, as the page's source.
struct Watched(PathBuf);

impl Watched {
    fn asking<T>(&self, ask: impl FnOnce(&mut Listener) -> Result<T>) -> Result<T, String> {
        let listener = connect(&self.0).map(|daemon| Listener { daemon, warnings: Vec::new() });
        listener.and_then(|mut it| ask(&mut it)).map_err(|cause| format!("{cause:#}"))
    }
}

impl Source for Watched {
    fn report(&self) -> Result<Report, String> {
        self.asking(|daemon| {
            let (mut report, rivals) = begin(daemon)?;
            let gaps = add_results(&mut report, daemon, Options::default(), &rivals)
                .unwrap_or_else(|cause| vec![format!("there is no tree yet: {cause}")]);
            gaps.iter().chain(&daemon.warnings).for_each(|text| report.warn(text));
            Ok(report)
        })
    }

    fn past(&self, generation: u64) -> Result<Report, String> {
        self.asking(|daemon| {
            let (mut report, _) = begin(daemon)?;
            add_tree(
                &mut report,
                daemon,
                TreeQuery { at: Some(generation), ..TreeQuery::default() },
            )?;
            Ok(report)
        })
    }

    fn alignment(&self, genomes: Vec<String>) -> Result<String, String> {
        let mut query = AlignmentQuery::default();
        query.genomes = genomes;
        self.asking(|daemon| daemon.ask(&query))
    }
}
