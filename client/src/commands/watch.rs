//! `copep watch` and `copep stop`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{self, Stdio};
use std::time::{SystemTime, UNIX_EPOCH};

use anyhow::{Context, Result, bail, ensure};
use copep_model::words::counted;
use copep_protocol::collection::StopQuery;
use copep_protocol::events::Event;
use copep_service::Daemon;
use serde_json::json;

use super::figures::{WebArgs, serve_web};
use super::history::phrases;
use crate::global::Global;
use crate::output::{Output, harmless, local_time};
use crate::place::{Claim, Place};
use crate::session::ask_daemon;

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

/// End the daemon that watches a folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  copep stop genomes")]
#[group(id = "stop")]
pub struct StopArgs {
    #[command(flatten)]
    place: Place,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let is_detached = args.detach && std::env::var_os(DETACHED).is_some();
    if args.detach && !is_detached {
        return detach();
    }
    let (store, plugins) = (args.place.store(), global.plugins()?);
    let Claim::Ours(daemon) = args
        .place
        .claim(|folder, store| Daemon::start(folder, store, plugins.clone(), global.memory))?
    else {
        bail!("a daemon is already running on the store {}: `copep stop` ends it", store.display());
    };
    let page = serve_web(&args.web, &store)?;
    let mut log: Box<dyn Write> = Box::new(io::stderr());
    let (pid, log_file) = (process::id(), store.join(LOG_FILE));
    if is_detached {
        rustix::process::setsid()?;
        let file = File::options().create(true).append(true).open(&log_file);
        log = Box::new(file.with_context(|| format!("cannot write {}", log_file.display()))?);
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

    // A log that cannot be written is no reason to stop.
    daemon.run(|event| match global.json {
        true if is_detached => drop(copep_protocol::socket::write_line(&mut log, event)),
        true => drop(Output::default().json(event)),
        false => drop(log.write_all(log_line(event).as_bytes())),
    });
    Ok(())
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

fn log_line(event: &Event) -> String {
    let text = match event {
        Event::Watching { folder, .. } => format!("watching {}", folder.display()),
        Event::Generation { change, files_read, milliseconds } => format!(
            "generation {}: {}; {}, {} read, {milliseconds} ms",
            change.generation,
            phrases(change).join("; "),
            counted(change.genomes, "genome"),
            counted(*files_read, "file"),
        ),
        Event::Rejected(note) => format!("rejected {}: {}", note.file, note.reason),
        Event::Tree { method, generation, provisional, milliseconds, .. } => {
            let kind = if *provisional { "provisional tree" } else { "tree" };
            format!("generation {generation}: {method} {kind}, {milliseconds} ms")
        }
        Event::Warning { message } => format!("warning: {message}"),
        Event::Stopped => "stopped".into(),
        other => format!("{other:?}"),
    };
    let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
    format!("{} {}\n", local_time(now.as_secs()), harmless(&text))
}

pub fn stop(args: &StopArgs, global: &Global) -> Result<()> {
    let pid = ask_daemon(&mut args.place.daemon()?, &StopQuery {}, |_| Ok(()))?;
    if global.json {
        return Output::default().json(&json!({ "stopped": pid }));
    }
    Output::default().write(|out| writeln!(out, "stopped process {pid}"))
}
