//! Keeps genomes with little core from spoiling the tree of the rest, and fills in the distances
//! that rows cannot give.

use copep_families::{Coverage, Quality};
use copep_host::{Call, Done, Plugin};
use copep_model::options::Method;
use copep_model::{Alignment, DistanceMatrix, Progress, Tree};
use copep_trees::insert;
use rayon::prelude::*;

use super::rows::Core;
use crate::methods::peptides::Sketches;
use crate::methods::provisional::renumber;
use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Job};

/// A genome with no usable row, and the one that it hangs beside.
pub(super) struct Graft {
    pub genome: usize,
    pub host: usize,
    pub length: f64,
}

/// The order in which genomes enter the tree.
pub(super) struct Plan {
    /// The backbone, then the incomplete genomes from the fullest down, then the grafts.
    order: Vec<usize>,
    /// The number of genomes that the builder gets.
    backbone: usize,
    grafts: Vec<Graft>,
    /// Genomes through which a pair without a distance is given one.
    go_betweens: Vec<usize>,
    /// The number of genomes that are partial, be that usual in the collection or not.
    pub partial: usize,
}

/// Some genomes by their numbers, and the distances between them by their places.
#[derive(Clone, Copy)]
struct Compared<'a> {
    core: &'a Core,
    genomes: &'a [usize],
    matrix: &'a DistanceMatrix,
}

impl Compared<'_> {
    fn quality(self, place: usize) -> Quality {
        self.core.quality()[self.genomes[place]]
    }

    fn with(self, coverage: Coverage) -> Vec<usize> {
        (0..self.genomes.len()).filter(|&place| self.quality(place).coverage == coverage).collect()
    }

    /// Whether a genome lacks over 15% of the columns that its nearest relative has. A clade that
    /// lost genes together does not: its members compare well.
    fn lacks_much(self, place: usize) -> bool {
        let distance = |other: usize| self.matrix.get(place, other);
        let others =
            (0..self.genomes.len()).filter(|&other| other != place && !distance(other).is_nan());
        let relatives = others.filter(|&other| self.quality(other).coverage == Coverage::Ample);
        relatives.min_by(|&a, &b| distance(a).total_cmp(&distance(b))).is_none_or(|nearest| {
            let [theirs, own] = [nearest, place].map(|it| self.core.row(self.genomes[it]));
            let theirs = theirs.iter().zip(own).filter(|&(&state, _)| state != Alignment::MISSING);
            let lacking = theirs.clone().filter(|&(_, &own)| own == Alignment::MISSING).count();
            lacking as f64 > 0.15 * theirs.count() as f64
        })
    }
}

/// Whether a genome has so much of the usual core that it cannot be incomplete.
pub(super) fn is_full(quality: &Quality) -> bool {
    quality.relative_core >= 0.9
}

/// Warns of each genome that has little core, and finds a host for each that has next to none.
pub(super) fn grafts(job: &Job<'_>, core: &Core) -> Result<Vec<Graft>, Error> {
    let with =
        |wanted| (0..core.quality().len()).filter(move |&it| core.quality()[it].coverage == wanted);
    for genome in with(Coverage::Thin) {
        let share = has_only(core, genome);
        job.warn(Some(genome), format!("{share}, so it is added to the tree of the others"));
    }
    let mut grafts = Vec::new();
    if with(Coverage::Scant).next().is_some() {
        let sketches = Sketches::of(&job.for_method(Method::Peptides))?;
        let mut placed = Vec::from_iter(with(Coverage::Ample).chain(with(Coverage::Thin)));
        for genome in with(Coverage::Scant) {
            job.advance(0)?;
            grafts.push(Graft::new(job, core, &sketches, genome, &placed));
            placed.push(genome);
        }
    }
    Ok(grafts)
}

fn has_only(core: &Core, genome: usize) -> String {
    format!("it has only {:.0}% of the core", 100.0 * core.share(genome))
}

impl Graft {
    /// Hangs a genome beside the one of `placed` with which it shares most peptides. By distance, a
    /// fragment would be drawn to small genomes.
    fn new(
        job: &Job<'_>,
        core: &Core,
        sketches: &Sketches,
        genome: usize,
        placed: &[usize],
    ) -> Self {
        let around = sketches.around_member(genome);
        let nearest = (placed.iter().map(|&other| around[other]))
            .min_by(|a, b| b.shared.cmp(&a.shared).then(a.distance.total_cmp(&b.distance)))
            .expect("some genomes have ample core");
        let host = nearest.genome;
        let (length, place) = if nearest.shared == 0 {
            (nearest.distance, "it shares no sampled peptide, so its place is arbitrary".into())
        } else {
            let length = (1.0 / nearest.containment).ln() / sketches.k() as f64;
            (length, format!("it is placed by `peptides`, beside {{taxon {host}}}"))
        };
        job.warn(Some(genome), format!("{}: {place}", has_only(core, genome)));
        Self { genome, host, length }
    }
}

