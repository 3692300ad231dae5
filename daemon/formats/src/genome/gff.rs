//! Annotations in GFF3 and GTF, which become the features of records.

use std::collections::{HashMap, HashSet};

use copep_model::assembly::Shape;

use super::flatfile::{Feature, Record};
use super::header;
use crate::error::{Error, Result, quoted};
use crate::sequence::Sequence;
use crate::text::Text;
use crate::{fasta, limits};

/// How many parents up a gene is looked for.
const DEPTH: usize = 8;

/// The attributes that mean what a qualifier of GenBank does.
const QUALIFIERS: [&str; 5] = ["protein_id", "locus_tag", "gene", "product", "transl_table"];

/// The genes of one file.
#[derive(Default)]
pub struct Annotation {
    proteins: Vec<Protein>,
    /// By their contig and their transcript, or else their own id.
    numbers: HashMap<(String, String), usize>,
    ancestors: HashMap<String, Ancestor>,
    circles: HashSet<String>,
}

/// A gene or a transcript.
struct Ancestor {
    parent: Option<String>,
    is_gene: bool,
    is_pseudo: bool,
}

/// The CDS lines of one protein.
struct Protein {
    line: usize,
    contig: String,
    /// Its gene or transcript, if it has one.
    parent: Option<String>,
    qualifiers: Vec<(&'static str, String)>,
    pieces: Vec<Piece>,
}

struct Piece {
    start: usize,
    end: usize,
    is_reverse: bool,
    phase: usize,
    /// Whether each end is known to lie beyond what is given.
    is_open: [bool; 2],
}

/// The last cell of a line.
struct Attributes<'a>(&'a str);

impl Attributes<'_> {
    /// `key=value` in GFF3, and `key "value"` in GTF.
    fn get(&self, wanted: &str) -> Option<String> {
        let mut pairs = self.0.split(';').filter_map(|pair| pair.trim().split_once(['=', ' ']));
        let (_, value) = pairs.find(|(key, _)| *key == wanted)?;
        let value = value.split(',').next()?.trim().trim_matches('"');
        Some(unescape(&value[..value.floor_char_boundary(limits::HEADER_BYTES)]))
            .filter(|it| !it.is_empty())
    }

    fn is_pseudo(&self) -> bool {
        self.get("pseudo").is_some_and(|it| it != "false") || self.get("pseudogene").is_some()
    }
}

