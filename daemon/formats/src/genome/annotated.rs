//! Proteins from the features of GenBank and EMBL records.

use std::mem;

use copep_model::Proteome;
use copep_model::assembly::Assembly;
use copep_model::residue::{UNKNOWN, UNKNOWN_CODON};

use super::flatfile::{Feature, Record};
use super::location::Location;
use super::{Genome, Reading, Source, bare, isoforms, plain};
use crate::code::{self, Coding, GeneticCode};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::sequence::{ANY_BASE, Sequence, append_letters, into_bases, into_residues};

/// A CDS feature with all that its record says of it.
struct Annotation {
    /// Without codons, if the record lacks its DNA.
    gene: Coding,
    code: Option<GeneticCode>,
    translation: Option<Vec<u8>>,
    /// Residues that `/transl_except` sets, by their position.
    /// A stop is none.
    exceptions: Vec<(usize, Option<u8>)>,
    /// Whether its last codon lacks a base, which has been made unknown.
    is_padded: bool,
}

/// The genome of these records. Without any CDS feature, genes are found in their DNA.
pub fn read(mut records: Vec<Record>, setting: Option<&GeneticCode>) -> Result<Reading> {
    if records.iter().all(|record| record.is_protein) {
        let proteins = records.into_iter().map(|record| record.sequence);
        return plain::from_proteins(proteins.collect()).map(Reading::from);
    }
    if let Some(protein) = records.iter().find(|record| record.is_protein) {
        return Err(protein.sequence.error("is a protein among DNA records; give it another file"));
    }
    if records.iter().all(|record| record.features.is_empty()) {
        return bare::read(
            records.into_iter().map(|it| (it.sequence, it.shape)).collect(),
            setting,
        );
    }
    let (mut annotations, mut dna) = (Vec::new(), Assembly::default());
    let mut codons = 0;
    for record in &mut records {
        let bases = into_bases(mem::take(&mut record.sequence.letters));
        dna.push(record.sequence.name(), &bases, record.shape);
        record.features.retain(|feature| !feature.is_pseudo());
        isoforms::keep_longest_features(&mut record.features);
        for feature in &record.features {
            let annotation = Annotation::new(feature, record.sequence.name(), &bases)?;
            codons += annotation.gene.codons.len();
            limits::check_size(feature.line, 0, codons)?;
            annotations.push(annotation);
        }
    }
    let genome = translate(&annotations, setting)?;
    Ok(Reading::new(more_genes(&genome, &dna, setting).unwrap_or(genome), dna))
}

/// The genes that we find in DNA of which little is annotated, if it proves to be mostly genes. The
/// mitochondria of plants and the chromosomes of eukaryotes do not.
fn more_genes(
    annotated: &Genome,
    dna: &Assembly<'_>,
    setting: Option<&GeneticCode>,
) -> Option<Genome> {
    const LARGEST_PROKARYOTE: usize = 16_000_000;
    let length = dna.layout.known_bases();
    let percent = |genome: &Genome| 300 * genome.proteome.proteins().residues.len() / length;
    ((1..=LARGEST_PROKARYOTE).contains(&length) && percent(annotated) < 30).then_some(())?;
    let mut found = bare::genes_in(dna, setting).ok().filter(|found| percent(found) >= 65)?;
    found.warnings.push(format!(
        "its CDS features cover only {}% of its DNA, so the annotation is partial and genes were found anew",
        percent(annotated)
    ));
    Some(found)
}

fn translate(annotations: &[Annotation], setting: Option<&GeneticCode>) -> Result<Genome> {
    let unstated = annotations.iter().filter(|annotation| annotation.code.is_none());
    let fallback = setting.cloned().unwrap_or_else(|| code::choose(unstated.map(|it| &it.gene)));
    let mut proteome = Proteome::default();
    let mut uses = [0usize; 256];
    let mut lost = 0;
    for annotation in annotations {
        let code = annotation.code.as_ref().unwrap_or(&fallback);
        let Coding { header, codons, .. } = &annotation.gene;
        let mut ours = code.translate(&annotation.gene);
        for &(position, residue) in &annotation.exceptions {
            if residue.is_none() && position + 1 == ours.len() {
                ours.pop();
            } else if let Some(place) = ours.get_mut(position) {
                *place = residue.unwrap_or(UNKNOWN);
            }
        }
        ours.pop_if(|last| annotation.is_padded && *last == UNKNOWN);
        let residues = annotation.translation.as_ref().unwrap_or(&ours);
        // Edited RNA and slipping ribosomes can put a protein out of step with its DNA.
        let agreeing = residues.iter().zip(&ours).filter(|(theirs, ours)| theirs == ours).count();
        if residues.is_empty() {
            lost += 1;
        } else if 5 * agreeing >= 4 * residues.len() {
            let mut codons = codons.clone();
            codons.resize(residues.len(), UNKNOWN_CODON);
            proteome.push_coding(header, residues, &codons);
            uses[usize::from(code.number())] += 1;
        } else {
            proteome.push(header, residues);
        }
    }
    if proteome.proteins().is_empty() {
        return Err(Error::new(
            "no CDS gives a protein, as each is a pseudogene or lacks both its /translation and \
             its DNA; download the records with their sequence",
        ));
    }
    let used = (0..=u8::MAX).filter(|&number| uses[usize::from(number)] > 0);
    let mut genome = Genome::new(proteome, Source::Annotated);
    genome.genetic_code = used.max_by_key(|&number| uses[usize::from(number)]);
    if lost > 0 {
        genome
            .warnings
            .push(format!("CDS features left out for want of a /translation or their DNA: {lost}"));
    }
    Ok(genome)
}

