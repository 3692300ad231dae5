//! Keeps genomes with little core from spoiling the tree of the rest, and fills in the distances
//! that rows cannot give.

use copep_families::Coverage;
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
struct Graft {
    genome: usize,
    host: usize,
    length: f64,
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

/// Whether a genome has under 90% of the usual core, and lacks much of what its nearest relative
/// has. A clade that lost genes together is not incomplete: its members compare well.
fn is_incomplete(core: &Core, matrix: &DistanceMatrix, genome: usize) -> bool {
    core.quality()[genome].relative_core < 0.9 && lacks_much(core, matrix, genome)
}

/// The number of genomes that lack much of the core, and of what their nearest relatives have.
fn count_partial(core: &Core, matrix: &DistanceMatrix) -> usize {
    let is_partial =
        |&genome: &usize| core.share(genome) < 0.85 && lacks_much(core, matrix, genome);
    (0..matrix.taxa()).into_par_iter().filter(is_partial).count()
}

/// Whether a genome lacks over 15% of the columns that its nearest relative has.
fn lacks_much(core: &Core, matrix: &DistanceMatrix, genome: usize) -> bool {
    let others =
        (0..matrix.taxa()).filter(|&other| other != genome && !matrix.get(genome, other).is_nan());
    let relatives = others.filter(|&other| core.quality()[other].coverage == Coverage::Ample);
    let nearest =
        relatives.min_by(|&a, &b| matrix.get(genome, a).total_cmp(&matrix.get(genome, b)));
    nearest.is_none_or(|nearest| {
        let columns = core.row(nearest).iter().zip(core.row(genome));
        let theirs = columns.filter(|&(&state, _)| state != Alignment::MISSING);
        let lacking = theirs.clone().filter(|&(_, &own)| own == Alignment::MISSING).count();
        lacking as f64 > 0.15 * theirs.count() as f64
    })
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
    /// Sorts the genomes by how much core they have, and warns of each that has little.
    pub fn new(job: &Job<'_>, core: &Core, matrix: &DistanceMatrix) -> Result<Self, Error> {
        let coverage = |genome: usize| core.quality()[genome].coverage;
        let with = |wanted| Vec::from_iter((0..matrix.taxa()).filter(|&it| coverage(it) == wanted));
        let (mut late, mut order): (Vec<usize>, Vec<usize>) =
            with(Coverage::Ample).par_iter().partition(|&&it| is_incomplete(core, matrix, it));
        for genome in with(Coverage::Thin) {
            let share = has_only(core, genome);
            job.warn(Some(genome), format!("{share}, so it is added to the tree of the others"));
            late.push(genome);
        }
        late.sort_by(|&a, &b| core.share(b).total_cmp(&core.share(a)));
        let backbone = order.len().max(FEWEST_GENOMES);
        order.append(&mut late);
        job.used("incomplete", matrix.taxa() - backbone);

        let mut grafts = Vec::new();
        if order.len() < matrix.taxa() {
            let sketches = Sketches::of(&job.for_method(Method::Peptides))?;
            for genome in with(Coverage::Scant) {
                job.advance(0)?;
                grafts.push(Graft::new(job, core, &sketches, genome, &order));
                order.push(genome);
            }
        }
        let go_betweens = core.panel.iter().copied().filter(|&it| coverage(it) != Coverage::Scant);
        Ok(Self {
            order,
            backbone,
            grafts,
            go_betweens: go_betweens.collect(),
            partial: count_partial(core, matrix),
        })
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
