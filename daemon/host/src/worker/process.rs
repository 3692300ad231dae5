//! The host's side.

use std::io::{self, BufRead, BufReader, ErrorKind};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use copep_plugin_api::host::{Finding, Listener, Report};
use rustix::process::{Pid, Signal, WaitId, WaitIdOptions, kill_process_group, waitid};

use super::messages::{Request, SUBCOMMAND, ToHost, ToWorker, send};
use super::shared::Shared;
use crate::Description;
use crate::call::{Failure, Job};
use crate::places::TIME_LIMIT_VARIABLE;

/// How often a waiting host asks whether the result is still wanted.
const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// How long a cancelled plugin has to return before its worker is killed.
const GRACE: Duration = Duration::from_secs(1);

/// The longest that a library may take to load.
const LOAD_LIMIT: Duration = Duration::from_secs(10);

/// How workers are started.
pub struct Launcher {
    pub program: PathBuf,
    /// Where all that a plugin prints goes, if not to standard error.
    pub printing: Option<Arc<OwnedFd>>,
}

/// A worker. It leads a process group, which is killed when this is dropped: whatever a plugin has
/// started ends with it.
pub struct Process {
    /// Until it is stopped. It is not reaped before then, so that its group's id stays its own.
    child: Option<Child>,
    socket: BufReader<UnixStream>,
    /// What has come of a message so far.
    line: Vec<u8>,
    shared: Shared,
}

impl Process {
    /// Starts the worker for a library, and gives the library's plugins.
    pub fn start(
        launcher: &Launcher,
        file: &Path,
        time_limit: Duration,
    ) -> Result<(Self, Vec<Description>), String> {
        let mut process = Self::spawn(launcher, file)
            .map_err(|error| format!("no worker process could be started: {error}"))?;
        let (start, limit) = (Instant::now(), time_limit.min(LOAD_LIMIT));
        while start.elapsed() < limit {
            if let Some(ToHost::Loaded(loaded)) = process.receive()? {
                return Ok((process, loaded?));
            }
        }
        Err(format!("it hung for {} s while it was loaded", limit.as_secs_f64()))
    }

    fn spawn(launcher: &Launcher, file: &Path) -> io::Result<Self> {
        let (ours, theirs) = UnixStream::pair()?;
        ours.set_read_timeout(Some(POLL_INTERVAL))?;
        ours.set_write_timeout(Some(LOAD_LIMIT))?;
        let shared = Shared::new()?;
        shared.send(&ours)?;
        // What a plugin prints must not end up in a result on standard output.
        let printing = || match &launcher.printing {
            Some(output) => output.try_clone().map(Stdio::from),
            None => Ok(io::stderr().into()),
        };
        let child = (Command::new(&launcher.program).arg0("copep").arg(SUBCOMMAND).arg(file))
            .stdin(OwnedFd::from(theirs))
            .stdout(printing()?)
            .stderr(printing()?)
            .process_group(0)
            .spawn()?;
        Ok(Self { child: Some(child), socket: BufReader::new(ours), line: Vec::new(), shared })
    }

    pub fn is_alive(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        let ended = |child| waitid(WaitId::Pid(Pid::from_child(child)), options);
        self.child.as_ref().is_some_and(|child| matches!(ended(child), Ok(None)))
    }

    /// Calls the library's `plugin`th plugin. After a fault the worker is of no more use.
    pub fn call(
        &mut self,
        plugin: usize,
        mut job: Job,
        time_limit: Duration,
    ) -> Result<usize, Failure> {
        let fault = |error| Failure::Fault(format!("its worker process cannot be used: {error}"));
        let output = self.shared.write_output(&mut job.output).map_err(fault)?;
        let request = Request {
            plugin,
            options: job.options.iter().map(|&(key, value)| (key.into(), value.into())).collect(),
            seed: job.seed,
            is_cancelled: !job.listener.advance(0),
            input: self.shared.write_input(&job.input).map_err(fault)?,
            output: output.clone(),
        };
        send(self.socket.get_ref(), &ToWorker::Run(request)).map_err(fault)?;
        let outcome = self.follow(job.listener, time_limit);
        if outcome.is_ok() && !self.shared.read_output(&output, &mut job.output).map_err(fault)? {
            return Err(Failure::Fault("it wrote past the end of its output".to_owned()));
        }
        self.shared.clear().map_err(fault)?;
        outcome
    }

