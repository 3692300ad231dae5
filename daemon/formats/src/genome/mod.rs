//! From a file to the genomes in it.

mod annotated;
mod archive;
mod bare;
mod flatfile;
mod gfa;
mod gff;
mod header;
mod isoforms;
mod location;
mod options;
mod pieces;
mod plain;
mod split;

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::io::{BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use archive::Budget;
pub use bare::find_genes;
use copep_model::Proteome;
use copep_model::assembly::Assembly;
use flatfile::Record;
pub use options::{ReadOptions, Source, Split};
use pieces::Pieces;
pub(crate) use plain::proteins_of;
use rayon::prelude::*;

use crate::code::GeneticCode;
use crate::error::{Error, Result};
use crate::sequence::Sequence;
use crate::text::{Bytes, Text};
use crate::{file_names, limits};

/// What a file holds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Content {
    /// One genome or more.
    Genomes(Vec<Genome>),
    /// No genome, but this, such as `a tree`.
    Other(String),
}

/// The proteins of one genome, and how they were come by.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Genome {
    /// Its own name, where the file holds several: a member, an organism or a record.
    pub part: Option<String>,
    /// At least one protein, with codons where the DNA is known.
    pub proteome: Proteome,
    /// What the proteins were read from.
    pub source: Source,
    /// NCBI's number for the genetic code, where DNA was translated.
    pub genetic_code: Option<u8>,
    /// What the user should know.
    pub warnings: Vec<String>,
}

impl Genome {
    fn new(proteome: Proteome, source: Source) -> Self {
        Self { part: None, proteome, source, genetic_code: None, warnings: Vec::new() }
    }

    fn checked(proteome: Proteome, source: Source) -> Result<Self> {
        if proteome.proteins().residues.is_empty() {
            return Err(Error::new("it has headers and no sequence; download or copy it again"));
        }
        Ok(Self::new(proteome, source))
    }
}

/// What a genome's files say of it, such as its `organism`.
pub type Facts = BTreeMap<String, String>;

/// A genome with its DNA, and perhaps still without its proteins.
pub struct Reading {
    /// If it has no protein, [`find_genes`] will give them.
    pub genome: Genome,
    /// Empty where the file has none.
    pub dna: Assembly<'static>,
    /// What else was learned of it.
    pub facts: Facts,
}

impl From<Genome> for Reading {
    fn from(genome: Genome) -> Self {
        Self::new(genome, Assembly::default())
    }
}

impl Reading {
    fn new(genome: Genome, dna: Assembly<'static>) -> Self {
        Self { genome, dna, facts: Facts::new() }
    }

    /// The genome of contigs that were assembled here.
    pub fn of_contigs(dna: Assembly<'static>, genetic_code: Option<u8>) -> Result<Self> {
        bare::of_assembly(
            dna,
            genetic_code.map(GeneticCode::new).transpose().map_err(Error::new)?.as_ref(),
        )
    }

    fn of_organism(mut self, organism: Option<String>) -> Self {
        self.facts.extend(organism.map(|name| ("organism".into(), name)));
        self
    }

    fn named(mut self, part: Option<String>) -> Self {
        self.genome.part = part;
        self
    }

    fn finish(self, genetic_code: Option<u8>) -> Result<Genome> {
        if !self.genome.proteome.proteins().is_empty() {
            return Ok(self.genome);
        }
        let mut found = find_genes(&self.dna, genetic_code)?;
        found.warnings.extend(self.genome.warnings);
        Ok(Genome { part: self.genome.part, ..found })
    }
}

/// What a file holds, before the genes of large genomes are found.
pub enum Held {
    /// One genome or more.
    Genomes(Vec<Reading>),
    /// No genome, but this.
    Other(String),
}

/// Reads the genomes of a file. Nothing comes of a file that is damaged anywhere.
pub fn read_genomes(path: &Path, options: &ReadOptions) -> Result<Content> {
    match read_deferring_genes(path, options)? {
        Held::Other(what) => Ok(Content::Other(what)),
        Held::Genomes(readings) => {
            let genomes = readings.into_par_iter().map(|it| it.finish(options.genetic_code));
            let genomes = genomes.collect::<Result<_>>().map_err(|error| error.in_file(path))?;
            Ok(Content::Genomes(genomes))
        }
    }
}

