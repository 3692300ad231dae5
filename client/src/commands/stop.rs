//! `copep stop`.

use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use copep_protocol::collection::StopQuery;
use copep_protocol::{Reply, Request};
use copep_service::Holder;
use rustix::io::Errno;
use rustix::process::{Pid, Signal, kill_process};
use serde_json::json;

use crate::daemon::{Daemon, answer_of};
use crate::global::Global;
use crate::output::{self, Output};
use crate::place::Place;

/// The time that a process gets to end before it is asked more firmly. It is longer than a daemon
/// gives its own work.
const PATIENCE: Duration = Duration::from_secs(4);

/// End the daemon that watches a folder, or whichever copep has its store
#[derive(clap::Args)]
#[command(after_help = "Example:\n  copep stop genomes")]
pub struct Args {
    #[command(flatten)]
    place: Place,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let store = args.place.store();
    let mut daemon = Daemon::find(&store);
    let pid = match daemon.as_mut().and_then(ask) {
        Some(pid) => pid,
        None => {
            let peer = daemon.and_then(|daemon| daemon.connection.process());
            let holder = Holder::of(&store).with_context(|| args.place.no_daemon())?;
            let pid = holder.process.or(peer).with_context(|| {
                let store = store.display();
                format!("the store {store} is in use by a copep elsewhere: stop it where it runs")
            })?;
            end_by_signal(pid, &store).with_context(|| format!("cannot stop process {pid}"))?;
            pid
        }
    };
    if global.json {
        return Output::default().json(&json!({ "stopped": pid }));
    }
    Output::default().write(|out| writeln!(out, "stopped process {pid}"))
}

/// The daemon's process id, if it ends when it is asked to.
fn ask(daemon: &mut Daemon) -> Option<u32> {
    daemon.connection.send(&Request::new(&StopQuery {}).ok()?).ok()?;
    let reply: Option<Reply> = daemon.connection.receive_within(PATIENCE).ok()?;
    if reply.is_none() {
        output::note(&format!("{daemon} does not answer, so it gets a signal"));
    }
    answer_of::<StopQuery>(reply?).ok()
}

/// Even the last of these signals loses nothing that was committed.
fn end_by_signal(pid: u32, store: &Path) -> Result<()> {
    let process = i32::try_from(pid).ok().and_then(Pid::from_raw).context("there is none")?;
    let has_let_go = || Holder::of(store).is_none_or(|it| it.process.is_some_and(|it| it != pid));
    for signals in [&[Signal::TERM, Signal::CONT][..], &[Signal::KILL]] {
        match signals.iter().try_for_each(|&signal| kill_process(process, signal)) {
            Ok(()) | Err(Errno::SRCH) => {}
            Err(refusal) => return Err(refusal.into()),
        }
        let start = Instant::now();
        while start.elapsed() < PATIENCE {
            if has_let_go() {
                return Ok(());
            }
            std::thread::sleep(Duration::from_millis(5));
        }
    }
    bail!("it outlives SIGKILL, as one does that waits for a disk")
}
