//! How likely a codon is to start a gene.

use super::Gene;
use super::model::{Score, score};
use super::strand::{CODONS, Strand};
use crate::code::{GeneticCode, spelled};

/// The Shine-Dalgarno sequence AGGAGG, where a ribosome binds, in base codes.
const BINDING_SITE: [u8; 6] = [0, 2, 2, 0, 2, 2];
/// The genes from which starts can be learned.
const ENOUGH_GENES: usize = 200;

/// The score of each start codon, and of each length of match to the binding site before it.
pub struct Starts {
    codons: [Option<Score>; CODONS],
    matches: [Score; BINDING_SITE.len() + 1],
}

impl Starts {
    /// What holds of most genomes with this code.
    pub fn typical(code: &GeneticCode) -> Self {
        // Prokaryotes and plastids all but never use the other starts that their codes allow.
        let is_animal = ![1, 4, 11, 25].contains(&code.number());
        let share = |codon: u8| match () {
            () if codon == spelled("ATG") => Some(0.8),
            () if codon == spelled("GTG") || codon == spelled("TTG") => Some(0.1),
            () => is_animal.then_some(0.1),
        };
        let codons = std::array::from_fn(|codon| {
            share(codon as u8).filter(|_| code.is_start(codon as u8)).map(score)
        });
        Self { codons, matches: Default::default() }
    }

    /// Compares what lies before the starts of genes with what lies inside them.
    pub fn learn(mut self, genes: &[Gene<'_>]) -> Self {
        let whole: Vec<&Gene<'_>> = genes.iter().filter(|gene| gene.has_start).collect();
        if whole.len() < ENOUGH_GENES {
            return self;
        }
        let mut uses = [1.0; CODONS];
        let (mut before, mut inside) =
            ([5.0; BINDING_SITE.len() + 1], [5.0; BINDING_SITE.len() + 1]);
        for gene in &whole {
            uses[usize::from(gene.strand.codons[gene.start])] += 1.0;
            before[best_match(gene.strand, gene.start)] += 1.0;
            inside[best_match(gene.strand, gene.start + 60)] += 1.0;
        }
        for (weight, uses) in self.codons.iter_mut().zip(uses) {
            *weight = weight.map(|_| score(uses / whole.len() as f64));
        }
        self.matches = std::array::from_fn(|length| score(before[length] / inside[length]));
        self
    }

    /// The score of a codon alone, if it can start a gene.
    #[inline]
    pub fn codon(&self, codon: u8) -> Option<Score> {
        self.codons[usize::from(codon)]
    }

    /// The score of what lies before a position.
    pub fn upstream(&self, strand: &Strand<'_>, start: usize) -> Score {
        if self.matches == [0; _] { 0 } else { self.matches[best_match(strand, start)] }
    }
}

/// The longest run of the binding site that matches, where the site ends 4 to 12 bases upstream.
fn best_match(strand: &Strand<'_>, start: usize) -> usize {
    let Some(from) = start.checked_sub(18) else { return 0 };
    let upstream = strand.bases[from..start - 4].iter().rev();
    let positions =
        |wanted| upstream.clone().fold(0u32, |bits, &base| bits << 1 | u32::from(base == wanted));
    let (adenines, guanines) = (positions(0), positions(2));
    // Bit i of `runs[j]` says that the run from the site's base j matches with the site at i.
    let singles: [u32; 6] = std::array::from_fn(|at| {
        (if BINDING_SITE[at] == 0 { adenines } else { guanines }) >> at & 0x1ff
    });
    let mut runs = singles;
    let mut length = 0;
    while runs.iter().any(|&run| run != 0) {
        length += 1;
        runs = std::array::from_fn(|at| runs[at] & singles.get(at + length).unwrap_or(&0));
    }
    length
}
