//! Branch support, from resampled families or columns.

use copep_host::Plugin;
use copep_model::steps::{Resampling, Step};
use copep_model::{Digest, DistanceMatrix, Tree};
use copep_trees::Replicator;
use rand::Rng;

use super::placing::Plan;
use super::sites::Sites;
use crate::memory::{Reservation, tree_bytes};
use crate::methods::pairs::Comparable;
use crate::{Error, Job};

/// With fewer families than this, columns are resampled: a draw of so few is too coarse.
const ENOUGH_FAMILIES: usize = 30;

/// The replicates of one analysis.
pub(super) struct Replicates<'a> {
    pub job: &'a Job<'a>,
    pub sites: &'a Sites<'a>,
    pub plan: &'a Plan,
    pub distance: &'a Plugin,
    pub builder: &'a Plugin,
}

impl Replicates<'_> {
    /// `tree` with its support in so many replicates.
    pub fn support(&self, tree: &Tree, replicates: usize) -> Result<Tree, Error> {
        let (word, resampling) = match self.by_family() {
            true => ("families", Resampling::Families),
            false => ("columns", Resampling::Columns),
        };
        self.job.used("support", replicates);
        self.job.used("resampled", word);
        self.job.took([Step::Replicates { replicates, resampling }]);
        let (replicator, _memory) = self.replicator();
        replicator.support(tree, replicates, |random| self.replicate(random))
    }

    /// The trees of the replicates with these numbers.
    pub fn trees(&self, numbers: &[usize]) -> Result<Vec<Tree>, Error> {
        let (replicator, _memory) = self.replicator();
        replicator.trees(numbers, |random| self.replicate(random))
    }

    fn replicator(&self) -> (Replicator<'_>, Reservation<'_>) {
        let (genomes, columns) = (self.sites.rows.len(), self.sites.variability.len());
        let each = tree_bytes(genomes) + ((genomes + 32) * columns) as u64;
        let (at_once, memory) = self.job.side_by_side(4 * rayon::current_num_threads(), each);
        (Replicator { seed: self.job.seed(), at_once, progress: self.job }, memory)
    }

    fn by_family(&self) -> bool {
        self.sites.ends.len() >= ENOUGH_FAMILIES
    }

    fn replicate(&self, random: &mut impl Rng) -> Result<Tree, Error> {
        let Self { job, sites, plan, distance, builder } = *self;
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
        let (genomes, call) = (Vec::from_iter(0..rows.len()), job.call().quiet());
        let unknown = DistanceMatrix::from_fn(rows.len(), |_, _| f64::NAN);
        let mut matrix = drawn.complete(distance, &genomes, unknown, call)?.value;
        plan.fill(&mut matrix);
        Ok(plan.build(builder, matrix, call)?.value)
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
