//! The heap that each method will need, from the sizes of the genomes alone. The benchmark `memory`
//! sets these figures beside the true peaks.

use copep_model::DistanceMatrix;
use copep_model::options::Method;

use crate::methods::{core, genes, peptides, vectors};
use crate::{Genome, Job};

/// The heap of a process that has read its genomes.
const BASE_BYTES: f64 = 25e6;

/// What the snapshot and the catalogue hold for each genome.
const GENOME_BYTES: f64 = 2e3;

/// What the routes and the copies of a tree in regions take for each.
const IN_REGIONS: u64 = 1500;

/// What one thread takes to find genes, for each residue.
const FINDER_BYTES: f64 = 30.0;

/// What the allocator holds beyond the arrays that the methods reckon with.
const SLACK: f64 = 1.1;

/// The size of a collection.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub genomes: f64,
    pub proteins: f64,
    pub residues: f64,
    /// The [`tree_bytes`] of all genomes.
    pub tree: f64,
}

/// The bytes of a distance matrix and of a builder's work on it: 8 a pair, 6 for the rows of joined
/// clusters, and the tables of `bme`, one a thread.
pub(crate) fn tree_bytes(taxa: usize) -> u64 {
    let tables = if taxa > 1000 { rayon::current_num_threads().min(taxa / 300) } else { 1 };
    (14 * DistanceMatrix::pairs(taxa) + tables * 32 * taxa.min(1000).pow(2)) as u64
}

/// The heap for a tree of so many taxa, with the `matrices` of their genes if there are any.
pub fn estimate_for_files(taxa: usize, matrices: usize) -> u64 {
    let table = 8.0 * DistanceMatrix::pairs(taxa) as f64 * matrices as f64;
    (BASE_BYTES + SLACK * (tree_bytes(taxa) as f64 + table)) as u64
}

impl Job<'_> {
    /// The peak in bytes, if the method works on one thing at a time.
    pub(crate) fn estimated_heap(&self) -> u64 {
        let (genomes, most) = (self.genomes().len(), self.region_size());
        let regions =
            || rayon::current_num_threads() as u64 * tree_bytes(most) + IN_REGIONS * genomes as u64;
        let is_in_regions = self.method() == Method::Core && genomes > most;
        self.estimated_heap_with(if is_in_regions { regions() } else { tree_bytes(genomes) })
    }

    /// The same where building the tree takes so many bytes.
    pub(crate) fn estimated_heap_with(&self, tree: u64) -> u64 {
        let sum = |of: fn(&Genome) -> u64| self.genomes().iter().map(of).sum::<u64>() as f64;
        let sizes = Sizes {
            genomes: self.genomes().len().max(1) as f64,
            proteins: sum(|genome| genome.protein_count),
            residues: sum(|genome| genome.residue_count),
            tree: tree as f64,
        };
        let own = match self.method() {
            Method::Core => core::heap(&self.options, sizes),
            Method::Peptides => peptides::heap(sizes),
            Method::Qr | Method::Svd => vectors::heap(&self.options, sizes),
            Method::Genes | Method::Mrp | Method::Flattening => genes::heap(&self.options, sizes),
        };
        let bare = self.genomes().iter().filter(|genome| genome.awaits_genes());
        let largest = bare.map(|genome| genome.residue_count).max().unwrap_or(0) as f64;
        let finding =
            FINDER_BYTES * largest * sizes.genomes.min(rayon::current_num_threads() as f64);
        (BASE_BYTES + GENOME_BYTES * sizes.genomes + SLACK * own.max(finding)) as u64
    }
}
