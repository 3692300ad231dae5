//! Zip and tar archives, whose members are read as the files of a folder would be.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::io::{self, Read, Seek};

use copep_model::words::some_of;
use zip::ZipArchive;
use zip::result::ZipError;

use super::{Held, Reader, Reading};
use crate::error::{Error, Result};
use crate::naming::{self, Found, Naming};
use crate::text::Bytes;
use crate::{file_names, limits};

pub fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

pub fn is_tar(head: &[u8]) -> bool {
    matches!(head.get(257..263), Some(b"ustar\0" | b"ustar "))
}

/// The genomes of an archive so far, by their member's path. As in unpacking, a later member of the
/// same path replaces an earlier one.
struct Members<'a, 'b> {
    reader: &'a mut Reader<'b>,
    genomes: BTreeMap<String, Vec<Reading>>,
    /// The assemblies that an NCBI package says it holds.
    listed: BTreeSet<String>,
    /// Whether it has the list of files to fetch.
    is_dehydrated: bool,
}

impl<'a, 'b> Members<'a, 'b> {
    fn new(reader: &'a mut Reader<'b>) -> Self {
        Self { reader, genomes: BTreeMap::new(), listed: BTreeSet::new(), is_dehydrated: false }
    }

    /// Reads a member to its end, where its checksum is, and keeps its genomes if `is_wanted`.
    fn add(&mut self, path: &str, member: &mut dyn Read, is_wanted: bool) -> Result<()> {
        let path = path.replace('\\', "/");
        let path = path.trim_start_matches("./");
        let is_wanted =
            is_wanted && !path.split('/').any(|name| file_names::is_ignored(OsStr::new(name)));
        self.is_dehydrated |= path.ends_with("ncbi_dataset/fetch.txt");
        let mut read = || {
            if path.ends_with("ncbi_dataset/data/dataset_catalog.json") {
                let mut text = Vec::new();
                member.take(limits::INNER_ZIP_BYTES).read_to_end(&mut text)?;
                self.listed.extend(
                    file_names::accessions_in(&String::from_utf8_lossy(&text)).map(Into::into),
                );
            } else if is_wanted
                && let Held::Genomes(genomes) =
                    self.reader.read(path, Bytes::decompress(&mut *member)?)?
            {
                let held = genomes.iter().map(|Reading { genome, dna, .. }| {
                    let proteins = genome.proteome.proteins();
                    proteins.residues.len() + proteins.headers.len() + dna.packed.len()
                });
                self.reader.budget.spend_memory(held.sum())?;
                self.genomes.insert(path.into(), genomes);
            }
            let unread = io::copy(&mut member.take(limits::STREAM_BYTES), &mut io::sink())?;
            self.reader.budget.spend_bytes(unread + limits::STREAM_BYTES / limits::MEMBERS)
        };
        read().map_err(|error| error.in_member(path))
    }

    fn finish(mut self) -> Result<Held> {
        for path in self.genomes.keys() {
            file_names::accessions_in(path).for_each(|accession| _ = self.listed.remove(accession));
        }
        let found = self.genomes.iter().flat_map(|(file, genomes)| {
            let genomes = genomes.iter().map(|reading| &reading.genome);
            genomes.map(|it| Found { file, part: it.part.as_deref(), source: it.source })
        });
        let namings = naming::name_genomes(&found.collect::<Vec<_>>());
        let named =
            self.genomes.into_values().flatten().zip(namings).filter_map(|(genome, naming)| {
                match naming {
                    Naming::Name(name) => Some(genome.named(Some(name))),
                    Naming::Superseded { .. } => None,
                }
            });
        let mut genomes: Vec<Reading> = named.collect();
        genomes.sort_by(|a, b| a.genome.part.cmp(&b.genome.part));
        match &mut genomes[..] {
            [] if self.is_dehydrated => {
                let cure =
                    "unzip it into the folder, and run `datasets rehydrate --directory` on that";
                return Err(Error::new(format!(
                    "it is a dehydrated NCBI package, which only lists its genomes; {cure}"
                )));
            }
            [] => return Ok(Held::Other("an archive without genomes".into())),
            [only] => _ = only.genome.part.take_if(|name| !file_names::is_accession(name)),
            _ => {}
        }
        if !self.listed.is_empty() {
            genomes[0].genome.warnings.push(format!(
                "its package also lists {}, with no genome; download again with `--include genome`",
                some_of(&self.listed)
            ));
        }
        Ok(Held::Genomes(genomes))
    }
}

