//! The families of a panel.

use std::ops::Range;

use copep_model::{Alignment, Cancelled, Progress, Proteins};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::discover::candidates;
use crate::index::{PeptideIndex, seed_length};
use crate::multiple::{align_family, align_with_fragments};
use crate::panel::{LARGE_GENOME, median};
use crate::profile::Profile;
use crate::variability;

/// Families are aligned this many at a time, until there are enough.
const BATCH: usize = 16;

/// Families are taken until their columns' variability sums to this: about 60,000 columns across
/// bacterial phyla, and every family for close strains.
const ENOUGH_VARIABILITY: f64 = 25_000.0;

/// For large genomes the index keeps one in this many of the peptides that are not conserved, and so
/// fits the cache.
const THINNING: u64 = 8;

/// A family with fewer columns cannot be told from chance.
const LEAST_COLUMNS: usize = 20;

/// The gene families that a panel shares: the columns of every [`Row`](crate::Row).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Families {
    pub(crate) profiles: Vec<Profile>,
    /// Where each family's columns start, and where the last one's end.
    starts: Vec<usize>,
    pub(crate) index: PeptideIndex,
}

impl Families {
    /// Finds the families of a panel.
    pub fn find(panel: &[Proteins<'_>], progress: &dyn Progress) -> Result<Self, Cancelled> {
        progress.begin("finding families", 0);
        let size = median(panel.iter().map(|genome| genome.residues.len()));
        let k = seed_length(size);
        let mut chosen: Vec<(Alignment, Profile)> = Vec::new();
        let mut gathered = 0.0;
        let candidates = candidates(panel, k, if size < LARGE_GENOME { 6 } else { 3 });
        for batch in candidates.families.chunks(BATCH) {
            progress.advance(0)?;
            let aligned = batch.par_iter().filter_map(|members| {
                let proteins =
                    members.iter().map(|member| panel[member.genome].get(member.protein));
                let align = if candidates.is_partial { align_with_fragments } else { align_family };
                let alignment = align(&proteins.collect::<Vec<_>>());
                let profile = Profile::new(&alignment);
                let variability: f64 = variability(&Vec::from_iter(alignment.rows())).iter().sum();
                (alignment.columns() >= LEAST_COLUMNS).then_some((alignment, profile, variability))
            });
            for (alignment, profile, added) in aligned.collect::<Vec<_>>() {
                gathered += added;
                chosen.push((alignment, profile));
            }
            if gathered >= ENOUGH_VARIABILITY {
                break;
            }
        }
        let (alignments, profiles): (Vec<_>, Vec<_>) = chosen.into_iter().unzip();
        let mut starts = vec![0];
        for profile in &profiles {
            starts.push(starts[starts.len() - 1] + profile.columns());
        }
        let targets =
            Vec::from_iter(alignments.iter().map(|it| (it.columns(), it.rows().collect())));
        let thinning = if size < LARGE_GENOME { 1 } else { THINNING };
        Ok(Self { index: PeptideIndex::new(k, thinning, &targets), profiles, starts })
    }

    /// The number of families.
    pub fn len(&self) -> usize {
        self.profiles.len()
    }

    /// Whether the panel shares no family.
    pub fn is_empty(&self) -> bool {
        self.profiles.is_empty()
    }

    /// The number of columns of all families together.
    pub fn columns(&self) -> usize {
        self.starts[self.len()]
    }

    /// The column at which each family ends.
    pub fn ends(&self) -> &[usize] {
        &self.starts[1..]
    }

    /// The columns of one family within a row.
    pub(crate) fn range(&self, family: usize) -> Range<usize> {
        self.starts[family]..self.starts[family + 1]
    }
}
