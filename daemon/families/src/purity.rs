//! Completeness and contamination, judged by the families that the collection has in one copy.

use copep_model::{Proteins, residue};
use rustc_hash::FxHashMap;

use crate::Row;
use crate::panel::median;

/// A family is expected of every genome if it is this share as common as the commonest.
const WIDESPREAD: f64 = 0.8;
/// It is in one copy if at most this share of the other genomes have two.
const RARELY_DOUBLE: f64 = 0.03;
/// In a large collection a genome is contaminated from so many second copies, if they are this
/// share of its families.
const DOUBLES: (usize, f64) = (4, 0.02);
/// A second copy counts so many times if it can be traced to a stranger in the collection.
const TRACED: usize = 4;
/// So it is from this share of GC-rich proteins beyond the usual one, or from a part of each.
const GC_RICH: f64 = 0.02;

/// What is known of one genome.
#[derive(Clone, Copy)]
pub struct Holdings<'a> {
    /// Its member of each family.
    pub members: &'a [u32],
    /// The families of which it has two.
    pub doubles: &'a [u32],
    /// A hash of each member, and then of each second copy.
    pub prints: &'a [u32],
    /// Its [`gc_rich_share`].
    pub gc_rich: f64,
}

/// How whole and how clean a genome is.
#[derive(Clone, Copy, Debug)]
pub struct Purity {
    /// The share of the widespread families that it has.
    pub completeness: f64,
    /// The share of its single-copy families that it has twice, or of its proteins that look foreign.
    pub contamination: f64,
    /// Whether that is more than paralogues explain.
    pub is_contaminated: bool,
}

/// The share of a prokaryote's proteins that have far more residues of GC-rich codons than its others.
///
/// A little DNA from a large genome brings few second copies, and large genomes are mostly GC-rich.
/// The other tail tells nothing, since a genome's own phages and islands lie there.
pub fn gc_rich_share(proteins: Proteins<'_>) -> f64 {
    let mut leanings = [0i32; 256];
    for (letters, leaning) in [(&b"GARP"[..], 1), (b"FYMINK", -1)] {
        letters.iter().for_each(|&letter| leanings[usize::from(residue::encode(letter))] = leaning);
    }
    let leaning = |protein: &[u8]| {
        f64::from(protein.iter().map(|&it| leanings[usize::from(it)]).sum::<i32>())
            / protein.len() as f64
    };
    if !(400..15_000).contains(&proteins.len()) {
        return 0.0;
    }
    let mut all = Vec::from_iter(proteins.iter().filter(|it| it.len() >= 150).map(leaning));
    all.sort_by(f64::total_cmp);
    let [low, middle, high] =
        [1, 2, 3].map(|it| all.get(it * all.len() / 4).copied().unwrap_or(0.0));
    // Two and a half standard deviations, were the quartiles those of a normal distribution.
    let bar = middle + 1.85 * (high - low);
    all.iter().filter(|&&it| it > bar).count() as f64 / all.len().max(1) as f64
}

impl Holdings<'_> {
    /// Each family of which it has two, with the hashes of both.
    fn pairs(&self) -> impl Iterator<Item = (usize, [u32; 2])> {
        let seconds = self.doubles.iter().zip(&self.prints[self.members.len()..]);
        seconds.map(|(&it, &second)| (it as usize, [self.prints[it as usize], second]))
    }

    /// Whether it has another's very protein in hardly a family but its doubled ones.
    fn is_stranger_to(&self, other: &Self) -> bool {
        let is_same = |&family: &usize| {
            self.members[family] != Row::ABSENT && self.prints[family] == other.prints[family]
        };
        let same = (0..self.members.len()).filter(is_same);
        same.filter(|&family| !self.doubles.contains(&(family as u32))).count()
            <= self.doubles.len()
    }
}

/// For each protein that some genome has beside another copy, a genome that has it alone.
fn sole_holders(genomes: &[Holdings<'_>]) -> FxHashMap<(usize, u32), Option<usize>> {
    let pairs = genomes.iter().flat_map(Holdings::pairs);
    let mut holders =
        FxHashMap::from_iter(pairs.flat_map(|(family, both)| both.map(|it| ((family, it), None))));
    for (number, genome) in genomes.iter().enumerate() {
        for (family, &print) in genome.prints[..genome.members.len()].iter().enumerate() {
            let holder = holders.get_mut(&(family, print));
            if let Some(holder) = holder.filter(|_| !genome.doubles.contains(&(family as u32))) {
                holder.get_or_insert(number);
            }
        }
    }
    holders
}

/// Judges each genome by what the others have.
pub fn purity(genomes: &[Holdings<'_>]) -> Vec<Purity> {
    let families = genomes.first().map_or(0, |first| first.members.len());
    let (mut holders, mut doubled) = (vec![0.0; families], vec![0.0; families]);
    for Holdings { members, doubles, .. } in genomes {
        holders
            .iter_mut()
            .zip(*members)
            .for_each(|(sum, &it)| *sum += f64::from(it != Row::ABSENT));
        doubles.iter().for_each(|&family| doubled[family as usize] += 1.0);
    }
    let commonest = holders.iter().copied().fold(0.0, f64::max);
    let expected =
        Vec::from_iter((0..families).filter(|&it| holders[it] >= WIDESPREAD * commonest));
    // Where many genomes are contaminated, every family is doubled in some.
    let most =
        1.0 + (RARELY_DOUBLE * genomes.len() as f64).max(1.5 * median(doubled.iter().copied()));
    let is_single = |&family: &usize| doubled[family] <= most;
    let count =
        |it: &Holdings<'_>| it.doubles.iter().map(|&it| it as usize).filter(is_single).count();
    let mut counts = Vec::from_iter(genomes.iter().map(count));
    counts.sort_unstable();
    // Few genomes leave many of a genome's own paralogues unexplained.
    let least =
        DOUBLES.0 + 30 / genomes.len().max(1) + 4 * counts.get(counts.len() / 4).unwrap_or(&0);
    let usual_gc_rich = median(genomes.iter().map(|it| it.gc_rich));

    let holders = sole_holders(genomes);

    let judge = |genome: &Holdings<'_>| {
        let has = |&family: &usize| genome.members[family] != Row::ABSENT;
        let singles = (0..families).filter(has).filter(is_single).count().max(1) as f64;
        let (doubles, gc_rich) = (count(genome) as f64, (genome.gc_rich - usual_gc_rich).max(0.0));
        let is_traced = |&(family, both): &(usize, [u32; 2])| {
            let mut holders = both.into_iter().filter_map(|print| holders[&(family, print)]);
            is_single(&family) && holders.any(|holder| genome.is_stranger_to(&genomes[holder]))
        };
        let weighted = doubles + ((TRACED - 1) * genome.pairs().filter(is_traced).count()) as f64;
        Purity {
            completeness: expected.iter().copied().filter(has).count() as f64
                / expected.len().max(1) as f64,
            contamination: (doubles / singles).max(gc_rich).min(1.0),
            is_contaminated: weighted / (least as f64).max(DOUBLES.1 * singles) + gc_rich / GC_RICH
                >= 1.0,
        }
    };
    genomes.iter().map(judge).collect()
}