pub fn read_zip(reader: &mut Reader<'_>, file: impl Read + Seek) -> Result<Held> {
    let mut archive = ZipArchive::new(file).map_err(zip_error)?;
    let paths = archive.file_names().map(|name| name.map(String::from).map_err(zip_error));
    let paths = paths.collect::<Result<Vec<String>>>()?;
    let needless = file_names::needless_dna(&paths);
    let mut members = Members::new(reader);
    for (index, path) in paths.iter().enumerate() {
        let mut member =
            archive.by_index(index).map_err(|error| zip_error(error).in_member(path))?;
        let is_wanted = member.is_file() && !needless[index];
        members.add(path, &mut member, is_wanted)?;
    }
    members.finish()
}

fn zip_error(error: ZipError) -> Error {
    match error {
        ZipError::Io(error) if error.kind() != io::ErrorKind::InvalidInput => error.into(),
        ZipError::Io(_) | ZipError::InvalidArchive(_) => io::Error::other(error.to_string()).into(),
        _ => {
            Error::new(format!("the zip file cannot be read ({error}); unpack it into the folder"))
        }
    }
}

pub fn read_tar(reader: &mut Reader<'_>, bytes: Bytes<'_>) -> Result<Held> {
    /// What may lie between two members. Long names are read into memory, so they need a bound.
    const BETWEEN_MEMBERS: u64 = 1 << 20;
    let allowance = Cell::new(BETWEEN_MEMBERS);
    let mut archive = tar::Archive::new(Rationed { bytes, allowance: &allowance });
    let mut members = Members::new(reader);
    for entry in archive.entries()? {
        let mut entry = entry?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let kind = entry.header().entry_type();
        if (kind.is_hard_link() || kind.is_symlink()) && file_names::promises_genome(&path) {
            let cause = "it is a link, not a file; unpack the archive into the folder";
            return Err(Error::new(cause).in_member(&path));
        }
        allowance.set(u64::MAX);
        members.add(&path, &mut entry, kind.is_file())?;
        allowance.set(BETWEEN_MEMBERS);
    }
    // Two empty blocks close an archive, and the first has been read. A checksum may follow.
    let mut rest = archive.into_inner();
    rest.read_exact(&mut [0; 512])?;
    io::copy(&mut rest.bytes.take(limits::TEXT_BYTES), &mut io::sink())?;
    members.finish()
}

/// Fails once its allowance of bytes is spent, and at the end, which comes too soon if it is met.
struct Rationed<'a, 'b> {
    bytes: Bytes<'a>,
    allowance: &'b Cell<u64>,
}

impl Read for Rationed<'_, '_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(into)?;
        if count == 0 && !into.is_empty() {
            return Err(io::Error::other("the tar archive has no end"));
        }
        let left = self.allowance.get().checked_sub(count as u64);
        self.allowance.set(left.ok_or_else(|| io::Error::other("a tar header is far too long"))?);
        Ok(count)
    }
}

/// What is left of the limits on one file, however many members and archives lie within it.
pub struct Budget {
    bytes: u64,
    memory: usize,
}

impl Budget {
    pub const FULL: Self = Self { bytes: limits::STREAM_BYTES, memory: limits::ARCHIVE_PROTEINS };

    pub fn spend_bytes(&mut self, bytes: u64) -> Result<()> {
        self.bytes = self.bytes.checked_sub(bytes).ok_or_else(Self::spent)?;
        Ok(())
    }

    fn spend_memory(&mut self, bytes: usize) -> Result<()> {
        self.memory = self.memory.checked_sub(bytes).ok_or_else(Self::spent)?;
        Ok(())
    }

    fn spent() -> Error {
        Error::new(format!(
            "the archive is past the limit of {} GiB unpacked, {} GiB of proteins or {} members; \
             unpack it into the folder",
            limits::STREAM_BYTES >> 30,
            limits::ARCHIVE_PROTEINS >> 30,
            limits::MEMBERS,
        ))
    }
}
