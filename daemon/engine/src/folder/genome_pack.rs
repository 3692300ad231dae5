//! Genome packs: the per-genome work on some files, done anywhere and carried to a folder.
//!
//! A pack is a stream of records: its manifest, then each member's segment and other records.
//! A member that is known by its DNA has an empty record for a segment. The manifest may go on to
//! list rows and regions, whose records come last.

use std::fs::File;
use std::io::{self, BufReader};
use std::path::Path;

use copep_formats::Facts;
use copep_model::assembly::Assembly;
use copep_model::{Digest, Proteins, Proteome};
use copep_store::portable::{Loose, Reader};
use copep_store::{Record, Slot};
use copep_trees::Notes;
use serde::{Deserialize, Serialize};

use super::file_state::Summary;
use crate::Error;
use crate::contents::{DNA, FACTS, FINDINGS, Findings, Genes, SEGMENT, identity};
use crate::key::{Derived, is_ours};
use crate::methods::{core, vectors};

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
        let head = pack.read()?;
        let mut manifest: Vec<Member> = head.value(0).ok_or_else(unsound)?;
        for Member { summary, records } in &mut manifest {
            let segment = pack.read()?;
            let others = records.iter().map(|(kind, stamp)| Ok((&**kind, *stamp, pack.read()?)));
            let others = others.collect::<io::Result<Vec<_>>>()?;
            for (kind, stamp, record) in checked(summary, &segment, &others).ok_or_else(unsound)? {
                keep(Slot::of_genome(summary.id, kind), stamp, record)?;
            }
        }
        for (slot, stamp) in head.value::<Vec<(Slot, Digest)>>(1).unwrap_or_default() {
            let record = pack.read()?;
            let is_sound = match slot.genome {
                Some(_) => Derived::Row.is_in(&slot) && core::is_row(&record),
                None => Derived::Regions.is_in(&slot) && record.value::<Notes>(0).is_some(),
            };
            // What another build has made is made again.
            if is_ours(stamp) {
                keep(is_sound.then_some(slot).ok_or_else(unsound)?, stamp, &record)?;
            }
        }
        pack.finish()?;
        Ok(Some(manifest.into_iter().map(|member| member.summary).collect()))
    };
    let outcome = read();
    failure.map_or(Ok(outcome), Err)
}

/// The records of a member that are worth keeping, unless they are not what its summary says.
fn checked<'a>(
    summary: &mut Summary,
    segment: &'a Loose,
    others: &'a [(&'a str, Digest, Loose)],
) -> Option<Vec<(&'a str, Digest, &'a Loose)>> {
    let (mut kept, mut dna) = (Vec::new(), None);
    if let Some((_, _, record)) = others.iter().find(|other| other.0 == DNA) {
        let found = Assembly { packed: record.array(0)?.into(), layout: record.value(1)? };
        kept.push((DNA, found.is_sound().then(|| found.digests().0)?, record));
        dna = Some(found);
    }
    let (blank, own, genes) = (Proteome::default(), proteins_of(segment), Genes::key());
    let id = identity(own.unwrap_or(blank.proteins()), dna.as_ref(), summary.genetic_code);
    (id == summary.id && (own.is_some() || dna.is_some())).then_some(())?;
    summary.measure(own.unwrap_or(blank.proteins()), dna.as_ref());
    kept.extend(own.map(|_| (SEGMENT, id.sequences, segment)));
    let facts = others.iter().find(|it| it.0 == FACTS && it.2.value::<Facts>(0).is_some());
    kept.extend(facts.map(|(kind, stamp, record)| (*kind, *stamp, record)));

    // Any other record is made afresh if it is ever needed.
    let found =
        others.iter().find(|it| own.is_none() && (it.0, it.1) == (genes.kind(), genes.stamp()));
    let found = found.filter(|it| it.2.value::<Findings>(FINDINGS).is_some());
    if let Some(proteins) = own.or_else(|| proteins_of(&found?.2)) {
        let counts = others.iter().filter(|it| vectors::can_adopt(it.0, it.1, &it.2, proteins));
        kept.extend(counts.chain(found).map(|(kind, stamp, record)| (*kind, *stamp, record)));
    }
    Some(kept)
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
