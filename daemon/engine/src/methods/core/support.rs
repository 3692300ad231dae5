//! Branch support, from resampled families or columns.

use copep_host::Plugin;
use copep_model::{Digest, DistanceMatrix, Progress, Tree};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::placing::Plan;
use super::sites::Sites;
use crate::memory::tree_bytes;
use crate::methods::pairs::Comparable;
use crate::{Error, Job};

/// With fewer families than this, columns are resampled: a draw of so few is too coarse.
const ENOUGH_FAMILIES: usize = 30;

/// The replicates of one analysis.
pub(super) struct Resampling<'a> {
    pub job: &'a Job<'a>,
    pub sites: &'a Sites<'a>,
    pub plan: &'a Plan,
    pub distance: &'a Plugin,
    pub builder: &'a Plugin,
}

impl Resampling<'_> {
    /// Hands over the tree of each of these replicates in turn.
    pub fn run(&self, numbers: &[usize], mut take: impl FnMut(Tree)) -> Result<(), Error> {
        let (genomes, columns) = (self.sites.rows.len(), self.sites.variability.len());
        let each = tree_bytes(genomes) + ((genomes + 32) * columns) as u64;
        let (at_once, _memory) = self.job.side_by_side(4 * rayon::current_num_threads(), each);
        self.job.used("resampled", if self.by_family() { "families" } else { "columns" });
        self.job.begin("resampling", numbers.len() as u64);
        for batch in numbers.chunks(at_once) {
            let trees = batch.par_iter().map(|&number| self.replicate(number));
            trees.collect::<Result<Vec<_>, _>>()?.into_iter().for_each(&mut take);
        }
        Ok(())
    }

    fn by_family(&self) -> bool {
        self.sites.ends.len() >= ENOUGH_FAMILIES
    }

    fn replicate(&self, number: usize) -> Result<Tree, Error> {
        let Self { job, sites, plan, distance, builder } = *self;
        // A stream each, so that no replicate depends on which others are run.
        let mut random = ChaCha8Rng::seed_from_u64(job.seed());
        random.set_stream(number as u64);
        let (columns, ends) = draw(sites, self.by_family(), &mut random);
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
        let tree = plan.build(builder, matrix, call)?.value;
        job.advance(1)?;
        Ok(tree)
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
