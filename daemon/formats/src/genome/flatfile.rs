//! GenBank and EMBL records, which share one feature table.

use std::collections::HashSet;

use copep_model::assembly::Shape;

use crate::error::{Error, Result};
use crate::limits;
use crate::sequence::{Sequence, append_letters};
use crate::sniff::opens_record;
use crate::text::Text;

/// The qualifiers that bear on a protein. The others are most of a file, and are not kept.
const QUALIFIERS: &[&str] = &[
    "translation",
    "codon_start",
    "transl_table",
    "transl_except",
    "pseudo",
    "pseudogene",
    "protein_id",
    "locus_tag",
    "gene",
    "product",
    "organism",
];

#[derive(Default)]
pub struct Record {
    /// The bases, under the record's accession.
    pub sequence: Sequence,
    pub organism: Option<String>,
    pub shape: Shape,
    /// Whether the sequence is itself a protein, as in GenPept and UniProt.
    pub is_protein: bool,
    pub features: Vec<Feature>,
}

/// A feature of the table. A record keeps only its CDS features.
pub struct Feature {
    pub line: usize,
    pub location: String,
    pub qualifiers: Vec<(&'static str, String)>,
}

impl Feature {
    /// The values of a qualifier, without their quotes.
    pub fn values(&self, key: &str) -> impl Iterator<Item = &str> {
        let matching = self.qualifiers.iter().filter(move |(name, _)| *name == key);
        matching.map(|(_, value)| value.trim_matches('"'))
    }

    pub fn value(&self, key: &str) -> Option<&str> {
        self.values(key).next()
    }

    /// What its gene is known by.
    pub fn gene(&self) -> Option<&str> {
        ["gene_id", "locus_tag", "gene"].into_iter().find_map(|key| self.value(key))
    }

    pub fn is_pseudo(&self) -> bool {
        self.value("pseudo").or(self.value("pseudogene")).is_some()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Head,
    Features,
    Sequence,
}

/// What the next line of the feature table continues.
#[derive(Clone, Copy, PartialEq)]
enum Open {
    OtherFeature,
    Location,
    Qualifier,
    OtherQualifier,
}

/// A record whose lines are coming in.
struct Parser {
    record: Record,
    section: Section,
    open: Open,
    in_quotes: bool,
    /// The places among its features of those that are no CDS.
    others: Vec<usize>,
    /// The bytes kept of its features.
    kept: usize,
}

/// Reads every record.
pub fn read(text: &mut Text<'_>) -> Result<Vec<Record>> {
    let mut records = Vec::new();
    let mut current: Option<Parser> = None;
    let (mut features, mut letters) = (0, 0);
    while let Some((number, line)) = text.next_line()? {
        if opens_record(line) {
            if let Some(unfinished) = current.replace(Parser::new(number, line)) {
                return Err(unfinished.cut_short());
            }
        } else if let Some(parser) = current.take_if(|_| line.starts_with("//")) {
            features += 1 + parser.record.features.len();
            letters += parser.size();
            records.push(parser.finish());
        } else if let Some(parser) = &mut current {
            parser.add(number, line)?;
            limits::check_size(
                number,
                features + parser.record.features.len(),
                letters + parser.size(),
            )?;
        } else if !records.is_empty()
            && (line.starts_with(['>', '\0']) || line.starts_with("LOCUS"))
        {
            let cause = "what follows the last `//` is no whole record; give it a file of its own";
            return Err(Error::at(number, cause));
        }
    }
    current.map_or(Ok(records), |unfinished| Err(unfinished.cut_short()))
}

impl Parser {
    fn new(number: usize, line: &str) -> Self {
        let words = || line.split([' ', '\t', ';']).filter(|word| !word.is_empty()).skip(1);
        let has = |wanted: &str| {
            words().skip(1).any(|word| word.trim_end_matches('.').eq_ignore_ascii_case(wanted))
        };
        let record = Record {
            sequence: Sequence::new(words().next().unwrap_or_default(), number),
            shape: if has("circular") { Shape::Circle } else { Shape::Line },
            is_protein: has("aa"),
            ..Record::default()
        };
        Self {
            record,
            section: Section::Head,
            open: Open::OtherFeature,
            in_quotes: false,
            others: Vec::new(),
            kept: 0,
        }
    }

