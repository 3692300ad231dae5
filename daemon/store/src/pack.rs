//! Pack files: a header, then records side by side. Written once, then only mapped.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use copep_model::Digest;
use memmap2::Mmap;
use serde::{Deserialize, Serialize};

use crate::error::At;
use crate::{Error, FORMAT, folder};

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

/// A mapped pack. One that cannot be mapped fails only when a record in it is wanted.
pub(crate) struct Pack {
    path: PathBuf,
    map: io::Result<Mmap>,
}

impl Pack {
    #[allow(unsafe_code)]
    pub fn open(path: PathBuf) -> Self {
        // SAFETY: a pack is never written or truncated once it is mapped, and the store's lock
        // keeps other copeps away. Unlinking it leaves the mapping whole.
        let map = File::open(&path).and_then(|file| unsafe { Mmap::map(&file) });
        Self { path, map }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    pub fn size(&self) -> u64 {
        self.map.as_ref().map_or(0, |map| map.len() as u64)
    }

    pub fn bytes(&self, place: &Place) -> Result<&[u8], Error> {
        let map = self.map.as_ref().map_err(|cause| Error::damaged(&self.path, cause))?;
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
    pub fn create(number: u64, path: PathBuf) -> Result<Self, Error> {
        let file = BufWriter::with_capacity(1 << 18, File::create(&path).at(&path)?);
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

    /// Maps the finished file ahead of its sync, as the pack that it will be at `path`.
    pub fn map(&mut self, path: PathBuf) -> Result<Pack, Error> {
        self.file.flush().at(&self.path)?;
        Ok(Pack { path, ..Pack::open(self.path.clone()) })
    }

    /// Gives the synced file its name.
    pub fn seal(&self, path: &Path) -> Result<(), Error> {
        folder::rename(&self.path, path)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // Gone already if it was sealed; if it stays, the next opening of the store removes it.
        let _ = std::fs::remove_file(&self.path);
    }
}
