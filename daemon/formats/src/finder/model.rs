//! How much more like a gene than like other DNA a run of codons is.

use std::borrow::Cow;

use copep_model::residue::{self, UNKNOWN_CODON};

use super::Gene;
use super::strand::{CODONS, Strand, chances};
use crate::code::GeneticCode;

/// A log odds in thousandths. Whole numbers add up alike in any order.
pub type Score = i32;

pub fn score(odds: f64) -> Score {
    (1000.0 * odds.ln()).round() as Score
}

/// The percentage of each amino acid in Swiss-Prot.
const TYPICAL: [f64; 20] = [
    8.3, 1.4, 5.5, 6.7, 3.9, 7.1, 2.3, 5.9, 5.8, 9.7, 2.4, 4.1, 4.7, 3.9, 5.5, 6.6, 5.4, 6.9, 1.1,
    2.9,
];

/// The same for animal mitochondria, whose proteins all lie in a membrane.
const MITOCHONDRIAL: [f64; 20] = [
    5.5, 1.2, 1.9, 2.3, 8.0, 6.2, 2.2, 8.2, 2.4, 15.8, 5.8, 4.2, 4.4, 2.1, 1.7, 9.2, 6.0, 6.2, 2.7,
    4.0,
];

/// The codons of genes from which the 4,096 pairs of codons can be learned.
const ENOUGH_FOR_PAIRS: usize = 15_000;

/// The bases that each strand borrows from the whole genome, so that a short one has enough.
const BORROWED: f64 = 1000.0;

/// How far mutation pulls a strand's proteins towards the amino acids that chance would give.
const PULL: f64 = 0.55;

/// The share of codons that are taken to be like any DNA without stops. Without it, genes that
/// came from other species are lost.
const FOREIGN: f64 = 0.4;

/// What is known of a genome's coding DNA.
pub enum Model {
    /// The frequency of each amino acid. It is weighed against each strand's own composition,
    /// for the two strands of a mitochondrion differ greatly.
    Residues([f64; 20]),
    /// The score of each codon after each other.
    Pairs(Vec<Score>),
}

/// What all of a genome's DNA is like, on both strands and in every frame.
pub struct Background {
    composition: [f64; 4],
    codons: [f64; 64],
    pairs: Vec<u32>,
}

impl Background {
    pub fn new(strands: &[Strand<'_>]) -> Self {
        let mut composition = [1.0; 4];
        let mut pairs = vec![0; CODONS * CODONS];
        for strand in strands {
            composition
                .iter_mut()
                .zip(strand.composition)
                .for_each(|(sum, count)| *sum += count as f64);
            // On a circle, the codon before the first is the last.
            let lead = strand.codons.len() - strand.own_codons().len();
            let earlier = &strand.codons[lead.saturating_sub(3)..];
            let later = earlier.get(3..).unwrap_or_default();
            earlier.iter().zip(later).for_each(|(&before, &codon)| pairs[pair(before, codon)] += 1);
        }
        let counts = singles(&pairs);
        let total: f64 = counts.iter().sum();
        Self { composition, codons: counts.map(|count| count / total), pairs }
    }

    /// How often a stop occurs on one strand, in any frame. GC-rich genomes have far more TGA, and
    /// less TAG, than their bases would suggest.
    pub fn stop_chance(&self, strand: &Strand<'_>, code: &GeneticCode) -> f64 {
        let stops = (0..64).filter(|&codon| code.is_stop(codon));
        let count = |stop: u8| {
            let borrowed = BORROWED * self.codons[usize::from(stop)];
            memchr::memchr_iter(stop, strand.own_codons()).count() as f64 + borrowed
        };
        stops.map(count).sum::<f64>() / (strand.own_codons().len() as f64 + BORROWED)
    }

    /// The chance of each codon on one strand.
    pub fn chances(&self, strand: &Strand<'_>) -> [f64; 64] {
        let borrowed = BORROWED / self.composition.iter().sum::<f64>();
        chances(
            [0, 1, 2, 3]
                .map(|base| strand.composition[base] as f64 + borrowed * self.composition[base]),
        )
    }
}

/// The place of a codon after another in a table of pairs.
#[inline]
pub fn pair(before: u8, codon: u8) -> usize {
    usize::from(before) * CODONS + usize::from(codon)
}

impl Model {
    /// The model to start from, which knows nothing of the genome.
    pub fn typical(is_mitochondrial: bool) -> Self {
        Self::Residues(
            if is_mitochondrial { MITOCHONDRIAL } else { TYPICAL }.map(|percent| percent / 100.0),
        )
    }

