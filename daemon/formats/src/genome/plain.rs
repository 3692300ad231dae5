//! Genomes from plain sequences: proteins, coding sequences or unannotated DNA.

use copep_model::assembly::{Assembly, Shape};
use copep_model::{Alphabet, Proteome};

use super::pieces::raw_reads;
use super::{Genome, Reading, Source, bare, header, isoforms};
use crate::code::{self, Coding, GeneticCode};
use crate::error::{Error, Result};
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
        return Err(raw_reads());
    }
    // Code 4 has only the stops that nearly all codes share.
    let code = setting.cloned().unwrap_or_else(|| GeneticCode::known(4));
    let (mut open, mut all) = (0, 0);
    for record in
        records.iter().step_by(records.len().div_ceil(500)).filter(|record| is_gene(record))
    {
        all += record.letters.len();
        if record.letters.len() <= 3 * limits::PROTEIN_LENGTH && is_one_frame(record, &code) {
            open += record.letters.len();
        }
    }
    if 3 * open > 2 * all {
        return Ok(Source::Coding);
    }
    let are_many_and_short =
        records.len() >= 1000 && records.iter().all(|record| record.letters.len() <= 600);
    if are_many_and_short { Err(raw_reads()) } else { Ok(Source::Dna) }
}

/// Whether a record has no stop but at its end.
fn is_one_frame(record: &Sequence, code: &GeneticCode) -> bool {
    // A contig shows a stop soon, and need not be translated to its end.
    [3000, usize::MAX].into_iter().all(|most| {
        let letters = record.letters[..most.min(record.letters.len())].to_vec();
        let codons = coding(Sequence { letters, ..Sequence::new(&record.header, 0) }).codons;
        !codons.iter().rev().skip(1).any(|&codon| code.is_stop(codon))
    })
}

/// The genome of FASTA records of one kind.
pub fn read(
    mut records: Vec<Sequence>,
    source: Source,
    setting: Option<&GeneticCode>,
) -> Result<Reading> {
    match source {
        Source::Proteins | Source::Annotated => from_proteins(records).map(Reading::from),
        Source::Coding => {
            records.retain(|record| is_gene(record) && record.letters.len() >= 6);
            isoforms::keep_longest(&mut records);
            let mut dna = Assembly::default();
            for record in &records {
                dna.push(record.name(), &into_bases(record.letters.clone()), Shape::Line);
            }
            let (proteome, code) = translate(records, setting)?;
            let genome = Genome::checked(proteome, source)?;
            Ok(Reading::new(Genome { genetic_code: Some(code.number()), ..genome }, dna))
        }
        Source::Dna => bare::read(shaped(records), setting),
    }
}

/// DNA records, each with the shape that its header gives it.
pub fn shaped(records: Vec<Sequence>) -> Vec<(Sequence, Shape)> {
    let unsaid = if records.len() == 1 { Shape::Whole } else { Shape::Line };
    let shapes =
        Vec::from_iter(records.iter().map(|it| header::shape(&it.header).unwrap_or(unsaid)));
    records.into_iter().zip(shapes).collect()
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
    records.retain(|record| !is_pseudogene(record));
    isoforms::keep_longest(&mut records);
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

/// Whether DNA may code for a protein. An RNA's gene is told from its enzyme's by its length or stops.
fn is_gene(record: &Sequence) -> bool {
    let is_coding = || record.letters.len() >= 240 && is_one_frame(record, &GeneticCode::known(4));
    !is_pseudogene(record) && (!header::names_rna(&record.header) || is_coding())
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
