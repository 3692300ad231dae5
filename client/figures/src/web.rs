//! The live page: a read-only web server on loopback.
//!
//! `/` is the page, and `/report?after=N` its data, held back until there is a version after `N`.
//! `/past?at=N` is the report on an earlier generation. `/alignment` takes a list of names, which is
//! posted only because it may be long.
//! The token keeps out the machine's other users; the Host check keeps out web sites that point a
//! name of theirs at 127.0.0.1.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use copep_model::Digest;

use crate::Report;
use crate::report::page;

const MOST_CONNECTIONS: usize = 64;
/// Browsers send along the cookies of every other server on this host.
const LONGEST_REQUEST: usize = 32 << 10;
/// Room for the names of a million genomes.
const LONGEST_BODY: u64 = 64 << 20;
const TIME_TO_ASK: Duration = Duration::from_secs(5);
const LONGEST_WAIT: Duration = Duration::from_secs(20);

/// What a live page shows. An error is a sentence for the reader.
pub trait Source: Send + Sync + 'static {
    /// The report on the collection as it is.
    fn report(&self) -> Result<Report, String>;

    /// A report with the tree of an earlier generation.
    fn past(&self, _generation: u64) -> Result<Report, String> {
        Err("This server keeps no history.".into())
    }

    /// The alignment of some genomes, as FASTA.
    fn alignment(&self, _genomes: Vec<String>) -> Result<String, String> {
        Err("This server has no alignments.".into())
    }
}

struct OnlyReports<F>(F);

impl<F: Fn() -> Result<Report, String> + Send + Sync + 'static> Source for OnlyReports<F> {
    fn report(&self) -> Result<Report, String> {
        self.0()
    }
}

/// A running server. It serves until the process ends.
pub struct Server(Arc<Site>);

struct Site {
    port: u16,
    token: String,
    source: Box<dyn Source>,
    version: Mutex<u64>,
    changed: Condvar,
    /// The newest data that anyone has asked for, and its version.
    made: Mutex<(u64, Arc<str>)>,
}

struct Response {
    status: &'static str,
    kind: &'static str,
    body: Arc<str>,
}

impl Response {
    fn plain(status: &'static str, text: &str) -> Self {
        Self { status, kind: "text/plain", body: text.into() }
    }

    fn made(kind: &'static str, outcome: Result<impl Into<Arc<str>>, String>) -> Self {
        match outcome {
            Ok(body) => Self { status: "200 OK", kind, body: body.into() },
            Err(cause) => Self::plain("503 Service Unavailable", &cause),
        }
    }
}

impl Server {
    /// Listens on a port of 127.0.0.1, or on any free one for 0. `source` is called when a page
    /// is loaded, and once for each change while any is open.
    pub fn start(
        port: u16,
        source: impl Fn() -> Result<Report, String> + Send + Sync + 'static,
    ) -> io::Result<Self> {
        Self::serving(port, OnlyReports(source))
    }

    /// The same as [`start`](Self::start), for a page that also has history and alignments.
    #[doc(hidden)]
    pub fn serving(port: u16, source: impl Source) -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        let mut token = Digest::default();
        getrandom::fill(&mut token.0).map_err(|error| io::Error::other(error.to_string()))?;
        let site = Arc::new(Site {
            port: listener.local_addr()?.port(),
            token: token.to_string(),
            source: Box::new(source),
            version: Mutex::new(1),
            changed: Condvar::new(),
            made: Mutex::default(),
        });
        let served = Arc::clone(&site);
        thread::Builder::new().name("web".into()).spawn(move || accept(&listener, &served))?;
        Ok(Self(site))
    }

    /// The address to open, token included.
    pub fn address(&self) -> String {
        format!("http://127.0.0.1:{}/?token={}", self.0.port, self.0.token)
    }

    /// Makes the open pages fetch the report again.
    pub fn refresh(&self) {
        *lock(&self.0.version) += 1;
        self.0.changed.notify_all();
    }
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn accept(listener: &TcpListener, site: &Arc<Site>) {
    for stream in listener.incoming() {
        match stream {
            // Each connection's thread holds one reference.
            Ok(stream) if Arc::strong_count(site) < MOST_CONNECTIONS => {
                let site = Arc::clone(site);
                // A connection that fails concerns only its browser, which tries again.
                let _ = thread::Builder::new().spawn(move || site.serve(stream));
            }
            Ok(_) => {}
            Err(_) => thread::sleep(Duration::from_millis(100)),
        }
    }
}

