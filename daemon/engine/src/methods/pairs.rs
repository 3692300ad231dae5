//! Distance matrices that follow the collection: a pair is compared once.

use copep_host::{Call, Done, Plugin};
use copep_model::{Digest, DistanceMatrix};
use copep_store::Record;
use rayon::prelude::*;

use crate::key::Derived;
use crate::{Error, Job};

// The record's sections.
const BASIS: usize = 0;
const IDS: usize = 1;
const LOWER: usize = 2;
const REMARKS: usize = 3;

/// One task rounds no fewer distances than this.
const TASK: usize = 1 << 16;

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

    /// For each of the genomes `from`, its distance to each of those `to`, of which there is one or more.
    fn between(
        &self,
        job: &Job<'_>,
        plugin: &Plugin,
        from: &[usize],
        to: &[usize],
    ) -> Result<Vec<f64>, Error> {
        // A plugin fills triangles, so the rectangle is asked for in blocks that are mostly wanted.
        let block = |to: &[usize]| {
            let is_wanted = |a: usize, b: usize| a >= to.len() && b < to.len();
            let known = DistanceMatrix::from_fn(to.len() + from.len(), |a, b| {
                if is_wanted(a, b) { f64::NAN } else { 0.0 }
            });
            Ok((
                to.len(),
                self.complete(plugin, &[to, from].concat(), known, job.call().quiet())?.value,
            ))
        };
        let blocks =
            to.par_chunks(from.len().max(127)).map(block).collect::<Result<Vec<_>, Error>>()?;
        let row = |row: usize| {
            blocks
                .iter()
                .map(move |(width, it)| &it.lower()[DistanceMatrix::pairs(width + row)..][..*width])
        };
        Ok(Vec::from_iter((0..from.len()).flat_map(row)).concat())
    }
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
    let rules = job.key(Derived::Pairs, job.method(), |options| {
        let seed = options.seed.unwrap_or(0);
        (options.distance.clone(), plugin.fingerprint(&options.plugin_options), options.k, seed)
    });
    let rules = rules.with(&genomes.basis());
    let (basis, mut fresh) = (rules.stamp(), None);
    let record = job.per_collection(&rules.with(&job.snapshot.digest()), |earlier| {
        let known = match earlier.filter(|it| it.value(BASIS).is_ok_and(|old| basis == old)) {
            Some(it) => {
                carry_over(it.array(LOWER), &job.snapshot.numbers_among(&it.value::<Vec<_>>(IDS)?))
            }
            None => carry_over(&[], &vec![None; ids.len()]),
        };
        let Done { value: mut matrix, notes, warnings } =
            genomes.complete(plugin, &Vec::from_iter(0..ids.len()), known, job.call())?;
        let round = |distance: &mut f64| {
            *distance = f64::from(*distance as f32);
            *distance as f32
        };
        let rounded: Vec<f32> =
            matrix.lower_mut().par_iter_mut().with_min_len(TASK).map(round).collect();
        fresh = Some(matrix);
        Ok(Record::default().value(&basis).value(&ids).array(rounded).value(&(notes, warnings)))
    })?;
    let stored = || carry_over(record.array(LOWER), &Vec::from_iter((0..ids.len()).map(Some)));
    let (notes, warnings) = record.value(REMARKS)?;
    Ok(job.hear(Done { value: fresh.unwrap_or_else(stored), notes, warnings }))
}

/// The matrix of genomes that had these ascending numbers in an earlier one, with NaN for the rest.
fn carry_over(earlier: &[f32], numbers: &[Option<usize>]) -> DistanceMatrix {
    let mut lower = vec![0.0; DistanceMatrix::pairs(numbers.len())];
    let mut rest = &mut lower[..];
    let rows = (0..numbers.len()).map_while(|genome| rest.split_off_mut(..genome));
    Vec::from_iter(rows).into_par_iter().zip(numbers).for_each(|(row, number)| {
        let Some(number) = *number else { return row.fill(f64::NAN) };
        let earlier = &earlier[DistanceMatrix::pairs(number)..][..number];
        for (entry, other) in row.iter_mut().zip(numbers) {
            *entry = other.map_or(f64::NAN, |other| earlier[other].into());
        }
    });
    DistanceMatrix::from_lower(numbers.len(), lower)
}