/// Undoes escapes such as `%3B`.
fn unescape(text: &str) -> String {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([&[byte], &piece.as_bytes()[2..]].concat()),
            None => bytes.extend([b"%", piece.as_bytes()].concat()),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

impl Annotation {
    /// Reads the features, and gives any DNA that follows `##FASTA`.
    pub fn read(&mut self, text: &mut Text<'_>) -> Result<Vec<Sequence>> {
        let mut kept = 0;
        while let Some((number, line)) = text.next_line()? {
            if line.starts_with("##FASTA") {
                return fasta::read(text, limits::PROTEIN_LENGTH);
            } else if line.starts_with('>') {
                return Err(Error::at(
                    number,
                    "sequence follows the features; put a line `##FASTA` above it",
                ));
            } else if !line.starts_with('#') && !line.trim().is_empty() {
                kept += self.add(number, line).map_err(|cause| Error::at(number, cause))?;
                limits::check_size(number, self.proteins.len() + self.ancestors.len(), kept)?;
            }
        }
        Ok(Vec::new())
    }

    pub fn is_empty(&self) -> bool {
        self.proteins.is_empty()
    }

    /// Takes in one line, and says about how many bytes of it are kept.
    fn add(&mut self, number: usize, line: &str) -> Result<usize, String> {
        let cells = Vec::from_iter(line.splitn(9, '\t').map(str::trim));
        let [contig, _, kind, start, end, _, strand, phase, attributes] = cells[..] else {
            return Err(format!(
                "a feature has nine cells parted by tabs, and this has {}",
                cells.len()
            ));
        };
        let (contig, attributes) = (unescape(contig), Attributes(attributes));
        let (id, parent) = (attributes.get("ID"), attributes.get("Parent"));
        if kind != "CDS" {
            self.circles
                .extend(attributes.get("Is_circular").filter(|it| it == "true").map(|_| contig));
            let is_gene = kind.ends_with("gene");
            let is_ancestor = is_gene || kind.ends_with("RNA") || kind.ends_with("transcript");
            let is_pseudo = kind.starts_with("pseudo") || attributes.is_pseudo();
            self.ancestors.extend(
                id.filter(|_| is_ancestor).map(|id| (id, Ancestor { parent, is_gene, is_pseudo })),
            );
            return Ok(0);
        }
        let place = |cell: &str| cell.parse().ok().filter(|&place: &usize| place > 0);
        let Some((start, end)) = place(start).zip(place(end)).filter(|(start, end)| start <= end)
        else {
            return Err(format!(
                "{} to {} is not a rising range of bases from 1",
                quoted(start),
                quoted(end)
            ));
        };
        let is_reverse = match strand {
            "+" | "-" => strand == "-",
            _ => return Err(format!("a CDS needs the strand `+` or `-`, not {}", quoted(strand))),
        };
        let phase = ["0", "1", "2"].iter().position(|it| *it == phase).unwrap_or(0);
        let is_open = ["start_range", "end_range"].map(|key| attributes.get(key).is_some());

        // A transcript has one protein, whose pieces may each have an id. A gene may have several.
        let is_gene = |id: &String| self.ancestors.get(id).is_some_and(|it| it.is_gene);
        let transcript = parent.clone().filter(|parent| !is_gene(parent) || id.is_none());
        let name = transcript.or(id).or_else(|| attributes.get("transcript_id"));
        let key = (contig.clone(), name.clone().unwrap_or_else(|| format!("line {number}")));
        let at = *self.numbers.entry(key).or_insert_with(|| {
            let mut qualifiers = Vec::from_iter(
                QUALIFIERS.into_iter().filter_map(|key| Some((key, attributes.get(key)?))),
            );
            qualifiers.extend(attributes.is_pseudo().then(|| ("pseudo", String::new())));
            qualifiers.extend(name.map(|name| ("id", name)));
            let parent = parent.or_else(|| attributes.get("gene_id"));
            self.proteins.push(Protein {
                line: number,
                contig,
                parent,
                qualifiers,
                pieces: Vec::new(),
            });
            self.proteins.len() - 1
        });
        self.proteins[at].pieces.push(Piece { start, end, is_reverse, phase, is_open });
        Ok(if self.proteins[at].pieces.len() == 1 { line.len() } else { size_of::<Piece>() })
    }

    /// The records of this DNA, with the features that lie on each.
    pub fn on(self, dna: Vec<Sequence>) -> Result<Vec<Record>> {
        let record = |sequence: Sequence| {
            let is_circle = self.circles.contains(header::id(&sequence.header));
            let shape =
                if is_circle { Some(Shape::Circle) } else { header::shape(&sequence.header) };
            Record { shape: shape.unwrap_or(Shape::Line), sequence, ..Record::default() }
        };
        // Prokka's file holds the DNA that also lies beside it.
        let mut seen = HashSet::new();
        let dna = dna.into_iter().filter(|it| seen.insert(header::id(&it.header).to_owned()));
        let mut records = Vec::from_iter(dna.map(record));
        let names = records.iter().map(|record| header::id(&record.sequence.header).to_owned());
        let places: HashMap<String, usize> = names.zip(0..).collect();
        for protein in self.proteins {
            let Some(&place) = places.get(&protein.contig) else {
                let cause = format!(
                    "the DNA has no record {}; is it that of this annotation?",
                    quoted(&protein.contig)
                );
                return Err(Error::at(protein.line, cause));
            };
            let lineage = std::iter::successors(protein.parent.clone(), |id| {
                self.ancestors.get(id)?.parent.clone()
            });
            let lineage = Vec::from_iter(lineage.take(DEPTH));
            if !lineage.iter().any(|id| self.ancestors.get(id).is_some_and(|it| it.is_pseudo)) {
                let record = &mut records[place];
                record.features.push(protein.into_feature(lineage.last(), record));
            }
        }
        Ok(records)
    }
}

impl Protein {
    fn into_feature(mut self, gene: Option<&String>, record: &Record) -> Feature {
        // Pieces on both strands are spliced in trans, and come in the order in which they are read.
        let is_reverse = self.pieces[0].is_reverse;
        if self.pieces.iter().all(|piece| piece.is_reverse == is_reverse) {
            self.pieces.sort_by_key(|piece| {
                if is_reverse { usize::MAX - piece.start } else { piece.start }
            });
        }
        let length = record.sequence.letters.len();
        let span = |piece: &Piece| {
            // A feature across the origin of a circle runs on past its end.
            let wraps =
                record.shape == Shape::Circle && piece.start <= length && piece.end > length;
            let end = if wraps { piece.end - length } else { piece.end };
            let [before, after] =
                [(0, "<"), (1, ">")].map(|(at, mark)| if piece.is_open[at] { mark } else { "" });
            let span = format!("{before}{}..{after}{end}", piece.start);
            if piece.is_reverse { format!("complement({span})") } else { span }
        };
        let location = format!("join({})", Vec::from_iter(self.pieces.iter().map(span)).join(","));
        self.qualifiers.push(("codon_start", (self.pieces[0].phase + 1).to_string()));
        self.qualifiers.extend(gene.map(|gene| ("gene_id", gene.clone())));
        Feature { line: self.line, location, qualifiers: self.qualifiers }
    }
}
