//! Pack files: a header, then records side by side. Written once, then only mapped.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use copep_model::Digest;
use memmap2::Mmap;
use serde::{Deserialize, Serialize};

use crate::error::At;
use crate::folder::Folder;
use crate::tenure::is_at;
use crate::{Error, FORMAT};

/// Records and their arrays start at multiples of this, which suits any vector instruction.
pub(crate) const ALIGNMENT: usize = 64;

const MAGIC: &[u8; 8] = b"COPEPACK";

pub(crate) fn header(magic: &[u8; 8]) -> [u8; ALIGNMENT] {
    let mut header = [0; ALIGNMENT];
    header[..8].copy_from_slice(magic);
    header[8..12].copy_from_slice(&FORMAT.to_le_bytes());
    header
}

/// The catalogue's entry for a record.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Place {
    pub stamp: Digest,
    pub pack: u64,
    pub offset: u64,
    pub length: u64,
    pub checksum: u32,
}

/// A mapped pack. One that cannot be mapped fails only when a record in it is wanted, and is tried
/// again each time.
pub(crate) struct Pack {
    path: PathBuf,
    map: OnceLock<Mmap>,
}

#[allow(unsafe_code)]
fn map(file: &File) -> io::Result<Mmap> {
    // SAFETY: a pack is never written or truncated once it is mapped, and the store's lock keeps
    // other copeps away. Unlinking it leaves the mapping whole.
    unsafe { Mmap::map(file) }
}

impl Pack {
    pub fn open(path: PathBuf) -> Self {
        let pack = Self { path, map: OnceLock::new() };
        let _ = pack.mapped();
        pack
    }

    /// Only a pack that is gone is damage. Lack of a permission, a descriptor or a disk may pass.
    fn mapped(&self) -> Result<&Mmap, Error> {
        if let Some(map) = self.map.get() {
            return Ok(map);
        }
        match File::open(&self.path).and_then(|file| map(&file)) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound => {
                Err(Error::damaged(&self.path, cause))
            }
            map => map.map(|map| self.map.get_or_init(|| map)).at(&self.path),
        }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn size(&self) -> u64 {
        self.map.get().map_or(0, |map| map.len() as u64)
    }

    pub fn bytes(&self, place: &Place) -> Result<&[u8], Error> {
        let map = self.mapped()?;
        if !map.starts_with(&header(MAGIC)) {
            return Err(Error::damaged(&self.path, "its header is wrong"));
        }
        let range = place.offset as usize..place.offset.saturating_add(place.length) as usize;
        map.get(range).ok_or_else(|| Error::damaged(&self.path, "it is cut short"))
    }
}

/// A pack being written. Dropped unfinished, it leaves nothing behind.
pub(crate) struct Draft {
    pub number: u64,
    pub length: u64,
    path: PathBuf,
    file: BufWriter<File>,
}

impl Draft {
    pub fn create(number: u64, folder: &Folder) -> Result<Self, Error> {
        let path = folder.draft(number);
        let file = BufWriter::with_capacity(1 << 18, folder.create(&path)?);
        let mut draft = Self { number, length: 0, path, file };
        draft.write(&header(MAGIC))?;
        Ok(draft)
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.length += bytes.len() as u64;
        self.file.write_all(bytes).at(&self.path)
    }

    pub fn sync(&mut self) -> Result<(), Error> {
        self.file.flush().and_then(|()| self.file.get_ref().sync_data()).at(&self.path)
    }

    /// Maps the finished file, as the pack that it is or will be.
    pub fn map(&mut self, folder: &Folder) -> Result<Pack, Error> {
        let map = self.file.flush().and_then(|()| map(self.file.get_ref())).at(&self.path)?;
        Ok(Pack { path: folder.pack(self.number), map: map.into() })
    }

    /// Gives the synced file its name.
    pub fn seal(&self, folder: &Folder) -> Result<(), Error> {
        folder.rename(&self.path, &folder.pack(self.number))
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // Not if it was sealed, or the name is now another store's. If it stays, the next opening of
        // the store removes it.
        if is_at(self.file.get_ref(), &self.path) {
            let _ = std::fs::remove_file(&self.path);
        }
    }
}
