//! The strands of contigs, and their open reading frames.

use copep_model::assembly::{self, Shape};
use copep_model::residue::UNKNOWN_CODON;

use crate::code::{self, GeneticCode};
use crate::limits;
use crate::sequence::{ANY_BASE, reverse_complement};

/// The codons of the shortest gene that is looked for.
pub const SHORTEST_GENE: usize = 30;

/// NNN, as between the contigs of a scaffold. A gene may end there, or go on in the same frame.
const GAP: u8 = UNKNOWN_CODON + 1;
/// The number of values that a codon can have.
pub const CODONS: usize = GAP as usize + 1;

/// The longest run of N that a gene may span: a few failed amplicons in a row.
const LONGEST_GAP: usize = 5000;

/// A stretch of DNA in one piece.
#[derive(Clone, Copy)]
pub struct Contig<'a> {
    pub name: &'a str,
    bases: &'a [u8],
    pub is_circular: bool,
}

impl<'a> Contig<'a> {
    pub fn new(contig: &'a assembly::Contig, bases: &'a [u8]) -> Self {
        let line = Self { name: &contig.name, bases, is_circular: false };
        let is_circular = match contig.shape {
            Shape::Line => false,
            Shape::Circle => true,
            Shape::Whole => !line.is_mostly_one_open_gene(),
        };
        Self { is_circular, ..line }
    }

    pub fn len(&self) -> usize {
        self.bases.len()
    }

    /// Whether a frame over most of it runs off an end, as the polyprotein of a virus does whose
    /// ends were not read. As a circle it would have no start or no stop. Any other line loses
    /// little as one.
    fn is_mostly_one_open_gene(self) -> bool {
        let code = GeneticCode::known(1);
        let is_long_and_open = |frame: &Frame| {
            2 * (frame.end - frame.reach) > self.len()
                && (frame.reach < 3 || frame.end + 3 > self.len())
        };
        (3 * SHORTEST_GENE..=6 * limits::PROTEIN_LENGTH).contains(&self.len())
            && [false, true].into_iter().any(|is_reverse| {
                Strand::new(self, is_reverse).frames(&code).iter().any(is_long_and_open)
            })
    }
}

/// One strand of a contig, read in its own direction.
pub struct Strand<'a> {
    pub contig: Contig<'a>,
    pub is_reverse: bool,
    pub bases: Vec<u8>,
    /// The codon that starts at each base.
    pub codons: Vec<u8>,
    /// The bases of a circle's end that are put before its start, for frames across the origin.
    lead: usize,
    /// The number of each of A, C, G and T.
    pub composition: [usize; 4],
}

/// Codons without a stop, as positions on a [`Strand`].
#[derive(Clone, Copy)]
pub struct Frame {
    pub start: usize,
    /// Where the stop codon is.
    pub end: usize,
    /// Where it starts if it goes on upstream through runs of N.
    pub reach: usize,
}

impl Frame {
    pub fn len(self) -> usize {
        (self.end - self.start) / 3
    }
}

impl<'a> Strand<'a> {
    pub fn new(contig: Contig<'a>, is_reverse: bool) -> Self {
        let length = contig.len();
        let lead = if contig.is_circular { length.min(3 * limits::PROTEIN_LENGTH) } else { 0 };
        let own = if is_reverse { &reverse_complement(contig.bases) } else { contig.bases };
        let bases = [&own[length - lead..], own, &own[..lead.min(2)]].concat();
        let codon =
            |three: &[u8; 3]| if *three == [ANY_BASE; 3] { GAP } else { code::codon(*three) };
        let codons = bases.array_windows().map(codon).collect();
        let composition = [0, 1, 2, 3].map(|base| memchr::memchr_iter(base, own).count());
        Self { contig, is_reverse, bases, codons, lead, composition }
    }

    /// The codon at each base of the contig, once.
    pub fn own_codons(&self) -> &[u8] {
        &self.codons[self.lead.min(self.codons.len())..]
    }

    /// The codons from one position up to another.
    pub fn read(&self, start: usize, end: usize) -> impl Iterator<Item = u8> {
        self.codons[start..end.min(self.codons.len())].iter().copied().step_by(3)
    }

    /// Where a run of this strand's bases starts on the contig's forward strand.
    pub fn place(&self, start: usize, bases: usize) -> usize {
        let length = self.contig.len();
        let start = (start + length - self.lead) % length;
        if self.is_reverse { (2 * length - start - bases) % length } else { start }
    }

    /// Whether what lies just upstream of a known codon is not known.
    pub fn is_edge(&self, start: usize) -> bool {
        let before = start.checked_sub(3).map(|before| self.codons[before] == GAP);
        before.unwrap_or(!self.contig.is_circular) && self.codons[start] != GAP
    }

    /// The frames that are long enough for a gene, each once.
    pub fn frames(&self, code: &GeneticCode) -> Vec<Frame> {
        let ends_frame: [bool; 256] =
            std::array::from_fn(|codon| codon == usize::from(GAP) || code.is_stop(codon as u8));
        let is_line = !self.contig.is_circular;
        let longest = 3 * limits::PROTEIN_LENGTH.min(self.contig.len() / 3);
        let mut frames = Vec::new();
        for phase in 0..3 {
            let (mut start, mut reach, mut gap_start) = (phase, phase, phase);
            let mut close = |end: usize| {
                if (3 * SHORTEST_GENE..=longest).contains(&(end - start)) && end >= self.lead {
                    frames.push(Frame {
                        start,
                        end,
                        reach: if end - reach <= longest { reach } else { start },
                    });
                }
                if end > start {
                    gap_start = end;
                }
                start = end + 3;
                let is_gap = self.codons.get(end) == Some(&GAP);
                if !is_gap || end - gap_start > LONGEST_GAP {
                    (reach, gap_start) = (start, start);
                }
            };
            let mut at = phase;
            while let Some(&codon) = self.codons.get(at) {
                if ends_frame[usize::from(codon)] {
                    close(at);
                }
                at += 3;
            }
            if is_line {
                close(at);
            }
        }
        frames
    }
}

/// The chance of each codon where bases are drawn independently from a composition.
pub fn chances(composition: [f64; 4]) -> [f64; 64] {
    let total: f64 = composition.iter().sum();
    std::array::from_fn(|codon| {
        [codon >> 4, codon >> 2 & 3, codon & 3]
            .map(|base| composition[base] / total)
            .iter()
            .product()
    })
}
