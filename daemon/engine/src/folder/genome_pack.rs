//! Genome packs: the per-genome work on some files, done anywhere and carried to a folder.
//!
//! A pack is a stream of records: its manifest, then each member's segment and other records.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use copep_model::{Digest, GenomeId, Proteins};
use copep_store::portable::{Loose, Reader};
use copep_store::{Record, Slot};
use serde::{Deserialize, Serialize};

use super::file_state::Summary;
use crate::Error;
use crate::methods::vectors;
use crate::snapshot::SEGMENT;

/// A genome in a pack.
#[derive(Serialize, Deserialize)]
pub(super) struct Member {
    pub summary: Summary,
    /// The kind and stamp of each record that follows its segment.
    pub records: Vec<(String, Digest)>,
}

/// The genomes of a pack, or none if the file is something else. `keep` gets each record, and only
/// after it has been checked: a pack is a user's file, and may hold anything.
pub(super) fn adopt(
    path: &Path,
    keep: impl Fn(Slot, Digest, &Record<'_>) -> Result<(), Error>,
) -> Result<io::Result<Option<Vec<Summary>>>, Error> {
    let mut failure = None;
    let mut keep = |slot, stamp, record: &Loose| {
        keep(slot, stamp, &record.record())
            .map_err(|error| failure = Some(error))
            .map_err(|()| unsound())
    };
    let mut read = || {
        let Some(mut pack) = Reader::new(BufReader::new(File::open(path)?))? else {
            return Ok(None);
        };
        let mut manifest: Vec<Member> = pack.read()?.value(0).ok_or_else(unsound)?;
        for Member { summary, records } in &mut manifest {
            let segment = pack.read()?;
            let proteins = proteins_of(&segment).filter(|it| GenomeId::of(*it) == summary.id);
            let proteins = proteins.ok_or_else(unsound)?;
            (summary.proteins, summary.residues) =
                (proteins.len() as u64, proteins.residues.len() as u64);
            keep(Slot::of_genome(summary.id, SEGMENT), summary.id.sequences, &segment)?;
            for (kind, stamp) in records {
                let record = pack.read()?;
                // Any other is made afresh if it is ever needed.
                if vectors::can_adopt(kind, *stamp, &record, proteins) {
                    keep(Slot::of_genome(summary.id, kind), *stamp, &record)?;
                }
            }
        }
        pack.finish()?;
        Ok(Some(manifest.into_iter().map(|member| member.summary).collect()))
    };
    let outcome = read();
    failure.map_or(Ok(outcome), Err)
}

fn unsound() -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, "its contents do not fit together")
}

fn proteins_of(segment: &Loose) -> Option<Proteins<'_>> {
    let proteins = Proteins {
        residues: segment.array(0)?,
        ends: segment.array(1)?,
        headers: segment.array(2)?,
        header_ends: segment.array(3)?,
        codons: segment.array(4)?,
    };
    proteins.is_sound().then_some(proteins)
}