    /// Takes what the `source` and `gene` features say, and drops them.
    fn finish(self) -> Record {
        let (mut record, mut place) = (self.record, 0..);
        let is_other =
            |_: &mut Feature| place.next().is_some_and(|at| self.others.binary_search(&at).is_ok());
        let others = Vec::from_iter(record.features.extract_if(.., is_other));
        // The line of the organism may be wrapped, or hold a common name or an isolate in brackets.
        if let Some(name) = others.iter().find_map(|feature| feature.value("organism")) {
            record.organism = Some(name[..name.floor_char_boundary(limits::HEADER_BYTES)].into());
        }
        let pseudogenes: HashSet<_> =
            others.iter().filter(|it| it.is_pseudo()).filter_map(Feature::gene).collect();
        let is_lost = |it: &Feature| {
            it.value("translation").is_none()
                && it.gene().is_some_and(|gene| pseudogenes.contains(gene))
        };
        record.features.retain(|feature| !is_lost(feature));
        record
    }

    fn size(&self) -> usize {
        self.kept + self.record.sequence.letters.len()
    }

    fn cut_short(&self) -> Error {
        self.record
            .sequence
            .error("has no closing `//`, so it is cut short; download or copy it again")
    }

    fn add(&mut self, number: usize, line: &str) -> Result<()> {
        if self.section == Section::Sequence {
            return append_letters(&mut self.record.sequence.letters, number, line);
        }
        if let Some(row) = line.strip_prefix("FT ") {
            self.add_to_table(number, row, 3);
        } else if self.section == Section::Features && line.starts_with([' ', '\t']) {
            self.add_to_table(number, line, 0);
        } else if let Some(keyword) = line.split_whitespace().next() {
            let indent = line.len() - line.trim_start().len();
            let value = line[indent + keyword.len()..].trim();
            self.section = Section::Head;
            match (indent, keyword) {
                (0, "FEATURES") => self.section = Section::Features,
                (0, "ORIGIN" | "SQ") => self.section = Section::Sequence,
                (0, "VERSION") if value.contains('.') => {
                    let accession = value.split_whitespace().next().unwrap_or(value);
                    self.record.sequence = Sequence::new(accession, self.record.sequence.line);
                }
                (0..=4, "ORGANISM" | "OS") if self.record.organism.is_none() => {
                    // EMBL puts a common name after the Latin one.
                    let latin = value.split_once(" (").filter(|_| keyword == "OS");
                    let name = latin.map_or(value, |(latin, _)| latin);
                    let name = &name[..name.floor_char_boundary(limits::HEADER_BYTES)];
                    self.record.organism = Some(name.into()).filter(|_| name.len() > 1);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Adds a row of the feature table that starts at column `margin`.
    fn add_to_table(&mut self, number: usize, row: &str, margin: usize) {
        /// Keys stand at column 5, and locations and qualifiers at column 21.
        const LAST_KEY_COLUMN: usize = 10;
        let text = row.trim();
        let indent: usize = (row.bytes().take_while(u8::is_ascii_whitespace))
            .map(|byte| if byte == b'\t' { 8 } else { 1 })
            .sum();
        let features = &mut self.record.features;
        if margin + indent <= LAST_KEY_COLUMN && text.starts_with(char::is_alphanumeric) {
            let (key, location) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
            (self.open, self.in_quotes) = (Open::OtherFeature, false);
            if ["CDS", "gene", "source"].contains(&key) {
                self.others.extend((key != "CDS").then_some(features.len()));
                self.open = Open::Location;
                self.kept += location.len();
                let location = location.split_whitespace().collect();
                features.push(Feature { line: number, location, qualifiers: Vec::new() });
            }
            return;
        }
        let Some(feature) = features.last_mut().filter(|_| self.open != Open::OtherFeature) else {
            return;
        };
        if let Some(qualifier) = text.strip_prefix('/').filter(|_| !self.in_quotes) {
            let (key, value) = qualifier.split_once('=').unwrap_or((qualifier, ""));
            self.open = Open::OtherQualifier;
            if let Some(key) = QUALIFIERS.iter().find(|known| **known == key) {
                self.open = Open::Qualifier;
                feature.qualifiers.push((key, value.into()));
            }
        } else if self.open == Open::Location {
            feature.location.extend(text.split_whitespace());
        } else if let (Open::Qualifier, Some((_, value))) =
            (self.open, feature.qualifiers.last_mut())
        {
            value.extend([" ", text]);
        }
        self.in_quotes ^= text.bytes().filter(|&byte| byte == b'"').count() % 2 == 1;
        if self.open != Open::OtherQualifier {
            self.kept += text.len() + 1;
        }
    }
}
