//! The methods, and the caching of their trees.

pub mod core;
#[doc(hidden)]
pub mod depths;
mod flattening;
mod frozen;
pub mod genes;
#[doc(hidden)]
pub mod health;
mod mrp;
mod pairs;
pub mod peptides;
#[doc(hidden)]
pub mod place;
mod provisional;
mod publishing;
mod scope;
mod tree_record;
pub mod vectors;

use copep_model::options::{Method, Shard};
use copep_model::words::some_of;
use copep_model::{Digest, DistanceMatrix, Hasher, Tree};

use crate::key::encoded;
use crate::memory::tree_bytes;
use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Job, lock};

/// What is done for a pack.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Work {
    /// Reading genomes.
    #[default]
    Genomes,
    /// Aligning them to the families of their collection.
    Rows,
    /// Building the regions of its tree.
    Regions,
}

copep_model::spell!(Work { Genomes = "genomes", Rows = "rows", Regions = "regions" });

impl Job<'_> {
    /// The tree of the snapshot's genomes, from the store if it is there. Under the folder's own
    /// settings it is also published.
    pub fn tree(&self) -> Result<Tree, Error> {
        self.require_genomes()?;
        let key = self.tree_key();
        let record = self.per_collection(&key, |_| {
            let tree = self.within_budget(|| match self.method() {
                Method::Core => frozen::tree(self),
                Method::Peptides => peptides::tree(self),
                Method::Qr | Method::Svd => vectors::tree(self),
                Method::Genes => genes::tree(self),
                Method::Mrp => mrp::tree(self),
                Method::Flattening => flattening::tree(self),
            })?;
            self.check_plugin_options()?;
            self.warn_of_genes();
            self.warn_of_twins();
            Ok(tree_record::new(&self.snapshot.ids(), &tree, &self.remarks()))
        })?;
        let (_, tree) = tree_record::tree(&record)?;
        *lock(&self.remarks) = tree_record::remarks(&record)?;
        if self.is_as_configured() {
            if self.method() == Method::Core {
                depths::follow_clusters(self)?;
            }
            self.publish(&tree, Some(key.stamp()))?;
        }
        Ok(tree)
    }

    /// The distances behind the tree.
    pub fn distances(&self) -> Result<DistanceMatrix, Error> {
        self.require_genomes()?;
        // Whoever asks will hold a copy, which is 2 bytes a pair more than a builder would.
        let copy = 2 * DistanceMatrix::pairs(self.genomes().len()) as u64;
        self.within(
            self.estimated_heap_with(tree_bytes(self.genomes().len())) + copy,
            || match self.method() {
                Method::Core => core::distances(self),
                Method::Peptides => peptides::distances(self),
                Method::Qr | Method::Svd => vectors::distances(self),
                Method::Genes => genes::distances(self),
                method @ (Method::Mrp | Method::Flattening) => Err(Error::analysis(format!(
                    "`{method}` builds its tree without distances: choose another --method"
                ))),
            },
        )
    }

    /// Hands over some rows of those distances, a few at a time, if a matrix of all would be large and
    /// the method can do without. Says whether it did.
    #[doc(hidden)]
    pub fn distance_rows(
        &self,
        from: &[usize],
        to: &[usize],
        take: impl FnMut(&[f64]) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let least = self.region_size().saturating_mul(if from.len() > 1 { 5 } else { 1 });
        let is_large = self.method() == Method::Core && self.genomes().len() > least;
        Ok(is_large && self.within_budget(|| core::distance_rows(self, (from, to), take))?)
    }

    /// Makes one share of the records of one kind that the tree of `core` rests on.
    pub(crate) fn prepare_share(&self, work: Work, shard: Shard) -> Result<(), Error> {
        self.require_genomes()?;
        let share = match (self.method(), work) {
            (Method::Core, Work::Rows) => core::share_of_rows,
            (Method::Core, Work::Regions) => core::share_of_regions,
            _ => return Ok(()),
        };
        self.within_budget(|| depths::on_trunk(self, |trunk| share(trunk, shard)))
    }

    /// One shard of the replicate trees behind the `support` option, and a hash that all
    /// shards of these genomes and options share.
    pub fn shard(&self, shard: Shard) -> Result<(Digest, Vec<Tree>), Error> {
        self.require_genomes()?;
        let replicates = self.options.support.ok_or(Error::analysis("--shard needs --support"))?;
        let numbers = shard.numbers(replicates);
        let trees = self.within_budget(|| match self.method() {
            Method::Core => depths::replicates(self, &numbers),
            Method::Genes => genes::replicates(self, &numbers),
            other => {
                Err(Error::analysis(format!("--shard is for `core` and `genes`, not `{other}`")))
            }
        })?;
        self.check_plugin_options()?;
        let run =
            Hasher::default().with(self.snapshot.digest().0).with(encoded(&self.options)).finish();
        Ok((run, trees))
    }

    /// Makes the method's records that depend on one genome alone. The rows of `core` are not among
    /// them: they need the panel.
    pub(crate) fn prepare(&self) -> Result<(), Error> {
        self.find_genes()?;
        match self.method() {
            Method::Qr | Method::Svd => vectors::prepare(self),
            _ => Ok(()),
        }
    }

    /// Passes on what the finder had to say of the genes that this job needed.
    fn warn_of_genes(&self) {
        for (number, genome) in self.genomes().iter().enumerate() {
            let (_, warnings) = genome.findings();
            warnings
                .into_iter()
                .skip(genome.warnings.len())
                .for_each(|it| self.warn(Some(number), it));
        }
    }

    fn warn_of_twins(&self) {
        let set = |set: &Vec<usize>| {
            some_of(set.iter().map(|it| format!("{{taxon {it}}}"))).replace(", ", " = ")
        };
        let twins = self.snapshot.twins();
        if !twins.is_empty() {
            self.warn(None, format!("identical genomes: {}", some_of(twins.iter().map(set))));
        }
    }

    /// Refuses a collection that is too small for a tree.
    pub fn require_genomes(&self) -> Result<(), Error> {
        let genomes = self.genomes().len();
        if genomes < FEWEST_GENOMES { Err(Error::TooFewGenomes(genomes)) } else { Ok(()) }
    }
}