/// The same, but it keeps the DNA, and leaves the genes of a large genome until they are needed.
pub fn read_deferring_genes(path: &Path, options: &ReadOptions) -> Result<Held> {
    let read = || {
        let code = options.genetic_code.map(GeneticCode::new).transpose().map_err(Error::new)?;
        let mut reader =
            Reader { code: code.as_ref(), split: options.split, depth: 0, budget: Budget::FULL };
        let file = File::open(path)?;
        let bytes = Bytes::decompress(&file)?;
        if archive::is_zip(bytes.head()) && !bytes.was_compressed() {
            reader.depth = 1;
            return archive::read_zip(&mut reader, BufReader::new(&file));
        }
        reader.read(&path.to_string_lossy(), bytes)
    };
    read().map_err(|error| error.in_file(path))
}

/// The one genome of several files, of which there is at least one: its pieces, or its DNA with its annotation or its proteins.
pub fn read_together(paths: &[PathBuf], options: &ReadOptions) -> Result<Held> {
    let mut pieces = Pieces::default();
    for path in paths {
        let mut add = || {
            let mut text = Text::new(Bytes::decompress(File::open(path)?)?, limits::GENOME_BYTES);
            pieces.add(&mut text, true)?.map_or(Ok(()), |what| Err(not_a_genome(what)))
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        add().map_err(|error| {
            if *path == paths[0] { error } else { error.in_member(&name) }.in_file(&paths[0])
        })?;
    }
    let read = || {
        let code = options.genetic_code.map(GeneticCode::new).transpose().map_err(Error::new)?;
        Reader { code: code.as_ref(), split: options.split, depth: 0, budget: Budget::FULL }
            .join(pieces)
    };
    read().map_err(|error| error.in_file(&paths[0]))
}

/// The reading of one file, and of the members within it.
struct Reader<'a> {
    code: Option<&'a GeneticCode>,
    split: Split,
    /// The number of archives that are open.
    depth: usize,
    budget: Budget,
}

