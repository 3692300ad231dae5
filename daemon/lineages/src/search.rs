//! How a group's tree is found, however many members it has.

use copep_model::{DistanceMatrix, Tree};
use copep_trees::Regions;
use rayon::prelude::*;

use crate::parsimony::Parsimony;
use crate::sites::Sites;

/// The way from distances to a tree.
pub struct Builder<'a, E> {
    /// The tree of a matrix.
    pub build: &'a (dyn Fn(&DistanceMatrix) -> Result<Tree, E> + Sync),
    /// The most members of a matrix. More are built in regions.
    pub most: usize,
}

fn matrix(taxa: usize, distance: impl Fn(usize, usize) -> f64 + Sync) -> DistanceMatrix {
    let distance = &distance;
    let lower = (0..taxa).into_par_iter().flat_map_iter(|a| (0..a).map(move |b| distance(a, b)));
    DistanceMatrix::from_lower(taxa, lower.collect())
}

impl<E: Send> Builder<'_, E> {
    fn in_regions(
        &self,
        sites: &Sites,
        distance: impl Fn(usize, usize) -> f64 + Sync,
        build: impl Fn(&[usize]) -> Result<Tree, E> + Sync,
    ) -> Result<Tree, E> {
        let distances = |from: &[usize], to: &[usize]| {
            Ok(from
                .iter()
                .flat_map(|&a| to.iter().map(move |&b| (a, b)))
                .map(|(a, b)| distance(a, b))
                .collect())
        };
        let is_sound =
            |member: usize| 10 * sites.rows[member].known() >= 9 * sites.positions().len();
        let regions = Regions {
            most: self.most,
            build: &build,
            distances: &distances,
            is_sound: &is_sound,
            memo: None,
        };
        regions.tree(&Vec::from_iter(0..sites.rows.len()))
    }

    /// The tree of the distances between the members that have these sites.
    pub(crate) fn by_distances(
        &self,
        sites: &Sites,
        distance: impl Fn(usize, usize) -> f64 + Sync,
    ) -> Result<Tree, E> {
        let build =
            |some: &[usize]| (self.build)(&matrix(some.len(), |a, b| distance(some[a], some[b])));
        self.in_regions(sites, &distance, build)
    }

    /// The most parsimonious binary tree near the one that distances give, with lengths in changes.
    pub(crate) fn by_parsimony(&self, sites: &Sites) -> Result<Tree, E> {
        let (rows, count) = (&sites.rows, sites.positions().len() as f64);
        if rows.len() > self.most {
            let distance =
                |a: usize, b: usize| rows[a].mismatch(&rows[b]).map_or(f64::NAN, |it| it * count);
            let tree = self
                .in_regions(sites, distance, |some| self.by_parsimony(&sites.of_members(some)))?;
            return Ok(Parsimony::changes_on(sites, &tree).0);
        }
        let start =
            (self.build)(&matrix(rows.len(), |a, b| rows[a].mismatch(&rows[b]).unwrap_or(0.0)))?;
        let mut parsimony = Parsimony::new(sites, &start);
        parsimony.improve();
        Ok(parsimony.changes().0)
    }
}
