//! `copep watch`.

mod log;

use std::io::{self, BufRead, BufReader};
use std::process::{self, Stdio};

use anyhow::{Result, bail, ensure};
use copep_service::Daemon;
use serde_json::json;

use super::figures::{WebArgs, serve_web};
use crate::global::{Global, installed_plugins};
use crate::output::Output;
use crate::place::{Claim, Place};
use log::{Log, LogFile};

const EXAMPLES: &str = "\
Examples:
  copep watch genomes            log each update; Ctrl-C stops it
  copep watch genomes --detach   the same in the background; `copep stop genomes` ends it";

/// The log of a detached daemon, in its store.
const LOG_FILE: &str = "daemon.log";

/// Tells a daemon that `--detach` started it.
const DETACHED: &str = "COPEP_DETACHED";

/// Run the daemon: keep a folder's trees current as genomes come and go
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    place: Place,
    /// Run in the background, and log to daemon.log in the store
    #[arg(long)]
    detach: bool,
    #[command(flatten)]
    web: WebArgs,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let is_detached = args.detach && std::env::var_os(DETACHED).is_some();
    if args.detach && !is_detached {
        return detach();
    }
    let (store, (printed, printing)) = (args.place.store(), io::pipe()?);
    let log = Log::start(global.json, printed)?;
    let plugins = installed_plugins()?.printing_to(printing.into());
    let plugins = plugins.with_files(&global.plugin_paths()?)?;
    let Claim::Ours(daemon) = args
        .place
        .claim(|folder, store| Daemon::start(folder, store, plugins.clone(), global.memory))?
    else {
        bail!("a daemon is already running on the store {}: `copep stop` ends it", store.display());
    };
    let page = serve_web(&args.web, &store)?;
    let (pid, log_file) = (process::id(), store.join(LOG_FILE));
    let own_log = is_detached.then(|| LogFile::open(&log_file)).transpose()?;
    if is_detached {
        rustix::process::setsid()?;
    }
    let mut greeting =
        Vec::from_iter(page.iter().map(|page| format!("the live page is at {page}")));
    if is_detached {
        greeting.push(format!("watching as process {pid}; the log is {}", log_file.display()));
    }
    if global.json && !greeting.is_empty() {
        greeting = vec![json!({ "pid": pid, "page": page }).to_string()];
    }
    // The parent of a detached daemon waits for the empty line.
    greeting.extend(is_detached.then(String::new));
    Output::default().lines(&greeting)?;

    own_log.map(|file| log.move_to(file)).transpose()?;
    let outcome = daemon.serve(|event| log.write(event));
    if !log.drain() && outcome.is_err() {
        // The error would wait for the same reader as the log.
        process::exit(1);
    }
    Ok(outcome?)
}

/// Runs this command again in the background, and passes on what it says until it is listening.
fn detach() -> Result<()> {
    let (reader, writer) = io::pipe()?;
    let mut daemon = process::Command::new(std::env::current_exe()?)
        .args(std::env::args_os().skip(1))
        .env(DETACHED, "1")
        .stdin(Stdio::null())
        .stdout(writer.try_clone()?)
        .stderr(writer)
        .spawn()?;
    let mut said = Vec::new();
    for line in BufReader::new(reader).lines() {
        match line? {
            line if line.is_empty() => {
                return Output::default().lines(&said);
            }
            line => said.push(line),
        }
    }
    let (status, said) = (daemon.wait()?, said.join("\n"));
    ensure!(!said.is_empty(), "the daemon ended with {status}");
    bail!("{}", said.trim_start_matches("error: "))
}
