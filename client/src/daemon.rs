//! Asks a daemon, and notices when it has stopped answering.

use std::fmt;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail};
use copep_protocol::socket::Connection;
use copep_protocol::{Query, Reply, Request};

use crate::output;

pub const OTHER_FORM: &str = "the daemon's answer has another form: restart it with this copep";

/// The silence after which a daemon is asked for a sign of life, and the time that it has to give one.
/// Waits are counted in these, so that the time for which a client was suspended is not among them.
const LOOK: Duration = Duration::from_secs(1);

/// After so many looks, a client says for whom it waits.
const QUIET_LOOKS: usize = 10;

/// After so many looks in a row without a sign of life, it gives up.
const MOST_MISSES: usize = 7;

/// A connection to the daemon of a store.
pub struct Daemon {
    pub connection: Connection,
    store: PathBuf,
}

impl Daemon {
    pub fn find(store: &Path) -> Option<Self> {
        Some(Self { connection: Connection::open(store)?, store: store.to_owned() })
    }

    /// Replies before the last go to `listener`.
    pub fn ask<Q: Query>(
        &mut self,
        query: &Q,
        listener: impl FnMut(Reply) -> Result<()>,
    ) -> Result<Q::Answer> {
        answer_of::<Q>(self.exchange(&Request::new(query)?, listener)?)
    }

    /// The last reply to a request.
    pub fn exchange(
        &mut self,
        request: &Request,
        mut listener: impl FnMut(Reply) -> Result<()>,
    ) -> Result<Reply> {
        let name = self.to_string();
        // As text, so that a broken socket is not taken for a closed pipe on standard output.
        let lost = |cause| anyhow!("lost the connection to {name}: {cause}");
        self.connection.send(request).map_err(lost)?;
        let (mut looks, mut misses, mut has_said, mut is_streaming) = (0, 0, false, false);
        loop {
            // Between events, silence is all that there is to hear.
            let reply = match is_streaming {
                true => self.connection.receive().map(Some),
                false => self.connection.receive_within(LOOK),
            };
            match reply.map_err(lost)? {
                Some(last @ (Reply::Answer(_) | Reply::Error(_))) => return Ok(last),
                Some(reply) => {
                    (looks, misses, is_streaming) = (0, 0, matches!(reply, Reply::Event(_)));
                    listener(reply)?;
                }
                None => {
                    (looks, misses) =
                        (looks + 1, if self.is_alive(request) { 0 } else { misses + 1 })
                }
            }
            if misses == MOST_MISSES {
                bail!("{name} does not answer, and may be suspended: `copep stop` ends it");
            } else if !has_said && (misses > 1 || looks == QUIET_LOOKS) {
                output::note(&format!("waiting for {name}"));
                has_said = true;
            }
        }
    }

    /// A daemon at work refuses a request without a query at once, however busy it is.
    fn is_alive(&self, like: &Request) -> bool {
        let mut request = like.clone();
        request.query.clear();
        Connection::open(&self.store).is_some_and(|mut other| {
            matches!(other.send(&request).and_then(|()| other.receive_within(LOOK)), Ok(Some(_)))
        })
    }
}

impl fmt::Display for Daemon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the daemon")?;
        self.connection.process().map_or(Ok(()), |process| write!(f, " (process {process})"))
    }
}

pub fn answer_of<Q: Query>(last: Reply) -> Result<Q::Answer> {
    match last {
        Reply::Answer(answer) => serde_json::from_str(answer.get()).context(OTHER_FORM),
        Reply::Error(message) => bail!(message),
        other => bail!("the daemon ended with {other:?}"),
    }
}
