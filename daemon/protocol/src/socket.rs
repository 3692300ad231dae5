//! Finding a daemon, and talking to it.
//!
//! A socket's path holds about 100 bytes and a store may lie deep or on NFS, so the socket is in a
//! private runtime folder and the store holds a file that says where.

use std::fs::{self, DirBuilder};
use std::io::{self, BufRead, BufReader, Write};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::time::Duration;

use copep_model::Digest;
use rustix::net::{AddressFamily, SocketAddrUnix, SocketType};
use serde::Serialize;

use crate::{Reply, Request};

/// The file in a store that holds the path of its daemon's socket.
pub const ADDRESS_FILE: &str = "socket";

const LONGEST_PATH: usize = 100;

fn socket_name(store: &Path) -> String {
    format!("{}.sock", Digest::of(store.as_os_str().as_encoded_bytes()))
}

/// The socket for a store, given by its canonical path, in a folder that only this user can enter.
pub fn address(store: &Path) -> io::Result<PathBuf> {
    let user = rustix::process::geteuid().as_raw();
    let name = socket_name(store);
    let runtime = std::env::var_os("XDG_RUNTIME_DIR").map(PathBuf::from);
    let places = runtime.into_iter().chain([std::env::temp_dir(), "/tmp".into()]);
    let private = |folder: &PathBuf| {
        // What counts is what is there afterwards, whoever made it.
        let _ = DirBuilder::new().mode(0o700).create(folder);
        let found = folder.symlink_metadata();
        found.is_ok_and(|it| it.is_dir() && it.uid() == user && it.mode() & 0o077 == 0)
    };
    let mut folders = places
        .filter(|place| place.is_absolute())
        .map(|place| place.join(format!("copep-{user}")))
        .filter(|folder| folder.as_os_str().len() + name.len() < LONGEST_PATH);
    folders.find(private).map(|folder| folder.join(&name)).ok_or_else(|| {
        io::Error::other("there is no private folder for it: set XDG_RUNTIME_DIR to one of yours")
    })
}

/// Gives up on a daemon whose queue of connections is full, as that of a suspended one becomes.
fn connect(address: &Path) -> io::Result<UnixStream> {
    let socket = rustix::net::socket(AddressFamily::UNIX, SocketType::STREAM, None)?;
    rustix::io::fcntl_setfd(&socket, rustix::io::FdFlags::CLOEXEC)?;
    let stream = UnixStream::from(socket);
    stream.set_write_timeout(Some(Duration::from_secs(1)))?;
    rustix::net::connect(&stream, &SocketAddrUnix::new(address)?)?;
    stream.set_write_timeout(None)?;
    Ok(stream)
}

/// Writes a value as one line.
pub fn write_line(mut output: impl Write, value: &impl Serialize) -> io::Result<()> {
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    output.write_all(&line)
}

/// A client's connection to a daemon.
pub struct Connection {
    stream: BufReader<UnixStream>,
    /// What has come of a reply so far.
    line: Vec<u8>,
}

impl Connection {
    /// Connects to this user's daemon on a store, if one is running.
    pub fn open(store: &Path) -> Option<Self> {
        let address = fs::read_to_string(store.join(ADDRESS_FILE)).ok()?;
        let address = Path::new(address.trim_end());
        // A copied store holds the address of the original's daemon.
        let ours = *address.file_name()? == *socket_name(&store.canonicalize().ok()?)
            && address.metadata().ok()?.uid() == rustix::process::geteuid().as_raw();
        ours.then(|| connect(address))?.ok().map(Self::over)
    }

    fn over(stream: UnixStream) -> Self {
        Self { stream: BufReader::new(stream), line: Vec::new() }
    }

    /// The daemon's process id, where the system tells.
    pub fn process(&self) -> Option<u32> {
        copep_system::peer_process(self.stream.get_ref())
    }

    /// Sends a request.
    pub fn send(&mut self, request: &Request) -> io::Result<()> {
        write_line(self.stream.get_ref(), request)
    }

    /// Waits for the next reply. Kinds of reply or event that only a later daemon knows are skipped.
    pub fn receive(&mut self) -> io::Result<Reply> {
        self.read_reply(None)
    }

    /// The same, unless the daemon stays silent for so long. The call can then be repeated.
    pub fn receive_within(&mut self, silence: Duration) -> io::Result<Option<Reply>> {
        match self.read_reply(Some(silence)) {
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => Ok(None),
            reply => reply.map(Some),
        }
    }

    fn read_reply(&mut self, silence: Option<Duration>) -> io::Result<Reply> {
        // macOS refuses this once the daemon has closed, though its last replies are there to read.
        let _ = self.stream.get_ref().set_read_timeout(silence);
        loop {
            self.stream.read_until(b'\n', &mut self.line)?;
            if !self.line.ends_with(b"\n") {
                return Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the daemon hung up"));
            }
            match serde_json::from_slice(&std::mem::take(&mut self.line)) {
                Err(error) if error.to_string().starts_with("unknown variant") => {}
                reply => return Ok(reply?),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn replies_from_a_later_daemon_are_skipped_and_malformed_ones_are_not() {
        let (ours, mut theirs) = UnixStream::pair().unwrap();
        let lines = r#"{"novelty":1} {"event":{"event":"novelty"}} {"warning":"w"} {"error":5} "#;
        theirs.write_all(lines.replace(' ', "\n").as_bytes()).unwrap();
        let mut connection = Connection::over(ours);
        assert!(matches!(connection.receive(), Ok(Reply::Warning(text)) if text == "w"));
        assert_eq!(connection.receive().unwrap_err().kind(), io::ErrorKind::InvalidData);
    }
}
