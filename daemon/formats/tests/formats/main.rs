//! Every reader and writer, through the crate's public functions.

mod alignments;
mod annotations;
mod archives;
mod dna;
mod fasta;
mod flatfiles;
mod lists;
mod matrices;
mod names;
mod no_panics;
mod reads;
mod reports;
mod samples;
mod tables;
mod text;

use std::path::Path;

use copep_formats::{Content, Error, Genome, ReadOptions, read_genomes};
use copep_model::residue;

/// Runs a reader on a file of this name and content.
fn through<T>(name: &str, bytes: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    read(&path)
}

fn content(name: &str, bytes: impl AsRef<[u8]>) -> Result<Content, Error> {
    through(name, bytes, |path| read_genomes(path, &ReadOptions::default()))
}

#[track_caller]
fn genomes_with(options: &ReadOptions, name: &str, bytes: impl AsRef<[u8]>) -> Vec<Genome> {
    match through(name, bytes, |path| read_genomes(path, options)).unwrap() {
        Content::Genomes(genomes) => genomes,
        Content::Other(what) => panic!("{name} was skipped as {what}"),
    }
}

#[track_caller]
fn genome(name: &str, bytes: impl AsRef<[u8]>) -> Genome {
    let [only] = genomes_with(&ReadOptions::default(), name, bytes).try_into().unwrap();
    only
}

fn proteins(genome: &Genome) -> Vec<String> {
    let letters = |codes: &[u8]| codes.iter().map(|&code| residue::decode(code) as char).collect();
    genome.proteome.proteins().iter().map(letters).collect()
}

fn parts(genomes: &[Genome]) -> Vec<&str> {
    genomes.iter().map(|genome| genome.part.as_deref().unwrap_or("(the file)")).collect()
}

/// Asserts that the content was at fault, and that the message holds `expected`.
#[track_caller]
fn refused<T: std::fmt::Debug>(result: Result<T, Error>, expected: &str) {
    let error = result.unwrap_err();
    assert!(!error.is_io() && error.reason().contains(expected), "{expected:?} is not in: {error}");
}
