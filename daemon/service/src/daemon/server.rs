//! The listening socket. Each connection gets a thread.
//!
//! Between connections the listener makes sure that the store is still the daemon's, and that
//! clients can still find the socket: a logout clears the folder that it is in.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Weak};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use copep_protocol::events::Event;
use copep_protocol::{Reply, socket};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

use super::connection;
use super::shared::{Message, Shared};
use crate::Error;

const MOST_CONNECTIONS: usize = 256;

/// The longest time between two looks at the store and the socket.
const LOOK: Timespec = Timespec { tv_sec: 1, tv_nsec: 0 };

pub(super) struct Server {
    /// Closing this ends the thread.
    leash: io::PipeWriter,
    thread: JoinHandle<()>,
}

impl Server {
    pub fn start(shared: &Arc<Shared>) -> Result<Self, Error> {
        let (door, shared) = (Door::open(shared)?, Arc::clone(shared));
        let (released, leash) = io::pipe().map_err(Error::Socket)?;
        Ok(Self { leash, thread: thread::spawn(move || listen(door, &released, &shared)) })
    }

    /// Takes the socket away, and ends the connections that wait for a request.
    pub fn stop(self) {
        drop(self.leash);
        let _ = self.thread.join();
    }
}

/// A socket, which the store's address file leads to.
struct Door {
    listener: UnixListener,
    address: PathBuf,
    inode: Option<u64>,
}

fn inode(path: &Path) -> Option<u64> {
    path.symlink_metadata().ok().map(|file| file.ino())
}

impl Door {
    /// We hold the store's lock, so a socket that is already there is of no use to anyone.
    fn open(shared: &Shared) -> Result<Self, Error> {
        let store = shared.engine.store();
        store.require_tenure()?;
        let bind = || -> io::Result<_> {
            let address = socket::address(&store.path().canonicalize()?)?;
            let _ = fs::remove_file(&address);
            let listener = UnixListener::bind(&address)?;
            listener.set_nonblocking(true)?;
            fs::set_permissions(&address, Permissions::from_mode(0o600))?;
            Ok(Self { listener, inode: inode(&address), address })
        };
        let door = bind().map_err(Error::Socket)?;
        if !door.is_signposted(shared) {
            let publish = || store.publish_file(socket::ADDRESS_FILE, &door.signpost());
            // On a full disk too, since a daemon is to see the genomes go that make room.
            publish().or_else(|error| {
                error.is_full().then(|| store.spend_reserve()).ok_or(error)?;
                publish()
            })?;
        }
        Ok(door)
    }

    fn signpost(&self) -> String {
        format!("{}\n", self.address.display())
    }

    fn is_signposted(&self, shared: &Shared) -> bool {
        let text = fs::read_to_string(shared.engine.store().path().join(socket::ADDRESS_FILE));
        text.is_ok_and(|text| text == self.signpost())
    }

    fn is_in_place(&self) -> bool {
        inode(&self.address) == self.inode
    }
}

impl Drop for Door {
    fn drop(&mut self) {
        // The daemon of a store that has replaced ours has the same address.
        if self.is_in_place() {
            let _ = fs::remove_file(&self.address);
        }
    }
}

fn listen(mut door: Door, released: &io::PipeReader, shared: &Arc<Shared>) {
    let (mut open, mut has_warned) = (Vec::new(), false);
    loop {
        let mut ends =
            [PollFd::new(released, PollFlags::IN), PollFd::new(&door.listener, PollFlags::IN)];
        if poll(&mut ends, Some(&LOOK)).is_ok() && !ends[0].revents().is_empty() {
            break;
        }
        if let Err(lost) = shared.engine.store().require_tenure() {
            shared.tell(Message::Lost(lost.into()));
            break;
        }
        match door.listener.accept() {
            Ok((stream, _)) => admit(stream, &mut open, shared),
            Err(error) if error.kind() == io::ErrorKind::WouldBlock => {}
            // Out of descriptors, most likely: let some connections end.
            Err(_) => thread::sleep(Duration::from_millis(50)),
        }
        if !door.is_in_place() || !door.is_signposted(shared) {
            let fault = Door::open(shared).map(|new| door = new).err();
            let message = match &fault {
                None => "the socket was removed, and has been made again".to_owned(),
                Some(error) => format!("the socket was removed: {error}"),
            };
            if !(std::mem::replace(&mut has_warned, fault.is_some()) && fault.is_some()) {
                shared.tell(Message::Announce(Event::Warning { message }));
            }
        }
    }
    // If this fails, the next process to have the store removes it.
    let _ = shared.engine.store().withdraw_file(socket::ADDRESS_FILE);
    for stream in open.iter().filter_map(Weak::upgrade) {
        let _ = stream.shutdown(std::net::Shutdown::Read);
    }
}

fn admit(stream: UnixStream, open: &mut Vec<Weak<UnixStream>>, shared: &Arc<Shared>) {
    open.retain(|stream| stream.strong_count() > 0);
    if open.len() >= MOST_CONNECTIONS {
        let refusal = format!("the daemon has {MOST_CONNECTIONS} clients already: try again");
        let _ = socket::write_line(&stream, &Reply::Error(refusal));
        return;
    }
    let (stream, shared) = (Arc::new(stream), Arc::clone(shared));
    open.push(Arc::downgrade(&stream));
    // Without a thread the stream is dropped, and its client sees that.
    let _ = thread::Builder::new().spawn(move || connection::serve(&stream, &shared));
}
