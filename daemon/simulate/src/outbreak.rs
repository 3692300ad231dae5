//! An outbreak: draft assemblies of one bacterium, a few SNPs apart.

use std::collections::HashSet;

use copep_model::assembly::{Assembly, Shape};
use copep_model::{Named, Tree};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::settings::{Error, check};
use crate::tree::{TreeSettings, random_tree};

/// The length of a recombined tract, and the share of its bases that differ.
const TRACT: (usize, f64) = (3000, 0.02);
/// The mean length of a contig, and the bases that are lost after each.
const CONTIG: (usize, usize) = (50_000, 300);

/// What an outbreak is like.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OutbreakSettings {
    /// The number of isolates.
    pub isolates: usize,
    /// The length of the chromosome.
    pub bases: usize,
    /// The mean number of SNPs on a branch. Each has at least one.
    pub snps: f64,
    /// The number of tracts that come from other strains by recombination, on random branches.
    pub imports: usize,
}

impl Default for OutbreakSettings {
    fn default() -> Self {
        Self { isolates: 16, bases: 1_000_000, snps: 3.0, imports: 0 }
    }
}

/// A position, and what is added to the code of its base.
type Change = (usize, u8);

/// One history of an outbreak.
#[derive(Clone, Debug)]
pub struct Outbreak {
    truth: Named<Tree>,
    ancestor: Vec<u8>,
    /// For each node, what mutated on the branch above it, and what was imported.
    mutations: Vec<Vec<Change>>,
    imports: Vec<Vec<Change>>,
    seed: u64,
}

impl Outbreak {
    /// Draws the chromosome, the tree and every change.
    pub fn new(settings: &OutbreakSettings, seed: u64) -> Result<Self, Error> {
        let OutbreakSettings { isolates, bases, snps, imports } = *settings;
        check("the number of isolates", isolates as f64, 2.0, 1e6)?;
        check("the number of bases", bases as f64, 10_000.0, 2e7)?;
        check("the number of SNPs on a branch", snps, 1.0, bases as f64 / 1000.0)?;
        check("the number of imports", imports as f64, 0.0, 1e5)?;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let ancestor = chromosome(bases, &mut random);
        let Named { names, value: mut tree } =
            random_tree(isolates, &TreeSettings::default(), seed);
        let branches = Vec::from_iter(tree.preorder().skip(1));
        let mut mutations = vec![Vec::new(); tree.nodes().len()];
        let mut imported = mutations.clone();
        for &node in &branches {
            let count = random.random_range(1.0..=2.0 * snps - 1.0).round();
            let change = |_| (random.random_range(0..bases), random.random_range(1..4));
            mutations[node] = (0..count as usize).map(change).collect();
            tree.set_length(node, Some(count / bases as f64));
        }
        for _ in 0..imports {
            let node = branches[random.random_range(0..branches.len())];
            let start = random.random_range(0..bases - TRACT.0);
            let change = |at| random.random_bool(TRACT.1).then(|| (at, random.random_range(1..4)));
            imported[node].extend((start..start + TRACT.0).filter_map(change));
        }
        let names = names.iter().map(|name| name.replace("taxon", "isolate")).collect();
        let truth = Named { names, value: tree };
        Ok(Self { truth, ancestor, mutations, imports: imported, seed })
    }

    /// The true tree, in substitutions a base, imports aside.
    pub fn truth(&self) -> &Named<Tree> {
        &self.truth
    }

    fn ancestry(&self, isolate: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(isolate), |&node| self.truth.value.nodes()[node].parent)
    }

    /// The number of mutations between two isolates.
    pub fn snps(&self, a: usize, b: usize) -> usize {
        let [a, b] = [a, b].map(|isolate| HashSet::<usize>::from_iter(self.ancestry(isolate)));
        a.symmetric_difference(&b).map(|&node| self.mutations[node].len()).sum()
    }

    /// An isolate as an assembler would give it: contigs in any order and on either strand, with a
    /// little missing between them, and with a few indels of its own.
    #[doc(hidden)]
    pub fn draft(&self, isolate: usize) -> Assembly<'static> {
        let mut bases = self.ancestor.clone();
        for node in self.ancestry(isolate) {
            for &(position, step) in self.mutations[node].iter().chain(&self.imports[node]) {
                bases[position] = (bases[position] + step) % 4;
            }
        }
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(1 + isolate as u64);
        for _ in 0..3 {
            let start = random.random_range(0..bases.len() - 5);
            bases.drain(start..start + random.random_range(1..5));
        }
        let (mut contigs, mut rest) = (Vec::new(), &bases[..]);
        while !rest.is_empty() {
            let length = rest.len().min(random.random_range(CONTIG.0 / 10..2 * CONTIG.0));
            let mut contig = rest[..length].to_vec();
            if random.random() {
                contig = contig.iter().rev().map(|base| 3 - base).collect();
            }
            contigs.push(contig);
            rest = rest.get(length + CONTIG.1..).unwrap_or_default();
        }
        contigs.shuffle(&mut random);
        let mut draft = Assembly::default();
        for (number, contig) in (1..).zip(&contigs) {
            draft.push(&format!("contig{number}"), contig, Shape::Line);
        }
        draft
    }
}

/// Random genes with short stretches between them.
fn chromosome(length: usize, random: &mut impl Rng) -> Vec<u8> {
    const START: [u8; 3] = [0, 3, 2];
    const STOPS: [[u8; 3]; 3] = [[3, 0, 0], [3, 0, 2], [3, 2, 0]];
    let codons = (0..64).map(|codon| [codon >> 4, codon >> 2 & 3, codon & 3]);
    // Genes are found by their bias among codons, so each is listed a few times.
    let sense = codons.filter(|codon| !STOPS.contains(codon));
    let usage = Vec::from_iter(sense.flat_map(|codon| vec![codon; random.random_range(1..8)]));
    let mut bases = Vec::with_capacity(length + 2000);
    while bases.len() < length {
        bases.extend((0..random.random_range(30..150)).map(|_| random.random_range(0..4u8)));
        bases.extend(START);
        let residues = random.random_range(100..500);
        bases.extend((0..residues).flat_map(|_| usage[random.random_range(0..usage.len())]));
        bases.extend(STOPS[0]);
    }
    bases.truncate(length);
    bases
}
