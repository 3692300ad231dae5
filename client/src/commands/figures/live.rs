//! `copep watch --web`: the page is one more client of the daemon's socket.

use std::path::Path;

use anyhow::{Context, Result};
use copep_figures::{Report, Server};
use copep_model::Options;
use copep_protocol::events::EventsQuery;
use copep_protocol::{Query, Reply};

use super::report::{Source, add_results, begin};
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
    let server = Server::start(port, move || report(&store).map_err(|cause| format!("{cause:#}")))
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

impl Source for Listener {
    fn ask<Q: Query>(&mut self, query: &Q) -> Result<Q::Answer> {
        self.daemon.ask(query, |reply| {
            if let Reply::Warning(text) = reply {
                self.warnings.push(text);
            }
            Ok(())
        })
    }
}

fn report(store: &Path) -> Result<Report> {
    let mut daemon = Listener { daemon: connect(store)?, warnings: Vec::new() };
    let (mut report, current) = begin(&mut daemon)?;
    let gaps = add_results(&mut report, &mut daemon, Options::default(), current)
        .unwrap_or_else(|cause| vec![format!("there is no tree yet: {cause}")]);
    gaps.iter().chain(&daemon.warnings).for_each(|text| report.warn(text));
    Ok(report)
}
