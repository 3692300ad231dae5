//! From file names to the names of genomes.

use std::cmp::Reverse;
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
    /// An NCBI Datasets assembly, zipped or unpacked, wherever it lies. Its copies in GenBank and
    /// RefSeq have one number.
    Assembly { number: &'a str, part: Option<&'a str> },
    /// Files side by side that differ only in their endings.
    Files { folder: &'a str, stem: &'a str, part: Option<&'a str> },
}

/// What a genome's file name says of it.
struct Form<'a> {
    folder: &'a str,
    stem: &'a str,
    accession: Option<&'a str>,
    identity: Identity<'a>,
    /// The rank of this file among NCBI's forms of the genome.
    rank: usize,
}

impl<'a> Found<'a> {
    fn form(&self) -> Form<'a> {
        let (folder, name) = self.file.rsplit_once('/').unwrap_or(("", self.file));
        let (stem, part) = (file_stem(name), self.part);
        let role = NCBI_ROLES.iter().enumerate().find_map(|(rank, role)| {
            let rest = stem.strip_suffix(role)?;
            Some((rank, if rest.is_empty() { rest } else { rest.strip_suffix('_')? }))
        });
        let (rank, bare) = role.unwrap_or((0, stem));
        let parent = folder.rsplit('/').next().unwrap_or(folder);
        let assembly = match part {
            Some(accession) if is_accession(accession) => Some((accession, None)),
            _ => (role.is_some() && is_accession(parent)).then_some((parent, part)),
        };
        let identity = match assembly {
            Some((accession, part)) => Identity::Assembly { number: &accession[4..], part },
            None => Identity::Files { folder, stem: bare, part },
        };
        Form { folder, stem, accession: assembly.map(|it| it.0), identity, rank }
    }

    /// A name for the genome. Each level says more of where it lies, and the last says all.
    fn name(&self, form: &Form<'_>, level: usize) -> String {
        let pieces = match (level, self.part, form.accession) {
            (0, Some(part), _) => return part.to_owned(),
            (0, None, Some(accession)) => return accession.to_owned(),
            (0, None, _) => return form.stem.to_owned(),
            (1, part, _) => [form.folder, form.stem, part.unwrap_or("")],
            (_, part, _) => [self.file, part.unwrap_or(""), ""],
        };
        pieces.into_iter().filter(|piece| !piece.is_empty()).collect::<Vec<_>>().join("/")
    }
}

/// Names each genome, or finds the better form that stands for it. The order of `found` has no
/// bearing on the result.
pub fn name_genomes(found: &[Found<'_>]) -> Vec<Naming> {
    const LAST_LEVEL: usize = 2;
    let forms: Vec<_> = found.iter().map(Found::form).collect();
    // Annotated records hold the DNA too.
    let preference = |at: usize| {
        let (Found { source, file, .. }, Form { accession, rank, .. }) = (found[at], &forms[at]);
        (source != Source::Annotated, source, Reverse(*accession), *rank, file)
    };
    let mut best = FxHashMap::with_capacity_and_hasher(found.len(), Default::default());
    for (at, Form { identity, .. }) in forms.iter().enumerate() {
        let leader = best.entry(identity).or_insert(at);
        *leader = std::cmp::min_by_key(*leader, at, |&at| preference(at));
    }
    let mut namings: Vec<Naming> = (forms.iter().enumerate())
        .map(|(at, form @ Form { identity, rank, .. })| {
            let by = best[identity];
            // Two files of one kind may be two genomes, unless an accession says otherwise.
            let is_peer = matches!(identity, Identity::Files { .. })
                && (found[at].source, *rank) == (found[by].source, forms[by].rank);
            if by == at || is_peer {
                Naming::Name(found[at].name(form, 0))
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
            namings[at] = Naming::Name(found[at].name(&forms[at], levels[at]));
        }
    }
}
