//! Genomes from unannotated DNA, whose genes we find.

use copep_model::Proteome;
use copep_model::assembly::{Assembly, Shape};

use super::{Genome, Reading, Source};
use crate::code::GeneticCode;
use crate::error::{Error, Result};
use crate::finder::{self, Contig};
use crate::limits;
use crate::sequence::{Sequence, into_bases, mark_unread};

/// From this many bases up, finding genes takes several times as long as reading the file.
const WORTH_DEFERRING: usize = 300_000;

/// Packs DNA records. Those of a large genome are left for [`find_genes`].
pub fn read(records: Vec<(Sequence, Shape)>, setting: Option<&GeneticCode>) -> Result<Reading> {
    if records.iter().map(|it| it.0.letters.len()).sum::<usize>() > limits::UNANNOTATED_BASES {
        return Err(Error::new(format!(
            "it is past the limit of {} bases for finding genes; give a nuclear \
             genome as proteins, and assemble raw reads first",
            limits::UNANNOTATED_BASES
        )));
    }
    of_assembly(pack(records), setting)
}

pub fn of_assembly(dna: Assembly<'static>, setting: Option<&GeneticCode>) -> Result<Reading> {
    let genome = match dna.layout.known_bases() {
        0 => {
            let cure = "download the records with their sequence";
            return Err(Error::new(format!("it holds neither genes nor DNA; {cure}")));
        }
        WORTH_DEFERRING.. => Genome::new(Proteome::default(), Source::Dna),
        _ => genes_in(&dna, setting)?,
    };
    Ok(Reading::new(genome, dna))
}

pub fn pack(records: Vec<(Sequence, Shape)>) -> Assembly<'static> {
    let mut dna = Assembly::default();
    for (mut record, shape) in records {
        mark_unread(&mut record.letters);
        let bases = into_bases(std::mem::take(&mut record.letters));
        dna.push(record.name(), &bases, shape);
    }
    dna
}

/// The genome of the genes in DNA, under a genetic code that is chosen unless it is given.
pub fn find_genes(dna: &Assembly<'_>, genetic_code: Option<u8>) -> Result<Genome> {
    genes_in(dna, genetic_code.map(GeneticCode::new).transpose().map_err(Error::new)?.as_ref())
}

pub(super) fn genes_in(dna: &Assembly<'_>, setting: Option<&GeneticCode>) -> Result<Genome> {
    let (bases, length) = (dna.unpack(), dna.layout.known_bases());
    let contigs = dna.layout.ranges().map(|(contig, range)| Contig::new(contig, &bases[range]));
    let (genes, code) = finder::find_genes(&Vec::from_iter(contigs), setting);
    if genes.is_empty() {
        let cure = "give its proteins, or set `genetic_code` in copep.toml";
        return Err(Error::new(format!("no gene was found in its {length} bases; {cure}")));
    }
    let percent = 300 * genes.iter().map(|gene| gene.codons.len()).sum::<usize>() / length;
    let is_nuclear = looks_nuclear(length, percent);
    let code = if is_nuclear && setting.is_none() { GeneticCode::known(1) } else { code };
    let mut genome = Genome::new(code.proteome(&genes), Source::Dna);
    genome.genetic_code = Some(code.number());
    if is_nuclear {
        genome.warnings.push(format!(
            "it looks like the nuclear genome of a eukaryote (genes found cover {percent}% of \
             {length} bases), and genes with introns are missed; give its proteins"
        ));
    }
    Ok(genome)
}

/// Genes cover 80 to 95% of most prokaryotes, of which the largest have 15 million bases. Yeasts
/// reach 72%, and most organelles are too small to be judged.
fn looks_nuclear(length: usize, percent_coding: usize) -> bool {
    match length {
        ..300_000 => false,
        300_000..8_000_000 => percent_coding < 55,
        8_000_000..16_000_000 => percent_coding < 77,
        _ => true,
    }
}
