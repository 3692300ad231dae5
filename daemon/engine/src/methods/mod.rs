//! The methods, and the caching of their trees.

pub mod core;
#[doc(hidden)]
pub mod depths;
mod flattening;
pub mod genes;
#[doc(hidden)]
pub mod health;
mod mrp;
mod pairs;
pub mod peptides;
mod provisional;
mod publishing;
mod scope;
mod tree_record;
pub mod vectors;

use copep_model::options::{Method, Shard};
use copep_model::words::some_of;
use copep_model::{Digest, DistanceMatrix, Hasher, Tree};

use crate::key::encoded;
use crate::snapshot::FEWEST_GENOMES;
use crate::{Error, Job, lock};

impl Job<'_> {
    /// The tree of the snapshot's genomes, from the store if it is there. Under the folder's own
    /// settings it is also published.
    pub fn tree(&self) -> Result<Tree, Error> {
        self.require_genomes()?;
        let key = self.tree_key();
        let record = self.per_collection(&key, |_| {
            let tree = self.within_budget(|| match self.method() {
                Method::Core => depths::tree(self),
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
        self.within(self.estimated_heap() + copy, || match self.method() {
            Method::Core => core::distances(self),
            Method::Peptides => peptides::distances(self),
            Method::Qr | Method::Svd => vectors::distances(self),
            Method::Genes => genes::distances(self),
            method @ (Method::Mrp | Method::Flattening) => Err(Error::analysis(format!(
                "`{method}` builds its tree without distances: choose another --method"
            ))),
        })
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