impl Site {
    fn serve(&self, mut stream: TcpStream) -> io::Result<()> {
        let Response { status, kind, body } = self.respond(&read_head(&mut stream)?, &mut stream);
        stream.set_write_timeout(Some(LONGEST_WAIT))?;
        let head = format!(
            "HTTP/1.1 {status}\r\nContent-Type: {kind}; charset=utf-8\r\nContent-Length: {}\r\n\
             Allow: GET\r\nCache-Control: no-store\r\nReferrer-Policy: no-referrer\r\n\
             X-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\nConnection: close\r\n\r\n",
            body.len(),
        );
        stream.write_all(head.as_bytes())?;
        stream.write_all(body.as_bytes())
    }

    /// `head` may hold the start of the body, whose `rest` is read only once the token is known.
    fn respond(&self, head: &[u8], rest: impl Read) -> Response {
        let mut headers = [httparse::EMPTY_HEADER; 64];
        let mut request = httparse::Request::new(&mut headers);
        let Ok(httparse::Status::Complete(length)) = request.parse(head) else {
            return Response::plain("400 Bad Request", "The request is malformed or too long.");
        };
        let mut hosts = request.headers.iter().filter(|it| it.name.eq_ignore_ascii_case("host"));
        if !hosts.next().is_some_and(|host| is_loopback(host.value)) || hosts.next().is_some() {
            return Response::plain("403 Forbidden", "Only localhost is served.");
        }
        let target = request.path.unwrap_or_default();
        let (path, query) = target.split_once('?').unwrap_or((target, ""));
        let parameter = |key| query.split('&').find_map(|pair| pair.strip_prefix(key));
        // Comparing hashes gives away nothing about the token by the time that it takes.
        if parameter("token=").map(Digest::of) != Some(Digest::of(&self.token)) {
            return Response::plain("403 Forbidden", "Open the whole address that copep printed.");
        }
        let number = |key| parameter(key).and_then(|it| it.parse().ok()).unwrap_or(0);
        match (request.method, path) {
            (Some("GET"), "/") => Response::made("text/html", Ok(page::live())),
            (Some("GET"), "/report") => self.report(number("after=")),
            (Some("GET"), "/past") => Response::made(
                "application/json",
                self.source.past(number("at=")).map(|it| it.packed()),
            ),
            (Some("POST"), "/alignment") => {
                match names(request.headers, head[length..].chain(rest)) {
                    Some(names) => Response::made("text/plain", self.source.alignment(names)),
                    None => Response::plain("400 Bad Request", "Post a JSON list of names."),
                }
            }
            (Some("GET"), _) => Response::plain("404 Not Found", "There is no such page."),
            _ => Response::plain("405 Method Not Allowed", "This server is read-only."),
        }
    }

    fn report(&self, seen: u64) -> Response {
        let unchanged = |version: &mut u64| *version == seen;
        drop(self.changed.wait_timeout_while(lock(&self.version), LONGEST_WAIT, unchanged));
        let mut made = lock(&self.made);
        let version = *lock(&self.version);
        if version == seen {
            return Response::plain("204 No Content", "");
        }
        // A new analysis has no event, so loading the page always makes the report anew.
        if made.0 != version || seen == 0 {
            match self.source.report() {
                Ok(report) => {
                    let data = format!("{{\"version\":{version},\"report\":{}}}", report.packed());
                    *made = (version, data.into());
                }
                Err(cause) => return Response::plain("503 Service Unavailable", &cause),
            }
        }
        Response { status: "200 OK", kind: "application/json", body: Arc::clone(&made.1) }
    }
}

