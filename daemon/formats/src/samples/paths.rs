//! What a path says of its file, by the names that programs use.

use super::layouts::{ENDINGS, Form, NAMELESS_FILES, NAMELESS_FOLDERS, PIECES, ROLES};
use crate::file_names::{in_virus_package, is_accession, is_ncbi_rna, strip_compression};

/// A file that may hold a genome or a part of one.
#[derive(Clone, Copy)]
pub struct Candidate<'a> {
    pub path: &'a str,
    /// Roughly, once it is decompressed.
    pub bytes: u64,
    pub folder: &'a str,
    /// Its name without endings, and without the role that it has among a genome's files.
    pub stem: &'a str,
    pub form: Form,
    /// Which of several files of one form is taken: the lowest.
    pub rank: (usize, usize),
}

impl<'a> Candidate<'a> {
    pub fn of(path: &'a str, bytes: u64) -> Option<Self> {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        let plain = Some(strip_compression(name)).filter(|_| in_virus_package(path).is_none())?;
        let (stem, ending) = plain.rsplit_once('.')?;
        let place =
            |endings: &[&str]| endings.iter().position(|it| it.eq_ignore_ascii_case(ending));
        let (form, place) =
            ENDINGS.iter().find_map(|&(form, endings)| Some((form, place(endings)?)))?;
        let role = ROLES.iter().enumerate().find_map(|(rank, &(role, form))| {
            let rest = stem.strip_suffix(role)?;
            Some((if rest.is_empty() { rest } else { rest.strip_suffix(['_', '.'])? }, form, rank))
        });
        let (stem, special, rank) = role.unwrap_or((stem, None, 0));
        let special = special.or(is_ncbi_rna(path).then_some(Form::Extra));
        let bytes = if plain == name { bytes } else { bytes.saturating_mul(4) };
        Some(Self { path, bytes, folder, stem, form: special.unwrap_or(form), rank: (rank, place) })
    }

    /// Whether it lies in the folder of one of NCBI's assemblies.
    pub fn is_of_assembly(&self) -> bool {
        self.folder.rsplit('/').next().is_some_and(is_accession)
    }

    /// Its place among the stems that name no sample, if it has such a one.
    pub fn nameless_rank(&self) -> Option<usize> {
        NAMELESS_FILES.iter().position(|pattern| matches(pattern, self.stem))
    }

    /// Whether it is named as one contig, chromosome or segment is: `chr2`, `plasmid_pXO1`.
    pub fn is_piece(&self) -> bool {
        let rest = PIECES.iter().find_map(|word| {
            self.stem.get(..word.len()).filter(|it| it.eq_ignore_ascii_case(word))?;
            Some(&self.stem[word.len()..])
        });
        // Not `TIGR4`, nor `Chromobacterium`.
        let is_label = |rest: &str| {
            rest.starts_with(|it: char| !it.is_alphabetic())
                || rest.chars().all(|it| "IVXYMT".contains(it))
        };
        rest.is_some_and(is_label) || self.stem == "unplaced.scaf"
    }
}

/// Whether a path fits a pattern, name by name.
pub fn matches(pattern: &str, path: &str) -> bool {
    let mut names = path.split('/');
    let fits = |pattern: &str, name: &str| match pattern.split_once('*') {
        Some((start, end)) => name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end)),
        None => name == pattern,
    };
    pattern.split('/').all(|it| names.next().is_some_and(|name| fits(it, name)))
        && names.next().is_none()
}

/// A folder's path without the names that belong to no sample: `spades/s1/out` gives `s1`.
pub fn sample_path(folder: &str) -> String {
    let is_nameless = |name: &str| {
        let name = name.strip_suffix("_output").or(name.strip_suffix("_out")).unwrap_or(name);
        NAMELESS_FOLDERS.iter().any(|it| it.eq_ignore_ascii_case(name))
    };
    let named = Vec::from_iter(folder.split('/').filter(|name| !is_nameless(name)));
    if named.is_empty() { folder.to_owned() } else { named.join("/") }
}
