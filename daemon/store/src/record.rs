//! Records: a table of lengths, then aligned sections.

use std::marker::PhantomData;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use bytemuck::Pod;
use copep_model::Digest;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::pack::{ALIGNMENT, Pack, Place};
use crate::{Error, catalogue};

const _: () = assert!(cfg!(target_endian = "little"), "arrays are mapped as little-endian");

trait Section: Send {
    fn bytes(&self) -> &[u8];
}

struct Array<A, T>(A, PhantomData<fn() -> T>);

impl<A: AsRef<[T]> + Send, T: Pod> Section for Array<A, T> {
    fn bytes(&self) -> &[u8] {
        bytemuck::cast_slice(self.0.as_ref())
    }
}

/// A record to be stored: sections, numbered from zero in the order that they are added.
#[derive(Default)]
#[must_use]
pub struct Record<'a>(Vec<Box<dyn Section + 'a>>);

impl<'a> Record<'a> {
    /// Adds a section of plain numbers, owned or borrowed. It is not copied.
    pub fn array<T: Pod>(mut self, array: impl AsRef<[T]> + Send + 'a) -> Self {
        self.0.push(Box::new(Array(array, PhantomData)));
        self
    }

    /// Adds a section that holds one value in postcard's encoding.
    pub fn value(self, value: &impl Serialize) -> Self {
        self.array(catalogue::encode(value))
    }

    /// The header: the checksum of all that follows it, the number of sections, their lengths.
    pub(crate) fn header(&self) -> Vec<u8> {
        let mut header = vec![0; 4];
        header.extend((self.0.len() as u32).to_le_bytes());
        header.extend(self.0.iter().flat_map(|part| (part.bytes().len() as u64).to_le_bytes()));
        header.resize(header.len().next_multiple_of(ALIGNMENT), 0);
        let mut checksum = crc32fast::Hasher::new();
        checksum.update(&header[4..]);
        self.body().for_each(|bytes| checksum.update(bytes));
        header[..4].copy_from_slice(&checksum.finalize().to_le_bytes());
        header
    }

    /// Each section and its padding.
    pub(crate) fn body(&self) -> impl Iterator<Item = &[u8]> {
        static PADDING: [u8; ALIGNMENT] = [0; ALIGNMENT];
        let sections = self.0.iter().map(|section| section.bytes());
        sections.flat_map(|bytes| [bytes, &PADDING[..bytes.len().wrapping_neg() % ALIGNMENT]])
    }
}

/// The `index`-th 32-bit word of a record's header.
pub(crate) fn word(header: &[u8], index: usize) -> u32 {
    bytemuck::pod_read_unaligned(&header[4 * index..][..4])
}

/// One section of a whole, aligned record.
pub(crate) fn section(record: &[u8], index: usize) -> Option<&[u8]> {
    let lengths: &[u64] = bytemuck::cast_slice(&record[8..][..8 * word(record, 1) as usize]);
    let padded = |length: u64| (length as usize).next_multiple_of(ALIGNMENT);
    let length = *lengths.get(index)? as usize;
    let before: usize = lengths[..index].iter().copied().map(padded).sum();
    Some(&record[padded(8 + 8 * lengths.len() as u64) + before..][..length])
}

struct Entry {
    pack: Arc<Pack>,
    place: Place,
    sound: AtomicBool,
}

/// A record in the store, not yet checked.
#[derive(Clone)]
pub struct Stored(Arc<Entry>);

impl Stored {
    pub(crate) fn new(pack: Arc<Pack>, place: Place) -> Self {
        Self(Arc::new(Entry { pack, place, sound: AtomicBool::new(false) }))
    }

    /// The hash of what the record was computed from.
    pub fn stamp(&self) -> Digest {
        self.0.place.stamp
    }

    /// The record's size in bytes.
    pub fn size(&self) -> u64 {
        self.0.place.length
    }

    /// Opens the record for reading. Its checksum is tested the first time.
    pub fn open(&self) -> Result<Mapped, Error> {
        if !self.0.sound.load(Ordering::Relaxed) {
            self.verify()?;
        }
        Ok(Mapped(self.clone()))
    }

    /// Tests the checksum, even if that was done before.
    pub fn verify(&self) -> Result<(), Error> {
        let (bytes, expected) = (self.bytes()?, self.0.place.checksum);
        let sound = word(bytes, 0) == expected && crc32fast::hash(&bytes[4..]) == expected;
        self.0.sound.store(sound, Ordering::Relaxed);
        if sound { Ok(()) } else { Err(self.damaged("a checksum is wrong")) }
    }

    pub(crate) fn bytes(&self) -> Result<&[u8], Error> {
        self.0.pack.bytes(&self.0.place)
    }

    /// The number of the record's pack, and the pack's size.
    pub(crate) fn pack(&self) -> (u64, u64) {
        (self.0.place.pack, self.0.pack.size())
    }

    fn damaged(&self, cause: impl ToString) -> Error {
        let cause = format!("at byte {}, {}", self.0.place.offset, cause.to_string());
        Error::damaged(self.0.pack.path(), cause)
    }
}

/// A checked record, viewed in place. Cloning it is cheap.
#[derive(Clone)]
pub struct Mapped(Stored);

impl Mapped {
    /// The hash of what the record was computed from.
    pub fn stamp(&self) -> Digest {
        self.0.stamp()
    }

    /// The number of its sections.
    pub fn sections(&self) -> usize {
        word(self.bytes(), 1) as usize
    }

    /// Views a section that [`Record::array`] added. It is aligned to 64 bytes.
    ///
    /// # Panics
    /// If the record's kind has no such section of `T`.
    pub fn array<T: Pod>(&self, index: usize) -> &[T] {
        bytemuck::cast_slice(section(self.bytes(), index).expect("the kind has this section"))
    }

    pub(crate) fn bytes(&self) -> &[u8] {
        self.0.bytes().expect("the record was checked")
    }

    /// Decodes a section that [`Record::value`] added.
    pub fn value<T: DeserializeOwned>(&self, index: usize) -> Result<T, Error> {
        postcard::from_bytes(self.array(index)).map_err(|cause| self.0.damaged(cause))
    }
}
