//! NCBI's genetic codes.

mod choose;

pub use choose::{choose, choose_by_starts, choose_with_tga_as_tryptophan};
use copep_model::Proteome;
use copep_model::residue::{self, UNKNOWN_CODON};

use crate::sequence::{encode_base, readings};

/// The standard code, in the order of codon numbers: AAA, AAC, AAG, AAT, ACA, …
const STANDARD: &[u8; 64] = b"KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF";

/// Each code's number, its departures from the standard, and its start codons besides ATG.
const CODES: &[(u8, &str, &str)] = &[
    (1, "", "TTG CTG"),
    (2, "AGA* AGG* ATAM TGAW", "ATT ATC ATA GTG"),
    (3, "ATAM CTAT CTCT CTGT CTTT TGAW", "ATA GTG"),
    (4, "TGAW", "TTA TTG CTG ATT ATC ATA GTG"),
    (5, "AGAS AGGS ATAM TGAW", "TTG ATT ATC ATA GTG"),
    (6, "TAAQ TAGQ", ""),
    (9, "AAAN AGAS AGGS TGAW", "GTG"),
    (10, "TGAC", ""),
    (11, "", "TTG CTG ATT ATC ATA GTG"),
    (12, "CTGS", "CTG"),
    (13, "AGAG AGGG ATAM TGAW", "TTG ATA GTG"),
    (14, "AAAN AGAS AGGS TAAY TGAW", ""),
    (15, "TAGQ", ""),
    (16, "TAGL", ""),
    (21, "AAAN AGAS AGGS ATAM TGAW", "GTG"),
    (22, "TAGL TCA*", ""),
    (23, "TTA*", "ATT GTG"),
    (24, "AGAS AGGK TGAW", "TTG CTG GTG"),
    (25, "TGAG", "TTG GTG"),
    (26, "CTGA", "CTG"),
    (27, "TAAQ TAGQ TGAW", ""),
    (28, "TAAQ TAGQ TGAW", ""),
    (29, "TAAY TAGY", ""),
    (30, "TAAE TAGE", ""),
    (31, "TAAE TAGE TGAW", ""),
    (32, "TAGW", "TTG CTG ATT ATC ATA GTG"),
    (33, "AGAS AGGK TAAY TGAW", "TTG CTG GTG"),
];

/// The number of the codon of three base codes.
#[inline]
pub fn codon(bases: [u8; 3]) -> u8 {
    let [first, second, third] = bases;
    let is_known = (first | second | third) < 4;
    if is_known { first << 4 | second << 2 | third } else { UNKNOWN_CODON }
}

/// The number of the codon that a word starts with.
pub fn spelled(word: &str) -> u8 {
    codon([0, 1, 2].map(|at| encode_base(word.as_bytes()[at])))
}

/// A coding sequence.
pub struct Coding {
    pub header: String,
    pub codons: Vec<u8>,
    /// Whether its first codon is the gene's first, and so read as methionine if it can start one.
    pub has_start: bool,
    /// The position and the bases of each unknown codon.
    ambiguous: Vec<(usize, [u8; 3])>,
}

impl Coding {
    /// The whole codons of base codes.
    pub fn new(header: String, bases: &[u8], has_start: bool) -> Self {
        let triplets = bases.as_chunks().0.iter().copied();
        let codons = triplets.clone().map(codon).collect();
        let ambiguous = triplets.enumerate().filter(|&(_, three)| codon(three) == UNKNOWN_CODON);
        Self { header, codons, has_start, ambiguous: ambiguous.collect() }
    }
}

/// What each codon means.
#[derive(Clone, Debug)]
pub struct GeneticCode {
    number: u8,
    /// The amino acid of each codon, `*` for a stop, and X for the unknown codon.
    letters: [u8; 65],
    starts: u128,
}

/// Checks that NCBI has a genetic code of this number.
pub fn check_genetic_code(number: u8) -> Result<(), String> {
    GeneticCode::new(number).map(drop)
}

impl GeneticCode {
    /// The code of a number in the settings.
    pub fn new(number: u8) -> Result<Self, String> {
        Self::parse(&number.to_string())
    }

    /// The code of a number in a file.
    pub fn parse(number: &str) -> Result<Self, String> {
        let found = CODES.iter().find(|code| number.trim().parse() == Ok(code.0));
        let &(number, changes, starts) = found.ok_or_else(|| {
            format!("there is no genetic code {number}; NCBI's are 1 to 6, 9 to 16 and 21 to 33")
        })?;
        let mut letters = [b'X'; 65];
        letters[..64].copy_from_slice(STANDARD);
        for change in changes.split_whitespace() {
            letters[usize::from(spelled(change))] = change.as_bytes()[3];
        }
        let starts = starts.split_whitespace().chain(["ATG"]).map(|word| 1 << spelled(word)).sum();
        Ok(Self { number, letters, starts })
    }

    /// The code of a number from our own source.
    pub fn known(number: u8) -> Self {
        Self::new(number).expect("the table has the codes that we name")
    }

    pub fn number(&self) -> u8 {
        self.number
    }

    #[inline]
    pub fn letter(&self, codon: u8) -> u8 {
        self.letters[usize::from(codon.min(UNKNOWN_CODON))]
    }

    #[inline]
    pub fn is_stop(&self, codon: u8) -> bool {
        self.letter(codon) == b'*'
    }

    #[inline]
    pub fn is_start(&self, codon: u8) -> bool {
        self.starts >> codon & 1 == 1
    }

    /// The residue codes of a gene, without its closing stop. A stop inside it is unknown.
    pub fn translate(&self, gene: &Coding) -> Vec<u8> {
        let stops = gene.codons.iter().rev().take_while(|&&codon| self.is_stop(codon)).count();
        let codons = &gene.codons[..gene.codons.len() - stops];
        let mut residues: Vec<u8> =
            codons.iter().map(|&codon| residue::encode(self.letter(codon))).collect();
        for &(position, bases) in &gene.ambiguous {
            residues[position] = residue::encode(self.common_letter(bases));
        }
        if gene.has_start && codons.first().is_some_and(|&first| self.is_start(first)) {
            residues[0] = residue::encode(b'M');
        }
        residues
    }

    /// The amino acid of an ambiguous codon if all its readings agree, as those of GCN do.
    fn common_letter(&self, bases: [u8; 3]) -> u8 {
        let [first, second, third] = bases.map(readings);
        let pairs = first.flat_map(|a| second.clone().map(move |b| (a, b)));
        let codons = pairs.flat_map(|(a, b)| third.clone().map(move |c| codon([a, b, c])));
        let letters = codons.map(|codon| self.letter(codon));
        letters.reduce(|a, b| if a == b { a } else { b'X' }).unwrap_or(b'X')
    }

    /// One protein for each gene, with its codons.
    pub fn proteome(&self, genes: &[Coding]) -> Proteome {
        let mut proteome = Proteome::default();
        for gene in genes {
            let residues = self.translate(gene);
            proteome.push_coding(&gene.header, &residues, &gene.codons[..residues.len()]);
        }
        proteome
    }
}
