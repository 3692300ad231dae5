//! Branch support, from resampled families or columns.

use copep_model::steps::{Resampling, Step};
use copep_model::{Digest, Tree};
use copep_trees::Replicator;
use rand::Rng;

use super::placing::{Graft, Plan};
use super::regions::Building;
use super::sites::Sites;
use crate::Error;
use crate::memory::{Reservation, tree_bytes};

/// With fewer families than this, columns are resampled: a draw of so few is too coarse.
const ENOUGH_FAMILIES: usize = 30;

/// How all genomes enter a tree.
pub(super) enum Way {
    /// From one matrix.
    Whole(Plan),
    /// In regions, with these hung on afterwards.
    Regions(Vec<Graft>),
}

/// The replicates of one analysis.
pub(super) struct Replicates<'a> {
    pub building: Building<'a>,
    pub way: &'a Way,
}

impl Replicates<'_> {
    /// `tree` with its support in so many replicates.
    pub fn support(&self, tree: &Tree, replicates: usize) -> Result<Tree, Error> {
        let (word, resampling) = match self.by_family() {
            true => ("families", Resampling::Families),
            false => ("columns", Resampling::Columns),
        };
        self.building.job.used("support", replicates);
        self.building.job.used("resampled", word);
        self.building.job.took([Step::Replicates { replicates, resampling }]);
        let (replicator, _memory) = self.replicator();
        replicator.support(tree, replicates, |random| self.replicate(random))
    }

    /// The trees of the replicates with these numbers.
    pub fn trees(&self, numbers: &[usize]) -> Result<Vec<Tree>, Error> {
        let (replicator, _memory) = self.replicator();
        replicator.trees(numbers, |random| self.replicate(random))
    }

    fn replicator(&self) -> (Replicator<'_>, Reservation<'_>) {
        let (genomes, columns) =
            (self.building.sites.rows.len(), self.building.sites.variability.len());
        let each = tree_bytes(genomes.min(self.building.job.region_size()))
            + ((genomes + 32) * columns) as u64;
        let (at_once, memory) =
            self.building.job.side_by_side(4 * rayon::current_num_threads(), each);
        (
            Replicator { seed: self.building.job.seed(), at_once, progress: self.building.job },
            memory,
        )
    }

    fn by_family(&self) -> bool {
        self.building.sites.ends.len() >= ENOUGH_FAMILIES
    }

    fn replicate(&self, random: &mut impl Rng) -> Result<Tree, Error> {
        let Building { job, sites, builder, .. } = self.building;
        let (columns, ends) = draw(sites, self.by_family(), random);
        let pick = |row: &&[u8]| Vec::from_iter(columns.iter().map(|&column| row[column]));
        let rows: Vec<Vec<u8>> = sites.rows.iter().map(pick).collect();
        let drawn = Sites {
            alphabet: sites.alphabet,
            rows: rows.iter().map(Vec::as_slice).collect(),
            variability: columns.iter().map(|&column| sites.variability[column]).collect(),
            ends,
            basis: Digest::default(),
        };
        let building = Building { sites: &drawn, ..self.building };
        match self.way {
            Way::Regions(grafts) => building.replicate(grafts),
            Way::Whole(plan) => {
                let mut matrix = building.distances(&Vec::from_iter(0..rows.len()))?;
                plan.fill(&mut matrix);
                Ok(plan.build(builder, matrix, job.call().quiet())?.value)
            }
        }
    }
}

/// The columns of one replicate, in their own order so that neighbours stay neighbours, and where
/// its families end.
fn draw(sites: &Sites<'_>, by_family: bool, random: &mut impl Rng) -> (Vec<usize>, Vec<usize>) {
    let units = if by_family { sites.ends.len() } else { sites.variability.len() };
    let mut drawn: Vec<usize> = (0..units).map(|_| random.random_range(0..units)).collect();
    drawn.sort_unstable();
    if !by_family {
        return (drawn, Vec::new());
    }
    let (mut columns, mut ends) = (Vec::new(), Vec::new());
    for family in drawn {
        columns.extend(
            family.checked_sub(1).map_or(0, |before| sites.ends[before])..sites.ends[family],
        );
        ends.push(columns.len());
    }
    (columns, ends)
}
