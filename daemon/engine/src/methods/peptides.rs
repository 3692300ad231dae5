//! The `peptides` method, and the search for the genomes nearest to one.

use std::path::Path;

use copep_families::{Probe, Sketcher};
use copep_formats::{Content, Genome, ReadOptions, Split, read_genomes};
use copep_host::{Call, Column, Done, InputKind, Kind, Peptides, Plugin};
use copep_model::options::Method;
use copep_model::steps::{Basis, Characters, Step};
use copep_model::{Digest, DistanceMatrix, Proteins, Tree};
use copep_store::{Mapped, Record};
use rayon::prelude::*;

use super::pairs::{self, Comparable};
use super::provisional;
use crate::key::Derived;
use crate::memory::Sizes;
use crate::{Error, Job};

/// The sampled peptides of every genome.
pub struct Sketches {
    sketcher: Sketcher,
    stamp: Digest,
    records: Vec<Mapped>,
}

/// How close a genome is to a query.
#[derive(Clone, Copy, Debug)]
pub struct Neighbour {
    /// The genome's number.
    pub genome: usize,
    /// The number of sampled peptides that both have.
    pub shared: usize,
    /// Their share of the query's peptides.
    pub containment: f64,
    /// The distance of the `peptides` method.
    pub distance: f64,
}

impl Sketches {
    /// Makes the sketches that the store lacks.
    pub fn of(job: &Job<'_>) -> Result<Self, Error> {
        if let Some(k) = job.options.k.filter(|k| !Sketcher::LENGTHS.contains(k)) {
            let (least, most) = Sketcher::LENGTHS.into_inner();
            return Err(Error::analysis(format!(
                "`peptides` takes a k from {least} to {most}, not {k}"
            )));
        }
        job.find_genes()?;
        let sizes = job.genomes().iter().map(|genome| genome.size().residues as usize);
        let sketcher = Sketcher::for_sizes(sizes, job.options.k);
        job.used("k", sketcher.k());
        job.used("sampling", sketcher.sampling());
        let key = job.key(Derived::Sketch, Method::Peptides, |options| options.k);
        let key = key.with(&(sketcher.k(), sketcher.sampling()));
        let records = job.per_genome(job.genomes(), &key, "sampling peptides", |genome| {
            Ok(Record::default().array(sketcher.sketch(genome.proteins()?)))
        })?;
        Ok(Self { sketcher, stamp: key.stamp(), records })
    }

    /// The length of a peptide.
    pub fn k(&self) -> usize {
        self.sketcher.k()
    }

    fn get(&self, genome: usize) -> &[u64] {
        self.records[genome].array(0)
    }

    /// How close each genome is to one of them, itself included.
    pub fn around_member(&self, genome: usize) -> Vec<Neighbour> {
        self.around(self.get(genome))
    }

    /// How close each genome is to proteins from outside.
    pub fn around_proteins(&self, proteins: Proteins<'_>) -> Vec<Neighbour> {
        self.around(&self.sketcher.sketch(proteins))
    }

    fn around(&self, query: &[u64]) -> Vec<Neighbour> {
        let probe = Probe::new(self.sketcher, query);
        let neighbour = |genome| {
            let (other, shared) = (self.get(genome), probe.shared(self.get(genome)));
            let sizes = (query.len() + other.len()).max(2) as f64;
            let distance = (sizes / (2 * shared).max(1) as f64).ln() / self.k() as f64;
            Neighbour {
                genome,
                shared,
                containment: shared as f64 / query.len().max(1) as f64,
                distance,
            }
        };
        (0..self.records.len()).into_par_iter().map(neighbour).collect()
    }
}

/// Reads one genome as the folder's own are read, without adding it.
pub fn read_outsider(job: &Job<'_>, file: &Path) -> Result<Genome, Error> {
    let refused = |reason: String| Error::analysis(format!("{}: {reason}", file.display()));
    if !file.is_file() {
        return Err(refused("there is no such file".into()));
    }
    let reading = ReadOptions { split: Split::File, ..job.snapshot.settings.reading };
    match read_genomes(file, &reading).map_err(Error::analysis)? {
        Content::Other(what) => Err(refused(format!("it is {what}, not a genome"))),
        Content::Genomes(genomes) => match <[Genome; 1]>::try_from(genomes) {
            Ok([genome]) => Ok(genome),
            Err(genomes) => Err(refused(format!("it holds {} genomes, not one", genomes.len()))),
        },
    }
}

impl Comparable for Sketches {
    fn complete(
        &self,
        plugin: &Plugin,
        genomes: &[usize],
        known: DistanceMatrix,
        call: Call<'_>,
    ) -> copep_host::Result<Done<DistanceMatrix>> {
        let columns =
            Vec::from_iter(genomes.iter().map(|&it| Column { rows: self.get(it), counts: None }));
        plugin.complete(Peptides::new(self.k(), self.sketcher.sampling(), &columns), known, call)
    }

    fn basis(&self) -> Digest {
        self.stamp
    }
}

/// The index of shared peptides takes a few bytes for each that is sampled.
pub(crate) fn heap(sizes: Sizes) -> f64 {
    6.0 * sizes.residues.min(32_768.0 * sizes.genomes) + sizes.tree
}

fn distance_plugin(job: &Job<'_>) -> Result<Plugin, Error> {
    let plugin = job.plugin(Kind::Distance, "peptides")?;
    plugin.require(InputKind::Peptides)?;
    job.took([Step::Distances { by: plugin.tool(), on: Characters::Peptides }]);
    Ok(plugin)
}

pub(super) fn tree(job: &Job<'_>) -> Result<Tree, Error> {
    if job.options.support.is_some_and(|replicates| replicates > 0) {
        return Err(Error::analysis(
            "`peptides` has no sites or families to resample, so it gives no support: use `core`",
        ));
    }
    let (distance, builder) = (distance_plugin(job)?, job.plugin(Kind::Builder, "bme")?);
    builder.require(InputKind::Matrix)?;
    let sketches = Sketches::of(job)?;
    provisional::publish(job, &distance, &sketches)?;
    let matrix = pairs::all_pairs(job, &distance, &sketches)?;
    job.took([Step::Building { by: builder.tool(), from: Basis::Distances }]);
    Ok(job.hear(builder.build(&matrix, job.call())?))
}

pub(super) fn distances(job: &Job<'_>) -> Result<DistanceMatrix, Error> {
    pairs::all_pairs(job, &distance_plugin(job)?, &Sketches::of(job)?)
}
