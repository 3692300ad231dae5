//! Cutting the branches that errors make, and marking the bases that have a rival.

use copep_model::{Cancelled, Progress};

use crate::chains::Side;
use crate::unitig::{DOUBT, Unitig};
use crate::words::K;

/// A branch with more words than this is no error.
const LONGEST_ERROR: usize = 4 * K;
/// Two ways between the same forks are alleles if their lengths differ by no more than this.
const LONGEST_INDEL: usize = 20;
/// A base is in doubt if its rival has this share of the reads.
const RIVAL: f64 = 0.2;
/// A rival with this share, and this depth, is no error either.
const SECOND_STRAIN: (f64, f64) = (0.15, 3.5);
const MOST_ROUNDS: usize = 40;

/// The unitigs of a genome on their way to being contigs.
pub struct Graph {
    pub unitigs: Vec<Unitig>,
    /// The places outside repeats where the reads have two alleles.
    pub mixed_sites: usize,
    /// How often a word that the genome has once is seen.
    depth: f64,
}

/// Each end's side and unitig, in order.
struct Ends(Vec<(Side, usize)>);

impl Ends {
    fn at(&self, side: Side) -> impl Iterator<Item = usize> {
        let from = &self.0[self.0.partition_point(|end| end.0 < side)..];
        from.iter().take_while(move |end| end.0 == side).map(|end| end.1)
    }

    fn is_dead(&self, side: Side) -> bool {
        self.at(side ^ 1).next().is_none()
    }
}

impl Graph {
    /// Cleans until nothing changes.
    pub fn cleaned(
        unitigs: Vec<Unitig>,
        depth: f64,
        progress: &dyn Progress,
    ) -> Result<Self, Cancelled> {
        let mut graph = Self { unitigs, mixed_sites: 0, depth };
        // The plainest errors go first, so that what they hid is judged whole.
        for (round, share) in [0.1, 0.2].into_iter().chain([0.5; MOST_ROUNDS]).enumerate() {
            progress.advance(0)?;
            let sides = Vec::from_iter(graph.unitigs.iter().map(Unitig::sides));
            let mut ends = Ends(
                sides.iter().zip(0..).flat_map(|(it, at)| it.map(|side| (side, at))).collect(),
            );
            ends.0.sort_unstable();
            let mut is_cut =
                Vec::from_iter((0..sides.len()).map(|it| graph.is_error(it, &sides, &ends, share)));
            if round > 0 {
                graph.pop_bubbles(&sides, &ends, &mut is_cut);
            }
            if is_cut.contains(&true) {
                let kept = graph.unitigs.drain(..).zip(is_cut).filter(|(_, is_cut)| !is_cut);
                graph.unitigs = Unitig::join(kept.map(|(unitig, _)| unitig).collect());
            } else if round > 1 {
                break;
            }
        }
        Ok(graph)
    }

    /// Whether a unitig is a short branch with under this share of its rival's depth, or a dead end
    /// that has no clear lead over its rival.
    fn is_error(&self, unitig: usize, sides: &[[Side; 2]], ends: &Ends, share: f64) -> bool {
        let own = &self.unitigs[unitig];
        let is_tip = |it: usize| {
            self.unitigs[it].words() <= 2 * K && sides[it].iter().any(|&side| ends.is_dead(side))
        };
        let loses_to = |rival: usize| {
            let theirs = self.unitigs[rival].depth();
            // The flank of a repeat is weaker than the repeat, but as deep as the genome.
            let is_weak = own.depth() < (share * theirs).min(0.5 * self.depth);
            is_weak
                || is_tip(unitig)
                    && own.depth() < theirs * if is_tip(rival) { 6.0 } else { 2.0 } * share
        };
        let mut rivals =
            sides[unitig].iter().flat_map(|&side| ends.at(side)).filter(|&it| it != unitig);
        own.words() <= LONGEST_ERROR && rivals.any(loses_to)
    }

    /// Of the ways between the same two forks, keeps the deepest.
    fn pop_bubbles(&mut self, sides: &[[Side; 2]], ends: &Ends, is_cut: &mut [bool]) {
        let forks = |&it: &usize| [sides[it][0].min(sides[it][1]), sides[it][0].max(sides[it][1])];
        let mut ways = Vec::from_iter(
            (0..sides.len()).filter(|&it| self.unitigs[it].words() <= 4 * LONGEST_ERROR),
        );
        ways.sort_by(|a, b| {
            forks(a)
                .cmp(&forks(b))
                .then(self.unitigs[*b].depth().total_cmp(&self.unitigs[*a].depth()))
        });
        for bubble in ways.chunk_by(|a, b| forks(a) == forks(b)) {
            let (major, minors) = (bubble[0], &bubble[1..]);
            for &minor in minors {
                let mut rival = self.unitigs[minor].clone();
                if sides[minor] != sides[major] {
                    rival.turn();
                }
                let is_unique =
                    sides[major].iter().all(|&side| self.leads_to_single_copy(side, ends));
                let kept = &mut self.unitigs[major];
                if kept.words().abs_diff(rival.words()) > LONGEST_INDEL {
                    continue;
                }
                is_cut[minor] = true;
                let both = kept.depth() + rival.depth();
                if kept.words() == rival.words() {
                    let is_strain = rival.depth() >= SECOND_STRAIN.1.max(SECOND_STRAIN.0 * both);
                    self.mixed_sites +=
                        usize::from(is_strain && is_unique && both < 1.5 * self.depth);
                    let pairs =
                        kept.bases.iter_mut().zip(&rival.bases).filter(|(a, b)| **a & 3 != **b & 3);
                    pairs
                        .filter(|_| rival.depth() >= RIVAL * both)
                        .for_each(|(base, _)| *base |= DOUBT);
                }
                kept.sightings = (both * kept.words() as f64) as u64;
            }
        }
    }

    fn leads_to_single_copy(&self, side: Side, ends: &Ends) -> bool {
        let flanks = Vec::from_iter(ends.at(side ^ 1).map(|it| &self.unitigs[it]));
        matches!(flanks[..], [flank] if flank.words() >= 2 * K && flank.depth() < 1.4 * self.depth)
    }
}
