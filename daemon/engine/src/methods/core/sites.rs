//! The columns that distances are measured on: residues, or the bases behind them.

use copep_families::variability;
use copep_host::{Call, Done, Plugin};
use copep_model::{Alphabet, Digest, DistanceMatrix, Hasher};

use super::rows::Core;
use crate::methods::pairs::Comparable;

/// Under this mean variability of residues, silent changes are far from saturated, and they
/// outnumber the others several times.
const CLOSE_RELATIVES: f64 = 0.05;

/// A row of states for each genome, and what the panel says of their columns.
pub(super) struct Sites<'a> {
    pub alphabet: Alphabet,
    pub rows: Vec<&'a [u8]>,
    pub variability: Vec<f64>,
    /// The column at which each family ends; empty where families are not kept whole.
    pub ends: Vec<usize>,
    pub basis: Digest,
}

impl<'a> Sites<'a> {
    /// Takes bases if that is allowed, the genomes are close, and the DNA of all is known.
    pub fn new(core: &'a Core, allow_bases: bool) -> Self {
        let residues =
            Self::with(core, Alphabet::Protein, (0..core.quality().len()).map(|it| core.row(it)));
        let mean = residues.variability.iter().sum::<f64>() / core.columns().max(1) as f64;
        let bases = (0..core.quality().len()).map(|genome| core.bases(genome));
        let known = bases.clone().all(|row| !row.is_empty());
        if allow_bases && known && mean < CLOSE_RELATIVES {
            Self::with(core, Alphabet::Dna, bases)
        } else {
            residues
        }
    }

    fn with(core: &Core, alphabet: Alphabet, rows: impl Iterator<Item = &'a [u8]>) -> Self {
        let rows: Vec<&[u8]> = rows.collect();
        let width = if alphabet == Alphabet::Dna { 3 } else { 1 };
        let panel: Vec<&[u8]> = core.panel.iter().map(|&genome| rows[genome]).collect();
        // Genomes with the same proteins may differ in their codons, so the stamp is not enough.
        let mut basis = Hasher::default();
        basis.with(core.stamp.0);
        if alphabet == Alphabet::Dna {
            panel.iter().for_each(|row| _ = basis.with(row));
        }
        let ends = core.ends.iter().map(|end| end * width).collect();
        Self { alphabet, variability: variability(&panel), rows, ends, basis: basis.finish() }
    }
}

impl Comparable for Sites<'_> {
    fn complete(
        &self,
        plugin: &Plugin,
        genomes: &[usize],
        known: DistanceMatrix,
        call: Call<'_>,
    ) -> copep_host::Result<Done<DistanceMatrix>> {
        let rows = Vec::from_iter(genomes.iter().map(|&genome| self.rows[genome]));
        let mut input = copep_host::rows(self.alphabet, &rows);
        (input.variability, input.block_ends) = (Some(&self.variability[..]), &self.ends);
        plugin.complete(input, known, call)
    }

    fn basis(&self) -> Digest {
        self.basis
    }
}
