//! A tree for each of many dimensions, and their consensus.

use std::ops::RangeInclusive;

use copep_factors::Coordinates;
use copep_host::{InputKind, Kind, Plugin, Vectors};
use copep_model::steps::{Basis, Characters, Step};
use copep_model::{Progress, Tree};
use copep_trees::{Rule, Tally, fit_lengths};
use rayon::prelude::*;

use crate::memory::tree_bytes;
use crate::{Error, Job};

/// The pairs of taxa, summed over its dimensions, that a sweep may take on.
const MOST_PAIRS: usize = 50_000_000;

/// A consensus is of at least this many trees, however large they are.
const FEWEST_TREES: usize = 5;

fn pairs(taxa: usize) -> usize {
    copep_model::DistanceMatrix::pairs(taxa).max(1)
}

pub(super) fn view(vectors: &Coordinates) -> Vectors<'_> {
    Vectors::new(vectors.items, vectors.dimensions(), &vectors.values)
}

pub(super) fn distance_plugin(job: &Job<'_>) -> Result<Plugin, Error> {
    let distance = job.plugin(Kind::Distance, "cosine")?;
    distance.require(InputKind::Vectors)?;
    Ok(distance)
}

/// Every dimension of a range or, for trees of many genomes, evenly spaced ones with both its ends.
pub(super) fn spread(job: &Job<'_>, range: RangeInclusive<usize>, genomes: usize) -> Vec<usize> {
    let (low, high) = (*range.start(), *range.end());
    let count = (MOST_PAIRS / pairs(genomes)).max(FEWEST_TREES);
    if high - low < count {
        return range.collect();
    }
    job.note(format!(
        "with {genomes} genomes, {count} evenly spaced dimensions stand for those from {low} to {high}"
    ));
    (0..count).map(|step| low + step * (high - low) / (count - 1)).collect()
}

/// The way from vectors to a tree.
pub(super) struct Sweep<'a> {
    job: &'a Job<'a>,
    distance: Plugin,
    builder: Plugin,
}

impl<'a> Sweep<'a> {
    pub fn new(job: &'a Job<'a>, builder: Plugin) -> Result<Self, Error> {
        builder.require(InputKind::Matrix)?;
        Ok(Self { job, distance: distance_plugin(job)?, builder })
    }

    /// What `keep` makes of the tree at each of these ascending dimensions.
    pub fn trees<T: Send>(
        &self,
        vectors: &Coordinates,
        dimensions: &[usize],
        stage: &str,
        keep: impl Fn(Tree) -> T + Sync,
    ) -> Result<Vec<T>, Error> {
        let job = self.job;
        job.begin(stage, dimensions.len() as u64);
        // Dot products that are kept from one dimension to the next take 8 bytes a pair.
        let (taxa, products) = (vectors.items, 8 * pairs(vectors.items) as u64);
        let kept = job.spare(products);
        let wanted = if kept.is_some() { rayon::current_num_threads() } else { 1 };
        let (shares, _memory) = job.side_by_side(wanted, tree_bytes(taxa) + products);
        let share = |dimensions: &[usize]| {
            let mut series = kept.is_some().then(|| self.distance.series(view(vectors)));
            let tree = |&dimension: &usize| {
                let call = || job.call().quiet();
                if kept.is_none() {
                    // What earlier work has freed would otherwise stay beside the matrix.
                    crate::heap::release();
                }
                let distances = match &mut series {
                    Some(series) => series.at(dimension, call())?,
                    // There is no room to keep the dot products while the tree is built.
                    None => self.distance.distances(view(vectors).leading(dimension), call())?,
                };
                let tree = self.builder.build(&distances.value, call())?.value;
                job.advance(1)?;
                Ok(keep(tree))
            };
            dimensions.iter().map(tree).collect::<Result<Vec<T>, Error>>()
        };
        let trees = dimensions.par_chunks(dimensions.len().div_ceil(shares)).map(share);
        Ok(trees.collect::<Result<Vec<_>, _>>()?.into_iter().flatten().collect())
    }

    /// The extended majority-rule consensus, with lengths fitted to the top dimension's distances,
    /// and the tree of each dimension.
    pub fn consensus(
        &self,
        genomes: &Coordinates,
        dimensions: &[usize],
    ) -> Result<(Tree, Vec<Tree>), Error> {
        let trees =
            self.trees(genomes, dimensions, "building a tree for each dimension", |tree| tree)?;
        let mut tally = Tally::new(genomes.items);
        trees.iter().for_each(|tree| tally.add(tree));
        let (first, last) = (dimensions[0], dimensions[dimensions.len() - 1]);
        self.job.took([
            Step::Distances { by: self.distance.tool(), on: Characters::Vectors },
            Step::Building { by: self.builder.tool(), from: Basis::EachDimension },
            Step::Consensus { trees: trees.len(), first, last },
        ]);
        let top = view(genomes).leading(last);
        let distances = self.job.hear(self.distance.distances(top, self.job.call())?);
        Ok((fit_lengths(&tally.consensus(Rule::Extended), &distances), trees))
    }
}