impl Reader<'_> {
    fn read(&mut self, path: &str, bytes: Bytes<'_>) -> Result<Held> {
        if archive::is_zip(bytes.head()) || archive::is_tar(bytes.head()) {
            self.depth += 1;
            let content = self.read_archive(bytes);
            self.depth -= 1;
            return content;
        }
        if file_names::is_ncbi_rna(path) {
            return Ok(Held::Other("the RNA of an NCBI assembly".into()));
        }
        let split = match file_names::in_virus_package(path) {
            Some("genomic") => Split::Record,
            Some("protein" | "cds") => {
                return Ok(Held::Other("the genes of all the viruses of an NCBI package".into()));
            }
            _ => self.split,
        };
        let (promised, mut pieces) = (file_names::promises_genome(path), Pieces::default());
        let mut text = Text::new(bytes, limits::GENOME_BYTES);
        let held = match pieces.add(&mut text, promised)? {
            Some(what) if promised => return Err(not_a_genome(what)),
            Some(what) => return Ok(Held::Other(what.into())),
            None => Reader { split, budget: Budget::FULL, ..*self }.join(pieces)?,
        };
        self.budget.spend_bytes(text.bytes_read())?;
        Ok(held)
    }

    fn join(&self, pieces: Pieces) -> Result<Held> {
        let Pieces { proteins, mut dna, mut records, annotation, .. } = pieces;
        if let Some(annotation) = annotation {
            match (annotation.is_empty(), dna.is_empty()) {
                (true, true) => {
                    return Ok(Held::Other("an annotation without coding sequences".into()));
                }
                // The genome is in another member of the archive.
                (false, true) if self.depth > 0 => {
                    return Ok(Held::Other("an annotation without its DNA".into()));
                }
                (false, true) => {
                    let cure = "put it after `##FASTA`, or beside this file under the same name";
                    return Err(Error::new(format!("it is an annotation without its DNA; {cure}")));
                }
                (true, false) => {}
                (false, false) => records.extend(annotation.on(std::mem::take(&mut dna))?),
            }
        }
        Ok(Held::Genomes(match (records.is_empty(), proteins.is_empty(), dna.is_empty()) {
            (false, ..) => self.read_flatfile(records)?,
            (true, false, false) => self.read_proteins_and_dna(proteins, dna)?,
            (true, false, true) => self.read_fasta(proteins)?,
            (true, true, _) => self.read_fasta(dna)?,
        }))
    }

    /// The proteins are the genes, and the DNA serves where whole genomes are compared.
    fn read_proteins_and_dna(
        &self,
        proteins: Vec<Sequence>,
        dna: Vec<Sequence>,
    ) -> Result<Vec<Reading>> {
        let mut genomes = self.read_fasta(proteins)?;
        if let [only] = &mut genomes[..] {
            only.genome.source = Source::Annotated;
            only.dna = bare::pack(plain::shaped(dna));
        }
        Ok(genomes)
    }

    fn read_archive(&mut self, bytes: Bytes<'_>) -> Result<Held> {
        if self.depth > limits::NESTING {
            let limit = limits::NESTING;
            return Err(Error::new(format!(
                "archives are nested past the limit of {limit}; unpack them"
            )));
        }
        if archive::is_tar(bytes.head()) {
            return archive::read_tar(self, bytes);
        }
        // A zip file is read from its end, so one that is not on disk must be held whole.
        let mut held = Vec::new();
        if bytes.take(limits::INNER_ZIP_BYTES).read_to_end(&mut held)? as u64
            == limits::INNER_ZIP_BYTES
        {
            let limit = limits::INNER_ZIP_BYTES >> 20;
            return Err(Error::new(format!(
                "a packed zip file is past the limit of {limit} MiB; unpack it"
            )));
        }
        self.budget.spend_bytes(held.len() as u64)?;
        archive::read_zip(self, Cursor::new(held))
    }

    fn read_fasta(&self, records: Vec<Sequence>) -> Result<Vec<Reading>> {
        let source = plain::classify(&records, self.code)?;
        let has_strains = || {
            let names = records
                .iter()
                .filter_map(|it| header::binomial(&it.header).zip(header::strain(&it.header)));
            let names = Vec::from_iter(BTreeSet::from_iter(names));
            names.windows(2).any(|pair| pair[0].0 == pair[1].0)
        };
        let organism: fn(&Sequence) -> Option<&str> = match source {
            Source::Dna if self.split == Split::Organism && has_strains() => {
                |dna| header::organism(&dna.header).or(header::strain(&dna.header))
            }
            Source::Dna => |dna| header::organism(&dna.header).or(header::binomial(&dna.header)),
            _ => |gene| header::organism(&gene.header),
        };
        // A protein that several species share is labelled with their common ancestor.
        let is_own = |record: &&Sequence| !record.header.contains("MULTISPECIES");
        let sample = records.iter().step_by(records.len().div_ceil(100).max(1)).filter(is_own);
        let mixture = split::warn_of_mixture(sample.filter_map(organism));
        let mixture =
            mixture.or_else(|| split::warn_of_copies(&records).filter(|_| source == Source::Dna));
        let is_one_organism =
            || BTreeSet::from_iter(records.iter().filter(is_own).map(organism)).len() <= 1;
        let parts = match (self.split, source) {
            (Split::File, _) => vec![(None, records)],
            (Split::Record, Source::Dna) => {
                split::singly(records, |record| header::id(&record.header))
            }
            (Split::Record, _) => {
                split::by_name(records, |it| it, |it| header::parent_record(&it.header))?
            }
            (Split::Organism, _) if is_one_organism() => vec![(None, records)],
            (Split::Organism, _) => split::by_name(records, |it| it, organism)?,
        };
        let genomes = split::build(parts, |records| {
            let first = records.iter().find(is_own).map(|record| &*record.header);
            let titled = first.and_then(header::strain).filter(|_| source == Source::Dna);
            let name = first.and_then(header::organism).or(titled).map(String::from);
            Ok(plain::read(records, source, self.code)?.of_organism(name))
        })?;
        Ok(warned(genomes, mixture))
    }

    fn read_flatfile(&self, records: Vec<Record>) -> Result<Vec<Reading>> {
        let mixture =
            split::warn_of_mixture(records.iter().filter_map(|record| record.organism.as_deref()));
        let parts = match self.split {
            Split::File => vec![(None, records)],
            Split::Record => split::singly(records, |record| record.sequence.name()),
            Split::Organism => {
                split::by_name(records, |it| &it.sequence, |it| it.organism.as_deref())?
            }
        };
        let genomes = split::build(parts, |records| {
            let name = records.iter().find_map(|record| record.organism.clone());
            Ok(annotated::read(records, self.code)?.of_organism(name))
        })?;
        Ok(warned(genomes, mixture))
    }
}

/// Adds the warning of a mixture to a file that stayed one genome.
fn warned(mut genomes: Vec<Reading>, mixture: Option<String>) -> Vec<Reading> {
    if let [Reading { genome: whole @ Genome { part: None, .. }, .. }] = &mut genomes[..] {
        whole.warnings.extend(mixture);
    }
    genomes
}

fn not_a_genome(what: &str) -> Error {
    let cure = "give FASTA, GenBank, EMBL, GFF3 or GFA, or download it again";
    Error::new(format!("it is {what}, not a genome; {cure}"))
}
