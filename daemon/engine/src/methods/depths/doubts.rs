//! Genomes whose DNA seems to be of more than one organism.

use copep_lineages::private_share;
use rayon::prelude::*;

use super::groups::{Level, Sketches};
use crate::{Error, Job};

/// Plasmids and phages seldom make up this share of a genome.
const TOO_FOREIGN: f64 = 0.07;

/// Notes the genomes with much DNA in odd contigs, or that the rest of their lineage lacks. Gives
/// the larger of those two shares for each genome that has DNA.
pub(super) fn of_dna(job: &Job<'_>, lineages: &Level) -> Result<Vec<(usize, f64)>, Error> {
    let dna = Sketches::of_dna(job)?;
    let (mut shares, sketches) = (dna.odd_shares()?, dna.views());
    for lineage in &lineages.groups {
        let donors =
            Vec::from_iter(lineage.donors.iter().map(|&it| dna.place(lineage.members[it])));
        let private = lineage.members.par_iter().map(|&member| {
            let own = dna.place(member);
            let others = donors.iter().filter(|&&donor| donor != own).map(|&it| &sketches[it]);
            (own, private_share(&sketches[own], &Vec::from_iter(others)))
        });
        for (place, private) in private.collect::<Vec<_>>() {
            shares[place] = shares[place].max(private);
        }
    }
    let shares = Vec::from_iter(dna.genomes.iter().copied().zip(shares));
    let foreign = shares.iter().filter(|(_, share)| *share >= TOO_FOREIGN);
    foreign.for_each(|&(genome, share)| job.doubt(genome, crate::Doubt::Contaminated, share));
    Ok(shares)
}

/// The same, for a caller that has no groups.
pub(crate) fn foreign_shares(job: &Job<'_>) -> Result<Vec<(usize, f64)>, Error> {
    of_dna(job, &Level::of_lineages(job)?)
}
