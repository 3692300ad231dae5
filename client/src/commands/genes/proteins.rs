//! Reading a user's proteins, to be analysed one by one.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use copep_formats::{Content, ReadOptions, read_genomes};
use copep_model::Proteome;
use rayon::prelude::*;

use crate::output;

/// A protein, named by the first word of its header.
pub struct Protein {
    pub name: String,
    pub residues: Vec<u8>,
}

/// The proteins of a file in any format that a genome may have.
pub fn read(file: &Path) -> Result<Vec<Protein>> {
    let proteomes: Vec<Proteome> = match read_genomes(file, &ReadOptions::default())? {
        Content::Genomes(genomes) => genomes.into_iter().map(|genome| genome.proteome).collect(),
        Content::Other(what) => bail!("{}: it is {what}; give protein FASTA", file.display()),
    };
    let proteins = proteomes.iter().map(Proteome::proteins).flat_map(|proteins| {
        (0..proteins.len()).map(move |at| Protein {
            name: proteins.header(at).split_whitespace().next().unwrap_or_default().to_owned(),
            residues: proteins.get(at).to_vec(),
        })
    });
    Ok(proteins.collect())
}

/// The proteins for which `analysis` works, with its results. The others are named in a warning.
pub fn analyse<'a, T: Send>(
    file: &Path,
    proteins: &'a [Protein],
    analysis: impl Fn(&'a [u8]) -> Result<T, copep_envelope::Error> + Sync,
) -> Result<Vec<(&'a str, T)>> {
    let results: Vec<_> = proteins.par_iter().map(|protein| analysis(&protein.residues)).collect();
    let mut analysed = Vec::new();
    for (Protein { name, .. }, result) in proteins.iter().zip(results) {
        match result {
            Ok(value) => analysed.push((name.as_str(), value)),
            Err(cause) => output::warn(&format!("{}: {name} is left out: {cause}", file.display())),
        }
    }
    ensure!(!analysed.is_empty(), "{}: no protein can be analysed", file.display());
    Ok(analysed)
}
