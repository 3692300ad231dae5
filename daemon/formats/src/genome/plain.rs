//! Genomes from plain sequences: proteins, coding sequences or unannotated DNA.

use copep_model::{Alphabet, Proteome};

use super::{Genome, Source, header};
use crate::code::{self, Coding, GeneticCode};
use crate::error::{Error, Result};
use crate::finder::{self, Contig};
use crate::limits;
use crate::sequence::{Sequence, alphabet_of, into_bases, into_residues};

/// What the records of a FASTA file are.
pub fn classify(records: &[Sequence], setting: Option<&GeneticCode>) -> Result<Source> {
    if alphabet_of(records.iter().map(|record| &record.letters[..])) == Alphabet::Protein {
        return Ok(Source::Proteins);
    }
    let is_protein = |record: &&Sequence| {
        let start = &record.letters[..record.letters.len().min(200)];
        10 * start.iter().filter(|letter| b"EFILPQefilpq".contains(letter)).count() > start.len()
    };
    if let Some(protein) = records.iter().find(is_protein) {
        return Err(protein.error("is a protein among DNA sequences; give each kind its own file"));
    }
    if records.len() >= 10 && records.iter().all(|record| header::is_read(&record.header)) {
        return Err(super::raw_reads());
    }
    // Code 4 has only the stops that nearly all codes share.
    let code = setting.cloned().unwrap_or_else(|| GeneticCode::known(4));
    let (mut open, mut all) = (0, 0);
    for record in
        records.iter().step_by(records.len().div_ceil(500)).filter(|record| !is_pseudogene(record))
    {
        all += record.letters.len();
        if record.letters.len() <= 3 * limits::PROTEIN_LENGTH {
            let codons = coding(record.clone()).codons;
            if !codons.iter().rev().skip(1).any(|&codon| code.is_stop(codon)) {
                open += record.letters.len();
            }
        }
    }
    if 3 * open > 2 * all {
        return Ok(Source::Coding);
    }
    let are_many_and_short =
        records.len() >= 1000 && records.iter().all(|record| record.letters.len() <= 600);
    if are_many_and_short { Err(super::raw_reads()) } else { Ok(Source::Dna) }
}

/// The genome of FASTA records of one kind.
pub fn genome(
    mut records: Vec<Sequence>,
    source: Source,
    setting: Option<&GeneticCode>,
) -> Result<Genome> {
    match source {
        Source::Proteins | Source::Annotated => from_proteins(records),
        Source::Coding => {
            records.retain(|record| !is_pseudogene(record) && record.letters.len() >= 6);
            let (proteome, code) = translate(records, setting)?;
            let genome = Genome::checked(proteome, source)?;
            Ok(Genome { genetic_code: Some(code.number()), ..genome })
        }
        Source::Dna => {
            // A genome in one piece is nearly always a circle, and a line loses little as one.
            let is_alone = records.len() == 1;
            let contig = |record: Sequence| {
                let is_circular = header::is_circular(&record.header).unwrap_or(is_alone);
                Contig::new(record, is_circular)
            };
            from_dna(records.into_iter().map(contig).collect(), setting)
        }
    }
}

/// One protein for each of a gene's unaligned sequences, be they proteins or coding DNA.
pub fn proteins_of(records: Vec<Sequence>) -> Result<Proteome> {
    if alphabet_of(records.iter().map(|record| &record.letters[..])) == Alphabet::Dna {
        return Ok(translate(records, None)?.0);
    }
    encode(records)
}

fn encode(records: Vec<Sequence>) -> Result<Proteome> {
    let mut proteome = Proteome::default();
    for record in records {
        if record.letters.len() > limits::PROTEIN_LENGTH {
            return Err(record.too_long());
        }
        proteome.push(&record.header, &into_residues(record.letters));
    }
    Ok(proteome)
}

pub fn from_proteins(mut records: Vec<Sequence>) -> Result<Genome> {
    let is_dna = |record: &&Sequence| {
        record.letters.len() >= 300
            && record.letters.iter().all(|letter| b"ACGTNacgtn".contains(letter))
    };
    let stray = records
        .iter()
        .find(is_dna)
        .map(|dna| dna.error("looks like DNA, and is read as a protein like the rest"));
    let is_empty = |record: &mut Sequence| !record.letters.iter().any(u8::is_ascii_alphabetic);
    let empty: Vec<Sequence> = records.extract_if(.., is_empty).collect();
    let empty = empty.first().map(|first| {
        first.error(format_args!("has no sequence and is left out ({} such in all)", empty.len()))
    });
    let mut genome = Genome::checked(encode(records)?, Source::Proteins)?;
    genome.warnings.extend(stray.iter().chain(&empty).map(Error::reason));
    Ok(genome)
}

fn is_pseudogene(record: &Sequence) -> bool {
    header::tag(&record.header, "pseudo") == Some("true")
}

fn coding(record: Sequence) -> Coding {
    let tag = |key| header::tag(&record.header, key).unwrap_or_default();
    let frame = match tag("frame") {
        "2" => 1,
        "3" => 2,
        _ => 0,
    };
    let has_start = frame == 0 && !tag("partial").contains('5');
    let bases = into_bases(record.letters);
    Coding::new(record.header, bases.get(frame..).unwrap_or_default(), has_start)
}

fn translate(
    records: Vec<Sequence>,
    setting: Option<&GeneticCode>,
) -> Result<(Proteome, GeneticCode)> {
    if let Some(long) =
        records.iter().find(|record| record.letters.len() > 3 * limits::PROTEIN_LENGTH)
    {
        return Err(long.too_long());
    }
    let genes: Vec<Coding> = records.into_iter().map(coding).collect();
    let code = setting.cloned().unwrap_or_else(|| code::choose(genes.iter()));
    Ok((code.proteome(&genes), code))
}

/// The genome of the genes that we find in DNA.
pub fn from_dna(contigs: Vec<Contig>, setting: Option<&GeneticCode>) -> Result<Genome> {
    let length: usize = contigs.iter().map(Contig::known_bases).sum();
    if length == 0 {
        return Err(Error::new(
            "it holds neither genes nor DNA; download the records with their sequence",
        ));
    }
    if contigs.iter().map(Contig::len).sum::<usize>() > limits::UNANNOTATED_BASES {
        return Err(Error::new(format!(
            "it is past the limit of {} bases for finding genes; give a nuclear \
             genome as proteins, and assemble raw reads first",
            limits::UNANNOTATED_BASES
        )));
    }
    let (genes, code) = finder::find_genes(&contigs, setting);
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