    /// Passes on a plugin's callbacks until it returns.
    fn follow(&mut self, listener: &dyn Listener, time_limit: Duration) -> Result<usize, Failure> {
        let (mut silence, mut cancelled_at) = (Duration::ZERO, None::<Instant>);
        loop {
            let message = self.receive().map_err(Failure::Fault)?;
            // Counted in polls, so that time spent suspended is not held against the plugin.
            silence = if message.is_some() { Duration::ZERO } else { silence + POLL_INTERVAL };
            let mut finished_steps = 0;
            match message {
                Some(ToHost::Done { node_count }) => return Ok(node_count),
                Some(ToHost::Cancelled) => return Err(Failure::Cancelled),
                Some(ToHost::Failed(reason)) => return Err(Failure::reported(reason)),
                Some(ToHost::Begin { stage, steps }) => listener.begin(&stage, steps),
                Some(ToHost::Advance { steps }) => finished_steps = steps,
                Some(ToHost::Report { is_warning, text }) => {
                    listener.report(Report { is_warning, text });
                }
                Some(ToHost::Fact(key, value)) => listener.finding(Finding::Fact(key, value)),
                Some(ToHost::Measure(key, bits)) => {
                    listener.finding(Finding::Measure(key, bytemuck::cast_vec(bits)));
                }
                Some(ToHost::Loaded(_)) | None => {}
            }

            if !listener.advance(finished_steps) && cancelled_at.is_none() {
                // A worker that cannot be told is found dead by the next read.
                let _ = send(self.socket.get_ref(), &ToWorker::Cancel);
                cancelled_at = Some(Instant::now());
            }
            if cancelled_at.is_some_and(|time| time.elapsed() > GRACE) {
                self.stop();
                return Err(Failure::Cancelled);
            } else if silence > time_limit {
                self.stop();
                return Err(Failure::Fault(format!(
                    "it hung: it reported no progress for {} s, and was stopped \
                     ({TIME_LIMIT_VARIABLE} sets the limit)",
                    time_limit.as_secs_f64()
                )));
            }
        }
    }

    /// The next message, if it comes within one poll, or else how the worker ended.
    fn receive(&mut self) -> Result<Option<ToHost>, String> {
        match self.socket.read_until(b'\n', &mut self.line) {
            Ok(_) if self.line.ends_with(b"\n") => {
                let message = serde_json::from_slice(&std::mem::take(&mut self.line));
                message.map(Some).map_err(|_| "it wrote into its worker's socket".to_owned())
            }
            // A child of the plugin may hold the socket open after the worker has ended.
            Err(error) if error.kind() == ErrorKind::WouldBlock && self.is_alive() => Ok(None),
            _ => Err(self.stop()),
        }
    }

    /// Ends the worker, and says how it had ended by itself, if it had.
    fn stop(&mut self) -> String {
        let status = self.child.take().and_then(|mut child| {
            let _ = kill_process_group(Pid::from_child(&child), Signal::KILL);
            // The plugin may have taken it out of the group.
            let _ = child.kill();
            child.wait().ok()
        });
        match status.and_then(|status| status.signal()) {
            Some(signal) => format!("it crashed ({})", signal_name(signal)),
            None => {
                let code = status.and_then(|status| status.code()).unwrap_or_default();
                format!("it ended its process, with status {code}")
            }
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.stop();
    }
}

fn signal_name(number: i32) -> String {
    match Signal::from_named_raw(number) {
        Some(Signal::SEGV) => "SIGSEGV, a bad memory access".to_owned(),
        Some(Signal::BUS) => "SIGBUS, a bad memory access".to_owned(),
        Some(Signal::ABORT) => "SIGABRT, an abort or a failed assertion".to_owned(),
        Some(Signal::FPE) => "SIGFPE, such as a division by zero".to_owned(),
        Some(Signal::ILL) => "SIGILL, an illegal instruction".to_owned(),
        Some(Signal::KILL) => "SIGKILL, perhaps for lack of memory".to_owned(),
        _ => format!("signal {number}"),
    }
}
