//! From file names to the names of genomes.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::Source;
use crate::file_names::{file_stem, is_accession};

/// How NCBI ends the names of the files of one assembly, the best first.
const NCBI_ROLES: &[&str] = &["protein", "translated_cds", "cds_from_genomic", "genomic"];

/// A genome that a file holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Found<'a> {
    /// The file's path from the watched folder, with `/` between its parts.
    pub file: &'a str,
    /// The genome's own name, where the file holds several.
    pub part: Option<&'a str>,
    /// What its proteins were read from.
    pub source: Source,
}

/// What becomes of a genome that was found.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Naming {
    /// It counts, under this name, which no other has.
    Name(String),
    /// It is another form of a genome that counts.
    Superseded {
        /// The position of that genome among those found.
        by: usize,
    },
}

/// What the forms of one genome have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Identity<'a> {
    /// An NCBI Datasets assembly, zipped or unpacked, wherever it lies.
    Assembly { accession: &'a str, part: Option<&'a str> },
    /// Files side by side that differ only in their endings.
    Files { folder: &'a str, stem: &'a str, part: Option<&'a str> },
}

impl<'a> Found<'a> {
    fn folder_and_stem(&self) -> (&'a str, &'a str) {
        let (folder, name) = self.file.rsplit_once('/').unwrap_or(("", self.file));
        (folder, file_stem(name))
    }

    /// The genome's identity, and the rank of this file among NCBI's forms of it.
    fn identity(&self) -> (Identity<'a>, usize) {
        let ((folder, stem), part) = (self.folder_and_stem(), self.part);
        let role = NCBI_ROLES.iter().enumerate().find_map(|(rank, role)| {
            let rest = stem.strip_suffix(role)?;
            Some((rank, if rest.is_empty() { rest } else { rest.strip_suffix('_')? }))
        });
        let (rank, stem) = role.unwrap_or((0, stem));
        let parent = folder.rsplit('/').next().unwrap_or(folder);
        let identity = match part {
            Some(accession) if is_accession(accession) => {
                Identity::Assembly { accession, part: None }
            }
            _ if role.is_some() && is_accession(parent) => {
                Identity::Assembly { accession: parent, part }
            }
            _ => Identity::Files { folder, stem, part },
        };
        (identity, rank)
    }

    /// A name for the genome. Each level says more of where it lies, and the last says all.
    fn name(&self, identity: Identity<'_>, level: usize) -> String {
        let (folder, stem) = self.folder_and_stem();
        let pieces = match (level, self.part, identity) {
            (0, Some(part), _) => [part, "", ""],
            (0, None, Identity::Assembly { accession, .. }) => [accession, "", ""],
            (0, None, _) => [stem, "", ""],
            (1, part, _) => [folder, stem, part.unwrap_or("")],
            (_, part, _) => [self.file, part.unwrap_or(""), ""],
        };
        pieces.into_iter().filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join("/")
    }
}

/// Names each genome, or finds the better form that stands for it. The order of `found` has no
/// bearing on the result.
pub fn name_genomes(found: &[Found<'_>]) -> Vec<Naming> {
    const LAST_LEVEL: usize = 2;
    let identities: Vec<_> = found.iter().map(Found::identity).collect();
    let preference = |at: usize| (found[at].source, identities[at].1, found[at].file);
    let mut best = FxHashMap::with_capacity_and_hasher(found.len(), Default::default());
    for (at, (identity, _)) in identities.iter().enumerate() {
        let leader = best.entry(identity).or_insert(at);
        *leader = std::cmp::min_by_key(*leader, at, |&at| preference(at));
    }
    let mut namings: Vec<Naming> = (identities.iter().enumerate())
        .map(|(at, (identity, rank))| {
            let by = best[identity];
            // Two files of one kind may be two genomes, unless an accession says otherwise.
            let is_peer = matches!(identity, Identity::Files { .. })
                && (found[at].source, *rank) == (found[by].source, identities[by].1);
            if by == at || is_peer {
                Naming::Name(found[at].name(*identity, 0))
            } else {
                Naming::Superseded { by }
            }
        })
        .collect();

    let mut levels = vec![0; found.len()];
    loop {
        let mut bearers = FxHashMap::with_capacity_and_hasher(found.len(), Default::default());
        let mut clashing = BTreeSet::new();
        for (at, naming) in namings.iter().enumerate() {
            if let Naming::Name(name) = naming
                && let Some(other) = bearers.insert(name, at)
            {
                clashing.extend([other, at].into_iter().filter(|&at| levels[at] < LAST_LEVEL));
            }
        }
        if clashing.is_empty() {
            return namings;
        }
        for at in clashing {
            levels[at] += 1;
            namings[at] = Naming::Name(found[at].name(identities[at].0, levels[at]));
        }
    }
}
