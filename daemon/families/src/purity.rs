//! Completeness and contamination, judged by the families that the collection has in one copy.

use crate::Row;
use crate::panel::median;

/// A family is expected of every genome if it is this share as common as the commonest.
const WIDESPREAD: f64 = 0.8;
/// It is in one copy if at most this share of the cleaner genomes have two.
const RARELY_DOUBLE: f64 = 0.05;
/// A genome is contaminated from so many second copies, which are this share of its families.
const CONTAMINATED: (usize, f64) = (4, 0.04);

/// A genome's members of the families, and the families of which it has two.
pub type Holdings<'a> = (&'a [u32], &'a [u32]);

/// How whole and how clean a genome is.
#[derive(Clone, Copy, Debug)]
pub struct Purity {
    /// The share of the widespread families that it has.
    pub completeness: f64,
    /// The share of its single-copy families that it has twice.
    pub contamination: f64,
    /// Whether that is more than paralogues explain.
    pub is_contaminated: bool,
}

/// Judges each genome by what the others have.
pub fn purity(genomes: &[Holdings<'_>]) -> Vec<Purity> {
    let families = genomes.first().map_or(0, |(members, _)| members.len());
    // Contaminated genomes must not pass their second copies off as usual.
    let most_doubles = median(genomes.iter().map(|(_, doubles)| doubles.len())) + 2;
    let (mut holders, mut doubled, mut cleaner) = (vec![0.0; families], vec![0.0; families], 0.0);
    for (members, doubles) in genomes {
        holders
            .iter_mut()
            .zip(*members)
            .for_each(|(sum, &it)| *sum += f64::from(it != Row::ABSENT));
        if doubles.len() <= most_doubles {
            doubles.iter().for_each(|&family| doubled[family as usize] += 1.0);
            cleaner += 1.0;
        }
    }
    let commonest = holders.iter().copied().fold(0.0, f64::max);
    let expected =
        Vec::from_iter((0..families).filter(|&it| holders[it] >= WIDESPREAD * commonest));
    let is_single = |family: usize| doubled[family] <= RARELY_DOUBLE * cleaner;
    let judge = |(members, doubles): &Holdings<'_>| {
        let has = |&family: &usize| members[family] != Row::ABSENT;
        let singles = (0..families).filter(has).filter(|&family| is_single(family)).count();
        let doubles = doubles.iter().filter(|&&family| is_single(family as usize)).count();
        let contamination = doubles as f64 / singles.max(doubles).max(1) as f64;
        Purity {
            completeness: expected.iter().copied().filter(has).count() as f64
                / expected.len().max(1) as f64,
            contamination,
            is_contaminated: doubles >= CONTAMINATED.0 && contamination >= CONTAMINATED.1,
        }
    };
    genomes.iter().map(judge).collect()
}