fn names(headers: &[httparse::Header<'_>], body: impl Read) -> Option<Vec<String>> {
    let header = headers.iter().find(|it| it.name.eq_ignore_ascii_case("content-length"))?;
    let length =
        str::from_utf8(header.value).ok()?.parse().ok().filter(|&it| it <= LONGEST_BODY)?;
    serde_json::from_reader(io::BufReader::new(body.take(length))).ok()
}

/// Reads up to the blank line that ends a request's head, within the limits of size and time.
fn read_head(stream: &mut TcpStream) -> io::Result<Vec<u8>> {
    let deadline = Instant::now() + TIME_TO_ASK;
    let (mut head, mut piece) = (Vec::new(), [0; 4096]);
    while head.len() < LONGEST_REQUEST && !head.windows(4).any(|end| end == b"\r\n\r\n") {
        // A timeout of zero is an error, which ends a request that is past its deadline.
        stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())))?;
        match stream.read(&mut piece)? {
            0 => break,
            count => head.extend_from_slice(&piece[..count]),
        }
    }
    Ok(head)
}

/// Any port will do, so that the page can be reached through an SSH tunnel.
fn is_loopback(host: &[u8]) -> bool {
    let host = str::from_utf8(host).unwrap_or_default();
    let with_port = host.rsplit_once(':').filter(|(_, port)| port.parse::<u16>().is_ok());
    let name = with_port.map_or(host, |(name, _)| name);
    ["127.0.0.1", "localhost", "[::1]"].iter().any(|ours| name.eq_ignore_ascii_case(ours))
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;
    use crate::testing::report;

    fn ask(server: &Server, request: &str) -> String {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, server.0.port)).unwrap();
        stream.write_all(request.replace("TOKEN", &server.0.token).as_bytes()).unwrap();
        io::read_to_string(stream).unwrap()
    }

    fn get(server: &Server, target: &str, host: &str) -> String {
        ask(server, &format!("GET {target} HTTP/1.1\r\nHost: {host}\r\n\r\n"))
    }

    #[test]
    fn only_reads_with_the_token_and_a_loopback_host_are_served() {
        let server = Server::start(0, || Ok(report(&[]))).unwrap();
        for (target, host, status) in [
            ("/?token=TOKEN", "127.0.0.1:80", "200"),
            ("/report?token=TOKEN", "localhost", "200"),
            ("/", "localhost", "403"),
            ("/report?token=", "localhost", "403"),
            ("/report?token=TOKEN0", "localhost", "403"),
            ("/?token=TOKEN", "localhost.example:80", "403"),
            ("/?token=TOKEN", "localhost\r\nHost: other.example", "403"),
            ("/../copep.toml?token=TOKEN", "localhost", "404"),
        ] {
            assert_eq!(&get(&server, target, host)[9..12], status, "{target} at {host}");
        }
        let post = "POST /?token=TOKEN HTTP/1.1\r\nHost: localhost\r\n\r\n";
        assert_eq!(&ask(&server, post)[9..12], "405");
        let post =
            "POST /alignment?token=TOKEN HTTP/1.1\r\nHost: localhost\r\nContent-Length: 2\r\n\r\n";
        assert_eq!(&ask(&server, &format!("{post}{{}}"))[9..12], "400");
        assert!(ask(&server, &format!("{post}[]")).ends_with("has no alignments."));
        assert_eq!(&ask(&server, &"G".repeat(LONGEST_REQUEST))[9..12], "400");
    }

    #[test]
    fn a_report_is_made_once_for_each_change_that_is_asked_for() {
        static MADE: AtomicUsize = AtomicUsize::new(0);
        let source = || {
            MADE.fetch_add(1, Ordering::Relaxed);
            Ok(report(&[]))
        };
        let server = Server::start(0, source).unwrap();
        server.refresh();
        for _ in 0..2 {
            assert!(
                get(&server, "/report?token=TOKEN&after=1", "localhost").contains("\"version\":2")
            );
        }
        thread::scope(|scope| {
            let next = scope.spawn(|| get(&server, "/report?token=TOKEN&after=2", "localhost"));
            server.refresh();
            assert!(next.join().unwrap().contains("\"version\":3"));
        });
        assert_eq!(MADE.load(Ordering::Relaxed), 2);
    }
}