impl Plan {
    /// Sorts some genomes, which have these distances, by how much core they have. The plan goes by
    /// their places. There are `grafts` only if they are all of the job's.
    pub fn new(
        core: &Core,
        genomes: &[usize],
        matrix: &DistanceMatrix,
        grafts: Vec<Graft>,
    ) -> Self {
        let (compared, share) =
            (Compared { core, genomes, matrix }, |place: usize| core.share(genomes[place]));
        let is_late =
            |&place: &usize| !is_full(&compared.quality(place)) && compared.lacks_much(place);
        let (mut late, mut order): (Vec<_>, Vec<_>) =
            compared.with(Coverage::Ample).into_par_iter().partition(is_late);
        late.extend(compared.with(Coverage::Thin));
        late.sort_by(|&a, &b| share(b).total_cmp(&share(a)));
        let backbone = order.len().max(FEWEST_GENOMES).min(genomes.len());
        order.extend(late.into_iter().chain(grafts.iter().map(|graft| graft.genome)));

        let panel = core.panel.iter().filter_map(|genome| genomes.binary_search(genome).ok());
        let go_betweens =
            panel.filter(|&it| compared.quality(it).coverage != Coverage::Scant).collect();
        let is_partial = |&place: &usize| share(place) < 0.85 && compared.lacks_much(place);
        let partial = (0..genomes.len()).into_par_iter().filter(is_partial).count();
        Self { order, backbone, grafts, go_betweens, partial }
    }

    /// The number of genomes that are added to the builder's tree.
    pub fn latecomers(&self) -> usize {
        self.order.len() - self.backbone
    }

    /// Gives every pair a distance, and returns how many pairs of usable rows had none.
    ///
    /// Such a pair is as far apart as the farther of them is from the best go-between, and failing
    /// that as the farthest pair. A graft is as far from any genome as its host, plus its length.
    pub fn fill(&self, matrix: &mut DistanceMatrix) -> usize {
        let aligned = self.order.len() - self.grafts.len();
        let mut estimated = 0;
        if matrix.lower().iter().any(|distance| distance.is_nan()) {
            let farthest = matrix.lower().iter().copied().fold(0.0, f64::max);
            let to_panel =
                |a| self.go_betweens.iter().map(|&b| matrix.get(a, b)).collect::<Vec<_>>();
            let to_panel: Vec<Vec<f64>> = (0..matrix.taxa()).map(to_panel).collect();
            for (count, &a) in self.order[..aligned].iter().enumerate() {
                for &b in &self.order[..count] {
                    let entry = &mut matrix.lower_mut()[DistanceMatrix::position(a, b)];
                    if entry.is_nan() {
                        let both = to_panel[a]
                            .iter()
                            .zip(&to_panel[b])
                            .filter(|(x, y)| !(*x + *y).is_nan());
                        *entry = both.map(|(x, y)| x.max(*y)).fold(farthest, f64::min);
                        estimated += 1;
                    }
                }
            }
        }
        for (count, graft) in self.grafts.iter().enumerate() {
            for &other in &self.order[..aligned + count] {
                let distance = matrix.get(graft.host, other) + graft.length;
                matrix.lower_mut()[DistanceMatrix::position(graft.genome, other)] = distance;
            }
        }
        estimated
    }

    /// Builds the tree of the backbone, and inserts the others one by one.
    pub fn build(
        &self,
        builder: &Plugin,
        matrix: DistanceMatrix,
        call: Call<'_>,
    ) -> Result<Done<Tree>, Error> {
        if self.backbone == self.order.len() && self.order.is_sorted() {
            return Ok(builder.build(&matrix, call)?);
        }
        let to_earlier = |count: usize| {
            Vec::from_iter(
                self.order[..count].iter().map(|&other| matrix.get(self.order[count], other)),
            )
        };
        let latecomers: Vec<Vec<f64>> = (self.backbone..self.order.len()).map(to_earlier).collect();
        let backbone = matrix.select(&self.order[..self.backbone]);
        drop(matrix);
        let mut done = builder.build(&backbone, call)?;
        let tree = latecomers.iter().fold(done.value, |tree, distances| insert(&tree, distances));
        done.value = renumber(&tree, &self.order);
        Ok(done)
    }
}
