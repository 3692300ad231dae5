//! A clade: about a species, compared on all that most of its members share.

use copep_model::{Alignment, Alphabet, Tree};
use rand::Rng;
use rayon::prelude::*;

use crate::align::{Differences, Reference};
use crate::search::Builder;
use crate::sites::{Sites, WORD};
use crate::spans::Spans;

/// The share of the members that have a position that is compared.
const MOST: f64 = 0.8;
/// The positions of a window.
const WINDOW: u32 = 50;
/// A window is left out if it has this many times the variable sites of the mean one.
const RESTLESS: f64 = 3.0;

/// The members of a clade, aligned.
pub struct Clade {
    sites: Sites,
    /// The positions that are compared, variable or not, and their number.
    calm: Spans,
    columns: u32,
}

impl Clade {
    /// Keeps the positions that most members have, but for stretches that vary far more than the
    /// rest. Those are paralogues, shifted frames, and genes that pass between strains.
    pub fn new(alphabet: Alphabet, members: &[Differences]) -> Self {
        let trusted: Vec<Spans> = members.par_iter().map(Differences::trusted).collect();
        let fewest = 2.max((MOST * members.len() as f64) as usize);
        let core = Spans::held_by(trusted.iter().flat_map(Spans::iter), fewest);
        let calm = core.without(&restless(members, &core));
        let known = Vec::from_iter(trusted.iter().map(|trusted| trusted.and(&calm)));
        Self { sites: Sites::new(alphabet, members, &known), columns: calm.size(), calm }
    }

    /// How far a genome from outside the clade is from each member, in what varies within it.
    pub fn distances_from(&self, outsider: &Differences) -> Option<Vec<f64>> {
        let counts = self.sites.distances_from(outsider)?;
        Some(counts.iter().map(|count| count / f64::from(self.columns)).collect())
    }

    /// The tree of the share of positions at which each pair differs.
    pub fn tree<E: Send>(&self, builder: &Builder<'_, E>) -> Result<Tree, E> {
        self.weighted(&vec![1; self.sites.positions().len().div_ceil(WORD)], builder)
    }

    /// The sites that vary, and how many of each letter the other positions have.
    pub fn alignment(&self, reference: &Reference) -> (Alignment, Vec<u64>) {
        let alignment = self.sites.alignment();
        let varying = Spans::from_iter(self.sites.positions().iter().map(|&at| at..at + 1));
        let mut counts = vec![0; alignment.alphabet().letters().len()];
        for range in self.calm.without(&varying) {
            for &letter in reference.places(range).flat_map(|(_, letters)| letters) {
                counts.get_mut(usize::from(letter)).into_iter().for_each(|count| *count += 1);
            }
        }
        (alignment, counts)
    }

    /// The same over runs of neighbouring sites, drawn with replacement.
    pub fn replicate<E: Send>(
        &self,
        random: &mut impl Rng,
        builder: &Builder<'_, E>,
    ) -> Result<Tree, E> {
        let words = self.sites.positions().len().div_ceil(WORD);
        let mut draws = vec![0; words];
        (0..words).for_each(|_| draws[random.random_range(0..words)] += 1);
        self.weighted(&draws, builder)
    }

    /// A pair that lacks some sites is taken to differ there as often as at the rest.
    fn weighted<E: Send>(&self, weights: &[u32], builder: &Builder<'_, E>) -> Result<Tree, E> {
        let rows = &self.sites.rows;
        let variable = self.sites.positions().len() as f64 / f64::from(self.columns.max(1));
        let distance = |a: usize, b: usize| {
            let (mut shared, mut differing) = (0, 0);
            for ((known, different), weight) in rows[a].compare(&rows[b]).zip(weights) {
                shared += weight * known.count_ones();
                differing += weight * different.count_ones();
            }
            variable * f64::from(differing) / f64::from(shared.max(1))
        };
        builder.by_distances(&self.sites, distance)
    }
}

/// The windows with far more variable sites than the mean one.
fn restless(members: &[Differences], core: &Spans) -> Spans {
    let end = core.iter().last().map_or(0, |range| range.end);
    let mut is_variable = vec![false; end as usize];
    for &(position, _) in members.iter().flat_map(|member| &member.changes) {
        if let Some(site) = is_variable.get_mut(position as usize) {
            *site = true;
        }
    }
    let count = |range: std::ops::Range<u32>| {
        is_variable[range.start as usize..range.end as usize].iter().filter(|&&it| it).count()
            as f64
    };
    let mean =
        core.iter().map(count).sum::<f64>() / f64::from(core.size().max(1)) * f64::from(WINDOW);
    let windows = (0..end).step_by(WINDOW as usize).map(|start| start..end.min(start + WINDOW));
    windows.filter(|window| count(window.clone()) > RESTLESS * mean.max(1.0)).collect()
}
