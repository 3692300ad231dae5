//! The worker's side.

use std::io::{self, BufReader};
use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};
use std::{mem, thread};

use copep_plugin_api::Error;
use copep_plugin_api::host::{Finding, Listener, Report};
use rustix::process::{Signal, getpid, kill_process, kill_process_group};

use super::c_runtime;
use super::load::load;
use super::messages::{Request, ToHost, ToWorker, send};
use super::shared::Shared;

/// Steps are passed on no more often than this.
const PROGRESS_INTERVAL: Duration = Duration::from_millis(20);

/// Makes this process the worker for a library, until its host goes away.
pub fn serve(file: &Path) -> io::Result<()> {
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    c_runtime::prepare()?;
    let shared = Shared::receive(&socket)?;
    let is_cancelled = Arc::<AtomicBool>::default();
    let requests = listen(socket.try_clone()?, is_cancelled.clone());
    let outbox = Mutex::new(Outbox { socket, steps: 0, last_sent: Instant::now() });
    let host = Host { outbox, is_cancelled };

    let (plugins, descriptions): (Vec<_>, _) = match load(file) {
        Ok(loaded) => loaded.into_iter().unzip(),
        Err(reason) => return host.outbox().send(&ToHost::Loaded(Err(reason))),
    };
    host.outbox().send(&ToHost::Loaded(Ok(descriptions)))?;

    for request in requests {
        let options = request.options.iter().map(|(key, value)| (key.as_str(), value.as_str()));
        let outcome = shared.map(&request.input, &request.output, |input, output| {
            let options = Vec::from_iter(options);
            plugins[request.plugin].call(input, output, &options, request.seed, &host)
        });
        c_runtime::flush_streams();
        host.outbox().send(&match outcome {
            Ok(Ok(node_count)) => ToHost::Done { node_count },
            Ok(Err(Error::Cancelled)) => ToHost::Cancelled,
            Ok(Err(Error::Failed(reason))) => ToHost::Failed(reason),
            Err(error) => ToHost::Failed(format!("its input cannot be mapped: {error}")),
        })?;
    }
    Ok(())
}

/// Reads the socket on a thread of its own, which a hanging plugin cannot hold up.
fn listen(socket: UnixStream, is_cancelled: Arc<AtomicBool>) -> mpsc::Receiver<Request> {
    let (sender, receiver) = mpsc::channel();
    thread::spawn(move || {
        let messages = serde_json::Deserializer::from_reader(BufReader::new(socket)).into_iter();
        for message in messages.map_while(Result::ok) {
            match message {
                ToWorker::Cancel => is_cancelled.store(true, Ordering::Relaxed),
                ToWorker::Run(request) => {
                    is_cancelled.store(request.is_cancelled, Ordering::Relaxed);
                    let _ = sender.send(request);
                }
            }
        }
        // The host is gone. `exit` would run the library's destructors, which may hang.
        let _ = kill_process_group(getpid(), Signal::KILL);
        let _ = kill_process(getpid(), Signal::KILL);
    });
    receiver
}

struct Outbox {
    socket: UnixStream,
    /// Steps that the host has not yet heard of.
    steps: u64,
    last_sent: Instant,
}

impl Outbox {
    fn send(&mut self, message: &ToHost) -> io::Result<()> {
        if self.steps > 0 {
            self.send_steps()?;
        }
        send(&self.socket, message)
    }

    fn send_steps(&mut self) -> io::Result<()> {
        self.last_sent = Instant::now();
        send(&self.socket, &ToHost::Advance { steps: mem::take(&mut self.steps) })
    }
}

/// The host as a plugin sees it. Errors in sending are ignored: `listen` then ends the process.
struct Host {
    outbox: Mutex<Outbox>,
    is_cancelled: Arc<AtomicBool>,
}

impl Host {
    fn outbox(&self) -> MutexGuard<'_, Outbox> {
        self.outbox.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Listener for Host {
    fn begin(&self, stage: &str, steps: u64) {
        let _ = self.outbox().send(&ToHost::Begin { stage: stage.to_owned(), steps });
    }

    fn advance(&self, steps: u64) -> bool {
        let mut outbox = self.outbox();
        outbox.steps = outbox.steps.saturating_add(steps);
        if outbox.last_sent.elapsed() >= PROGRESS_INTERVAL {
            let _ = outbox.send_steps();
        }
        !self.is_cancelled.load(Ordering::Relaxed)
    }

    fn report(&self, Report { is_warning, text }: Report) {
        let _ = self.outbox().send(&ToHost::Report { is_warning, text });
    }

    fn finding(&self, finding: Finding) {
        let _ = self.outbox().send(&match finding {
            Finding::Fact(key, value) => ToHost::Fact(key, value),
            Finding::Measure(key, values) => ToHost::Measure(key, bytemuck::cast_vec(values)),
            _ => return,
        });
    }
}
