//! Runs the replicates behind branch support, whatever they resample.

use copep_model::{Cancelled, Progress, Tree};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::Support;

/// The numbered replicates of one analysis. Each depends on the seed and its number alone, so they
/// can be shared out among threads and machines.
#[derive(Clone, Copy)]
pub struct Replicator<'a> {
    /// The seed of the analysis.
    pub seed: u64,
    /// How many there is memory for at a time.
    pub at_once: usize,
    /// Hears of each one that is finished, and can cancel the rest.
    pub progress: &'a dyn Progress,
}

impl Replicator<'_> {
    /// The trees that `replicate` makes from the random streams with these numbers.
    pub fn trees<E: From<Cancelled> + Send>(
        self,
        numbers: &[usize],
        replicate: impl Fn(&mut ChaCha8Rng) -> Result<Tree, E> + Sync,
    ) -> Result<Vec<Tree>, E> {
        let mut trees = Vec::with_capacity(numbers.len());
        self.run(numbers, replicate, |tree| trees.push(tree))?;
        Ok(trees)
    }

    /// `tree` with its support in the first `count` replicates, which are not kept.
    pub fn support<E: From<Cancelled> + Send>(
        self,
        tree: &Tree,
        count: usize,
        replicate: impl Fn(&mut ChaCha8Rng) -> Result<Tree, E> + Sync,
    ) -> Result<Tree, E> {
        let mut support = Support::new(tree);
        self.run(&Vec::from_iter(0..count), replicate, |tree| support.add(&tree))?;
        Ok(support.finish())
    }

    fn run<E: From<Cancelled> + Send>(
        self,
        numbers: &[usize],
        replicate: impl Fn(&mut ChaCha8Rng) -> Result<Tree, E> + Sync,
        mut take: impl FnMut(Tree),
    ) -> Result<(), E> {
        let numbered = |&number: &usize| {
            let mut random = ChaCha8Rng::seed_from_u64(self.seed);
            random.set_stream(number as u64);
            let tree = replicate(&mut random)?;
            self.progress.advance(1)?;
            Ok(tree)
        };
        self.progress.begin("resampling", numbers.len() as u64);
        for batch in numbers.chunks(self.at_once.max(1)) {
            let trees: Result<Vec<Tree>, E> = batch.par_iter().map(numbered).collect();
            trees?.into_iter().for_each(&mut take);
        }
        Ok(())
    }
}