    /// Learns from genes, in as much detail as their number allows.
    pub fn learn(genes: &[Gene<'_>], code: &GeneticCode, background: &Background) -> Self {
        let mut pairs = vec![0; CODONS * CODONS];
        for gene in genes {
            gene.codons().reduce(|before, codon| {
                pairs[pair(before, codon)] += 1;
                codon
            });
        }
        let singles = singles(&pairs);
        if singles.iter().sum::<f64>() < ENOUGH_FOR_PAIRS as f64 {
            let mut counts = TYPICAL;
            for (codon, count) in singles.iter().enumerate() {
                if let Some(sum) = counts.get_mut(amino_acid(code, codon)) {
                    *sum += count;
                }
            }
            let total: f64 = counts.iter().sum();
            return Self::Residues(counts.map(|count| count / total));
        }
        let (coding, all) = (conditional(&pairs), conditional(&background.pairs));
        let stops = (0..).zip(background.codons).filter(|&(codon, _)| code.is_stop(codon));
        let stopless = 1.0 - stops.map(|(_, chance)| chance).sum::<f64>();
        let odds = |(coding, all): (&f64, f64)| (1.0 - FOREIGN) * coding / all + FOREIGN / stopless;
        let mut scores = Vec::from_iter(coding.iter().zip(all).map(odds).map(score));
        scores.chunks_mut(CODONS).for_each(|after| after[UNKNOWN_CODON.into()..].fill(0));
        Self::Pairs(scores)
    }

    /// The score of each [`pair`] of codons on a strand.
    pub fn table(
        &self,
        strand: &Strand<'_>,
        code: &GeneticCode,
        background: &Background,
    ) -> Cow<'_, [Score]> {
        let frequencies = match self {
            Self::Pairs(scores) => return scores.into(),
            Self::Residues(frequencies) => frequencies,
        };
        let mut by_chance = [0.0; 21];
        for (codon, chance) in background.chances(strand).iter().enumerate() {
            by_chance[amino_acid(code, codon)] += chance;
        }
        let expected: [f64; 20] =
            std::array::from_fn(|at| frequencies[at].powf(1.0 - PULL) * by_chance[at].powf(PULL));
        let total: f64 = expected.iter().sum();
        let row: [Score; CODONS] = std::array::from_fn(|codon| {
            let amino_acid = amino_acid(code, codon);
            expected.get(amino_acid).map_or(0, |share| score(share / total / by_chance[amino_acid]))
        });
        row.repeat(CODONS).into()
    }
}

fn amino_acid(code: &GeneticCode, codon: usize) -> usize {
    residue::encode(code.letter(codon as u8)).into()
}

/// The count of each known codon as the second of a pair, plus one.
fn singles(pairs: &[u32]) -> [f64; 64] {
    std::array::from_fn(|codon| {
        1.0 + pairs[codon..].iter().step_by(CODONS).map(|&count| f64::from(count)).sum::<f64>()
    })
}

/// The chance of each codon after each other, drawn towards its chance alone where counts are
/// few.
fn conditional(pairs: &[u32]) -> Vec<f64> {
    const PRIOR: f64 = 500.0;
    let singles = singles(pairs);
    let total: f64 = singles.iter().sum();
    let mut chances = vec![1.0; pairs.len()];
    for (chances, counts) in chances.chunks_mut(CODONS).zip(pairs.chunks(CODONS)) {
        let seen = f64::from(counts[..64].iter().sum::<u32>());
        for (codon, single) in singles.iter().enumerate() {
            chances[codon] = (f64::from(counts[codon]) + PRIOR * single / total) / (seen + PRIOR);
        }
    }
    chances
}