impl Annotation {
    fn new(feature: &Feature, accession: &str, bases: &[u8]) -> Result<Self> {
        let fail = |cause: String| Error::at(feature.line, cause);
        let header = header(feature, accession);
        let translation = feature.value("translation").map(|letters| {
            let mut protein = Sequence::new(&header, feature.line);
            append_letters(&mut protein.letters, feature.line, letters)?;
            if protein.letters.len() > limits::PROTEIN_LENGTH {
                return Err(protein.too_long());
            }
            Ok(into_residues(protein.letters))
        });
        let translation = translation.transpose()?.filter(|residues| !residues.is_empty());
        let code =
            feature.value("transl_table").map(GeneticCode::parse).transpose().map_err(fail)?;
        let frame = match feature.value("codon_start").unwrap_or("1") {
            "1" => 0,
            "2" => 1,
            "3" => 2,
            other => return Err(fail(format!("/codon_start is {}, not 1, 2 or 3", quoted(other)))),
        };
        let (location, mut dna) = match locate(feature, bases) {
            Ok(found) => found,
            Err(_) if translation.is_some() => Default::default(),
            Err(cause) => return Err(fail(cause)),
        };
        let exception = |text| {
            let (place, residue) = parse_exception(text)?;
            Some((location.offset_of(&place)?.checked_sub(frame)? / 3, residue))
        };
        let exceptions = feature.values("transl_except").filter_map(exception).collect();
        let has_start = frame == 0 && location.has_start();
        // Two bases often settle the residue at which a sequence is cut.
        let is_padded =
            dna.len() % 3 == (frame + 2) % 3 && dna.len() > frame && !location.has_end();
        dna.extend(is_padded.then_some(ANY_BASE));
        let gene = Coding::new(header, dna.get(frame..).unwrap_or_default(), has_start);
        Ok(Self { gene, code, translation, exceptions, is_padded })
    }
}

/// A feature's location and its DNA, which is empty if the record does not hold it.
fn locate(feature: &Feature, bases: &[u8]) -> Result<(Location, Vec<u8>), String> {
    let text = quoted(&feature.location);
    let location = Location::parse(&feature.location).ok_or_else(|| {
        format!("{text} is not a location such as `complement(join(1..9,20..40))`")
    })?;
    if bases.is_empty() || location.is_elsewhere {
        return Ok((location, Vec::new()));
    }
    let dna = location.extract(bases, 3 * limits::PROTEIN_LENGTH).ok_or_else(|| {
        let (length, limit) = (bases.len(), limits::PROTEIN_LENGTH);
        format!(
            "the CDS at {text} leaves the record's {length} bases or the limit of {limit} codons"
        )
    })?;
    Ok((location, dna))
}

/// The place and the residue of `(pos:213..215,aa:Trp)`.
fn parse_exception(text: &str) -> Option<(Location, Option<u8>)> {
    /// In the order of residue codes.
    const NAMES: [&str; 20] = [
        "Ala", "Cys", "Asp", "Glu", "Phe", "Gly", "His", "Ile", "Lys", "Leu", "Met", "Asn", "Pro",
        "Gln", "Arg", "Ser", "Thr", "Val", "Trp", "Tyr",
    ];

    let text: String = text.split_whitespace().collect();
    let (place, name) = text.strip_prefix("(pos:")?.strip_suffix(')')?.split_once(",aa:")?;
    let residue = NAMES.iter().position(|known| known.eq_ignore_ascii_case(name));
    let residue =
        (!name.eq_ignore_ascii_case("TERM")).then(|| residue.map_or(UNKNOWN, |code| code as u8));
    Some((Location::parse(place)?, residue))
}

/// A header in the style of NCBI's FASTA of coding sequences.
fn header(feature: &Feature, accession: &str) -> String {
    let id =
        ["protein_id", "locus_tag", "gene", "id"].into_iter().find_map(|key| feature.value(key));
    let mut header = id.map_or_else(|| format!("{accession}:{}", feature.location), String::from);
    for (tag, key) in [("gene", "gene"), ("protein", "product")] {
        header.extend(feature.value(key).map(|value| format!(" [{tag}={value}]")));
    }
    header.truncate(header.floor_char_boundary(limits::HEADER_BYTES));
    header
}
