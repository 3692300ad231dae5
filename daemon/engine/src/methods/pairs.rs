//! Distance matrices that follow the collection: a pair is compared once.

use copep_host::{Call, Done, Plugin};
use copep_model::{Digest, DistanceMatrix};
use copep_store::Record;

use crate::{Error, Job};

/// Genomes that a distance plugin can compare.
pub(super) trait Comparable: Sync {
    /// Fills the NaN entries of the matrix of these genomes.
    fn complete(
        &self,
        plugin: &Plugin,
        genomes: &[usize],
        known: DistanceMatrix,
        call: Call<'_>,
    ) -> copep_host::Result<Done<DistanceMatrix>>;

    /// The hash of all that a pair's distance depends on, but for the pair and the plugin.
    fn basis(&self) -> Digest;
}

/// The distances between all genomes. Those of the last call are reused where they still hold.
///
/// They are rounded to single precision, which halves the record, whether they are reused or not.
pub(super) fn all_pairs(
    job: &Job<'_>,
    plugin: &Plugin,
    genomes: &impl Comparable,
) -> Result<DistanceMatrix, Error> {
    let ids = job.snapshot.ids();
    let rules = |options: &copep_model::Options| {
        (options.distance.clone(), options.plugin_options.clone(), options.k, options.seed)
    };
    let is_usual = rules(&job.options) == rules(&job.snapshot.settings.options_of(job.method()));
    let kind = format!("pairs/{}{}", job.method(), if is_usual { "" } else { "/other" });
    let basis = (genomes.basis(), plugin.fingerprint(&job.options.plugin_options), job.seed());
    let stamp = job.stamp().with(format!("{basis:?}")).finish();
    let record = job.per_collection(&kind, stamp, |earlier| {
        let mut known = vec![f64::NAN; DistanceMatrix::pairs(ids.len())];
        if let Some(earlier) = earlier.filter(|it| it.value(0).is_ok_and(|old| basis == old)) {
            carry_over(
                earlier.array(2),
                &job.snapshot.numbers_among(&earlier.value::<Vec<_>>(1)?),
                &mut known,
            );
        }
        let known = DistanceMatrix::from_lower(ids.len(), known);
        let done = genomes.complete(plugin, &Vec::from_iter(0..ids.len()), known, job.call())?;
        let rounded: Vec<f32> =
            done.value.lower().iter().map(|&distance| distance as f32).collect();
        Ok(Record::default()
            .value(&basis)
            .value(&ids)
            .array(rounded)
            .value(&(done.notes, done.warnings)))
    })?;
    let (notes, warnings) = record.value(3)?;
    let lower = record.array::<f32>(2).iter().map(|&distance| distance.into()).collect();
    Ok(job.hear(Done { value: DistanceMatrix::from_lower(ids.len(), lower), notes, warnings }))
}

fn carry_over(earlier: &[f32], places: &[Option<usize>], lower: &mut [f64]) {
    for (a, place) in places.iter().enumerate() {
        let Some(old_a) = *place else { continue };
        for (entry, place) in lower[DistanceMatrix::pairs(a)..][..a].iter_mut().zip(places) {
            if let Some(old_b) = *place {
                *entry = earlier[DistanceMatrix::position(old_a, old_b)].into();
            }
        }
    }
}
