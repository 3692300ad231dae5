//! Reading a user's genes.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use console::Color;
use copep_formats::{Gene, file_stem, is_ignored, read_gene, read_unaligned};
use copep_genes::Genes;
use copep_model::words::some_of;
use copep_model::{Alignment, Alphabet, Named};
use rayon::prelude::*;

use crate::output;

/// The name of the gene or class that a file holds.
pub fn name_of(file: &Path) -> String {
    file_stem(&file.file_name().unwrap_or_default().to_string_lossy()).to_owned()
}

/// One alignment, as a set of one gene.
pub fn one_gene(file: &Path) -> Result<Named<Genes>> {
    Ok(Genes::by_name(&[(name_of(file), copep_formats::read_alignment(file)?)])?)
}

/// The genes of a folder, in the order of their files' names. A file that cannot be read is named
/// and left out, unless `strict`.
pub fn genes_in(folder: &Path, strict: bool) -> Result<Named<Genes>> {
    let listing =
        fs::read_dir(folder).and_then(|entries| entries.map(|it| Ok(it?.path())).collect());
    let mut files: Vec<PathBuf> =
        listing.with_context(|| format!("cannot read the folder {}", folder.display()))?;
    files.retain(|file| !file.is_dir() && !file.file_name().is_some_and(is_ignored));
    files.sort();

    let read: Vec<_> = files.par_iter().map(|file| read_gene(file)).collect();
    let (mut genes, mut rejected) = (Vec::new(), 0);
    for (file, gene) in files.iter().zip(read) {
        match gene {
            Ok(gene) => genes.extend(gene.map(|gene| (file, gene))),
            Err(error) => {
                output::tell("rejected", Color::Yellow, &error.to_string());
                rejected += 1;
            }
        }
    }
    output::hold_to_strict(strict, rejected)?;
    ensure!(!genes.is_empty(), "{} holds no gene: give it one FASTA file a gene", folder.display());

    // Coding sequences that happen to have one length look like an alignment of DNA.
    if genes.iter().any(|(_, gene)| matches!(gene.value, Gene::Unaligned(_))) {
        for (file, gene) in &mut genes {
            let is_dna = matches!(&gene.value, Gene::Aligned(it) if it.alphabet() == Alphabet::Dna);
            if is_dna && let Ok(Named { names, value }) = read_unaligned(file) {
                *gene = Named { names, value: Gene::Unaligned(value) };
            }
        }
    }
    let unaligned = genes.iter().filter(|(_, gene)| matches!(gene.value, Gene::Unaligned(_)));
    let unaligned: Vec<String> = unaligned.map(|(file, _)| name_of(file)).collect();
    if !unaligned.is_empty() {
        output::note(&format!("aligning the proteins of {}", some_of(&unaligned)));
    }
    let aligned: Vec<_> =
        genes.into_par_iter().map(|(file, gene)| (name_of(file), align(gene))).collect();
    for (gene, Named { names, value }) in
        aligned.iter().filter(|(gene, _)| unaligned.contains(gene))
    {
        let is_blank = |row: &[u8]| row.iter().all(|&state| state == Alignment::MISSING);
        let strangers = names.iter().zip(value.rows()).filter(|(_, row)| is_blank(row));
        let strangers: Vec<String> = strangers.map(|(name, _)| name.clone()).collect();
        if !strangers.is_empty() {
            output::warn(&format!("{gene}: left out as unlike the rest: {}", some_of(&strangers)));
        }
    }
    Ok(Genes::by_name(&aligned)?)
}

fn align(Named { names, value }: Named<Gene>) -> Named<Alignment> {
    let value = match value {
        Gene::Aligned(alignment) => alignment,
        Gene::Unaligned(it) => copep_families::align_family(&Vec::from_iter(it.proteins().iter())),
    };
    Named { names, value }
}
