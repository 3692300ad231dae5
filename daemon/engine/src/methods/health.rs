//! How whole and how clean each genome is.

use super::core::Core;
use super::depths::foreign_shares;
use crate::{Doubt, Error, Job, lock};

/// The figures of one genome, from 0 to 1.
#[derive(Clone, Copy, Default)]
pub struct Health {
    /// The share of the collection's widespread families that it has.
    pub completeness: Option<f64>,
    /// The share of its single-copy families that it has twice, or of its DNA that seems foreign.
    pub contamination: Option<f64>,
    /// Whether that is more than paralogues, plasmids and phages explain.
    pub is_contaminated: bool,
}

/// Judges every genome, by its DNA and by the families of the `core` if there is one.
pub fn health(job: &Job<'_>, core: Option<&Core>) -> Result<Vec<Health>, Error> {
    let mut all = vec![Health::default(); job.genomes().len()];
    if let Some(core) = core.filter(|core| core.families() > 0) {
        for (health, purity) in all.iter_mut().zip(core.raise_doubts(job)) {
            (health.completeness, health.contamination) =
                (Some(purity.completeness), Some(purity.contamination));
        }
    }
    for (genome, share) in foreign_shares(job)? {
        all[genome].contamination = Some(share.max(all[genome].contamination.unwrap_or(0.0)));
    }
    for &(doubt, genome) in lock(&job.remarks).doubts.keys() {
        all[genome].is_contaminated |= doubt == Doubt::Contaminated;
    }
    Ok(all)
}
