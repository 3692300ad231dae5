//! Giving space back, and finding and mending damage.

use copep_model::Progress;
use rayon::prelude::*;

use crate::key::{Derived, is_ours};
use crate::{Engine, Error, lock, published};

/// The state of a store.
#[derive(Debug)]
#[non_exhaustive]
pub struct Inspection {
    /// The number of records tested.
    pub records: usize,
    /// Their size.
    pub bytes: u64,
    /// What is damaged.
    pub damage: Vec<String>,
}

impl Engine {
    /// Gives back the space of genomes that have left and of records that have been replaced.
    pub fn tidy(&self) -> Result<(), Error> {
        let mut follower = lock(&self.follower);
        let (present, expired) = (follower.genomes(), published::expired(&self.store));
        let outdated = self.store.records().into_iter();
        let outdated = outdated.filter(|(slot, it)| Derived::fills(slot) && !is_ours(it.stamp()));
        let outdated: std::collections::HashSet<_> = outdated.map(|(slot, _)| slot).collect();
        let changed = self.store.tidy(|slot| match slot.genome {
            _ if outdated.contains(slot) => false,
            Some(genome) => present.contains(&genome),
            None => !expired.contains(slot),
        })?;
        if changed {
            // The snapshot's mappings keep removed packs on disk until it is replaced.
            follower.forget_snapshot();
        }
        Ok(())
    }

    /// Tests every checksum. With `discard`, damaged records are thrown away: the next update
    /// reads their files again, and each analysis remakes what it lacks.
    pub fn inspect(&self, discard: bool, progress: &dyn Progress) -> Result<Inspection, Error> {
        let mut follower = lock(&self.follower);
        self.store.verify_catalogue()?;
        let records = self.store.records();
        progress.begin("testing checksums", records.len() as u64);
        let tested = records.par_iter().map(|(slot, stored)| {
            progress.advance(1)?;
            Ok(stored.verify().err().map(|error| (slot, error)))
        });
        let damaged: Vec<_> = tested.filter_map(Result::transpose).collect::<Result<_, Error>>()?;

        let snapshot = self.snapshot();
        let mut batch = self.store.batch();
        let mut damage = Vec::new();
        for (slot, error) in damaged {
            let genome = snapshot.genomes.iter().find(|genome| Some(genome.id) == slot.genome);
            let owner = genome.map(|genome| format!(" of {}", genome.name)).unwrap_or_default();
            let cause = match error {
                copep_store::Error::Damaged { path, cause } => {
                    format!("{}: {cause}", path.display())
                }
                other => other.to_string(),
            };
            damage.push(format!("{}{owner}, in {cause}", slot.kind));
            batch.empty(slot.clone());
        }
        if discard {
            batch.commit()?;
            follower.forget_snapshot();
        }
        let bytes = records.iter().map(|(_, stored)| stored.size()).sum();
        Ok(Inspection { records: records.len(), bytes, damage })
    }
}
