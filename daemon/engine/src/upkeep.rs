//! Giving space back, and finding and mending damage.

use std::collections::HashSet;

use copep_model::{GenomeId, Progress};
use copep_store::{Slot, Stored};
use rayon::prelude::*;

use crate::folder::Follower;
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
    /// Gives back the space of genomes that have left, and of records that have been replaced or
    /// that other code made.
    pub fn tidy(&self) -> Result<(), Error> {
        let mut follower = lock(&self.follower);
        let present = follower.genomes();
        let mut outcome = self.keep_only(&present, &mut follower);
        if outcome.as_ref().is_err_and(Error::is_full) {
            self.store.spend_reserve();
            outcome = self.keep_only(&present, &mut follower);
        }
        self.store.keep_reserve();
        outcome
    }

    pub(crate) fn keep_only(
        &self,
        genomes: &HashSet<GenomeId>,
        follower: &mut Follower,
    ) -> Result<(), Error> {
        let expired = published::expired(&self.store);
        let keep = |slot: &Slot, stored: &Stored| match slot.genome {
            _ if Derived::fills(slot) && !is_ours(stored.stamp()) => false,
            Some(genome) => genomes.contains(&genome),
            None => !expired.contains(slot),
        };
        let changed = self.store.sift(keep, Derived::fills);
        if !matches!(changed, Ok(false)) {
            // The snapshot's mappings keep removed packs on disk until it is replaced.
            follower.forget_snapshot();
        }
        Ok(changed.map(drop)?)
    }

    /// Tests every checksum on disk. With `discard`, damaged records are thrown away: the next update
    /// reads their files again, and each analysis remakes what it lacks.
    pub fn inspect(&self, discard: bool, progress: &dyn Progress) -> Result<Inspection, Error> {
        let mut follower = lock(&self.follower);
        self.store.verify_catalogue()?;
        let records = self.store.records_on_disk()?;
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
            // A record that merely cannot be read may be sound, and must not be discarded.
            let copep_store::Error::Damaged { path, cause } = error else {
                return Err(error.into());
            };
            damage.push(format!("{}{owner}, in {}: {cause}", slot.kind, path.display()));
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
