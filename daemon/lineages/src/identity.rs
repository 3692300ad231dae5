//! Average nucleotide identity (ANI) and average amino acid identity (AAI).

use copep_families::align_family;
use copep_model::residue::UNKNOWN;
use copep_model::{Alignment, Proteins};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::align::Reference;
use crate::sequences::Sequences;

/// The residues of a peptide that proposes a pair of proteins.
const PEPTIDE: usize = 5;
/// The bits of a peptide's slot in the index.
const SLOT_BITS: u32 = 22;
/// The most proteins that a peptide is followed to; commoner ones say little.
const MOST_HOLDERS: usize = 16;
/// Chance often gives two proteins fewer peptides in common than this.
const FEWEST_PEPTIDES: u32 = 3;
/// A pair of proteins counts from this identity, over this share of the shorter.
const HOMOLOGY: (f64, f64) = (0.3, 0.7);

/// How alike two genomes are where they align.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Identity {
    /// The share of equal letters.
    pub identity: f64,
    /// The share of the smaller genome's bases, or proteins, that align.
    pub aligned: f64,
}

/// The ANI of a genome with a reference, where the smaller of them has so many bases. Under 80%,
/// or where under 15% aligns, only the most conserved stretches are found, so there is none.
pub fn ani(reference: &Reference, genome: &Sequences<'_>, bases: usize) -> Option<Identity> {
    let differences = reference.align(genome);
    let covered = f64::from(differences.covered.size());
    let identity = 1.0 - differences.changes.len() as f64 / covered;
    let aligned = (covered / bases as f64).min(1.0);
    (identity >= 0.8 && aligned >= 0.15).then_some(Identity { identity, aligned })
}

/// A genome's proteins, indexed by their peptides.
pub struct Peptides<'a> {
    proteins: Proteins<'a>,
    /// Where the holders of each slot start.
    starts: Vec<u32>,
    holders: Vec<u32>,
}

fn slots(protein: &[u8]) -> impl Iterator<Item = usize> {
    let known = protein.array_windows::<PEPTIDE>().filter(|it| !it.contains(&UNKNOWN));
    known.map(|peptide| peptide.iter().fold(0, |slot, &residue| 20 * slot + usize::from(residue)))
}

impl<'a> Peptides<'a> {
    /// Indexes a genome.
    pub fn new(proteins: Proteins<'a>) -> Self {
        let held = (0..)
            .zip(proteins.iter())
            .flat_map(|(number, it)| slots(it).map(move |slot| (slot, number)));
        let mut held: Vec<(usize, u32)> = held.collect();
        held.sort_unstable();
        held.dedup();
        let mut starts = vec![0; (1 << SLOT_BITS) + 1];
        held.iter().for_each(|&(slot, _)| starts[slot + 1] += 1);
        (1..starts.len()).for_each(|slot| starts[slot] += starts[slot - 1]);
        Self { proteins, starts, holders: held.into_iter().map(|(_, holder)| holder).collect() }
    }

    /// The mean identity of the reciprocal best proteins of this genome and another, if they have any.
    pub fn aai(&self, other: Proteins<'_>) -> Option<Identity> {
        let pairs = self.reciprocal_best(other).into_par_iter();
        let identities: Vec<f64> =
            pairs.filter_map(|(a, b)| identity(self.proteins.get(a), other.get(b))).collect();
        let (count, fewer) = (identities.len() as f64, self.proteins.len().min(other.len()) as f64);
        (count > 0.0).then(|| Identity {
            identity: identities.iter().sum::<f64>() / count,
            aligned: count / fewer,
        })
    }

    /// The proteins of which each shares more peptides with the other than with any else.
    fn reciprocal_best(&self, other: Proteins<'_>) -> Vec<(usize, usize)> {
        let (mut votes, mut voted) = (vec![0u32; self.proteins.len()], Vec::new());
        let (mut best_of_ours, mut best_of_theirs) = (vec![(0, 0); votes.len()], Vec::new());
        for (theirs, protein) in other.iter().enumerate() {
            for slot in slots(protein) {
                let holders =
                    &self.holders[self.starts[slot] as usize..self.starts[slot + 1] as usize];
                for &ours in holders.iter().filter(|_| holders.len() <= MOST_HOLDERS) {
                    voted.extend((votes[ours as usize] == 0).then_some(ours as usize));
                    votes[ours as usize] += 1;
                }
            }
            let mut best = (0, 0);
            for ours in voted.drain(..) {
                let votes = std::mem::take(&mut votes[ours]);
                best = best.max((votes, ours));
                best_of_ours[ours] = best_of_ours[ours].max((votes, theirs));
            }
            best_of_theirs.push(best);
        }
        let mutual = |(theirs, (votes, ours)): (usize, (u32, usize))| {
            (votes >= FEWEST_PEPTIDES && best_of_ours[ours].1 == theirs).then_some((ours, theirs))
        };
        best_of_theirs.into_iter().enumerate().filter_map(mutual).collect()
    }
}

/// The share of equal residues in two proteins, if they are homologues.
fn identity(a: &[u8], b: &[u8]) -> Option<f64> {
    let compare = |a: &[u8], b: &[u8]| {
        let is_known = |residue: u8| residue != UNKNOWN && residue != Alignment::MISSING;
        let both = a.iter().zip(b).filter(|(a, b)| is_known(**a) && is_known(**b));
        let columns = both.clone().count() as f64;
        (both.filter(|(a, b)| a == b).count() as f64 / columns, columns)
    };
    // Most proteins of close relatives differ without a gap.
    let (identity, columns) = match compare(a, b) {
        gapless @ (0.9.., _) if a.len() == b.len() => gapless,
        _ => {
            let aligned = align_family(&[a, b]);
            compare(aligned.row(0), aligned.row(1))
        }
    };
    (identity >= HOMOLOGY.0 && columns >= HOMOLOGY.1 * a.len().min(b.len()) as f64)
        .then_some(identity)
}
