//! One client's requests, in turn.

use std::io::{BufRead, BufReader, Read};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use copep_protocol::collection::StopQuery;
use copep_protocol::events::{Event, EventsQuery};
use copep_protocol::{Query, REQUEST_LIMIT, Reply, Request, socket};
use crossbeam::channel::{self, RecvTimeoutError};
use rayon::ThreadPoolBuilder;
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::net::SendFlags;
use serde_json::value::RawValue;

use super::shared::{Message, Shared};
use crate::answers;
use crate::reporter::{Listener, Reporter};

/// How long a client may stay silent between requests, or leave a reply unread.
const PATIENCE: Duration = Duration::from_secs(300);

/// How many events a client may fall behind before it is cut off.
const EVENT_BACKLOG: usize = 4096;

struct Client<'a> {
    stream: &'a UnixStream,
    /// Held while a line is written, since progress comes from many threads.
    writing: Mutex<()>,
    shared: &'a Shared,
}

impl Client<'_> {
    /// Whether a short line can be written without a wait.
    fn has_room(&self) -> bool {
        let mut stream = [PollFd::new(self.stream, PollFlags::OUT)];
        poll(&mut stream, Some(&Timespec::default())) == Ok(1)
    }
}

impl Listener for Client<'_> {
    fn send(&self, reply: Reply) {
        let _turn = self.writing.lock().unwrap_or_else(PoisonError::into_inner);
        // Progress comes from work that others may wait for, so a client that does not read misses it.
        if matches!(reply, Reply::Progress(_)) && !self.has_room() {
            return;
        }
        if socket::write_line(self.stream, &reply).is_err() {
            let _ = self.stream.shutdown(Shutdown::Both);
        }
    }

    /// An empty write fails once the peer has closed, but not if it has only finished writing.
    fn is_there(&self) -> bool {
        let sent = rustix::net::send(self.stream, &[], SendFlags::DONTWAIT);
        sent != Err(rustix::io::Errno::PIPE) && !self.shared.updating.is_cancelled()
    }
}

pub(super) fn serve(stream: &UnixStream, shared: &Shared) {
    let timeouts = (stream.set_nonblocking(false))
        .and(stream.set_read_timeout(Some(PATIENCE)))
        .and(stream.set_write_timeout(Some(PATIENCE)));
    let client = Client { stream, writing: Mutex::default(), shared };
    let mut input = BufReader::new(stream);
    while timeouts.is_ok() {
        let mut line = Vec::new();
        match input.by_ref().take(REQUEST_LIMIT as u64 + 1).read_until(b'\n', &mut line) {
            Ok(0) | Err(_) => return,
            Ok(length) if length > REQUEST_LIMIT => {
                return client
                    .send(Reply::Error(format!("a request holds at most {REQUEST_LIMIT} bytes")));
            }
            Ok(_) if line.trim_ascii().is_empty() => continue,
            Ok(_) => {}
        }
        let request = serde_json::from_slice::<Request>(&line)
            .map_err(|cause| format!("this is not a request: {cause}"))
            .and_then(|it| answers::admit(shared, &it).map(|()| it).map_err(|it| it.to_string()));
        client.send(match request {
            Err(refusal) => Reply::Error(refusal),
            Ok(request) if request.query == StopQuery::NAME => {
                return shared.tell(Message::Stop(stream.try_clone().ok()));
            }
            Ok(request) if request.query == EventsQuery::NAME => stream_events(&client),
            Ok(request) => answer(&client, &request),
        });
    }
}

/// Each query has its own threads, so a plugin that hangs on all of them holds up nothing else.
fn answer(client: &Client<'_>, request: &Request) -> Reply {
    let reporter = Reporter::new(client, request.progress);
    match ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build() {
        Ok(pool) => pool.install(|| answers::answer(client.shared, request, &reporter)),
        Err(cause) => Reply::Error(format!("the daemon cannot start a thread: {cause}")),
    }
}

fn stream_events(client: &Client<'_>) -> Reply {
    let (sender, events) = channel::bounded(EVENT_BACKLOG);
    client.shared.tell(Message::Subscribe(sender));
    loop {
        match events.recv_timeout(Duration::from_secs(5)) {
            Ok(Event::Stopped) => {
                client.send(Reply::Event(Event::Stopped));
                return Reply::Answer(RawValue::NULL.to_owned());
            }
            Ok(event) => client.send(Reply::Event(event)),
            Err(RecvTimeoutError::Timeout) if client.is_there() => {}
            Err(_) => {
                return Reply::Error(
                    "the stream was cut off: events came faster than they were read".into(),
                );
            }
        }
    }
}
