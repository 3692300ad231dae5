//! The methods, and the caching of their trees.

pub mod core;
mod flattening;
pub mod genes;
mod mrp;
mod pairs;
pub mod peptides;
mod provisional;
mod publishing;
pub mod vectors;

use copep_model::options::{Method, Shard};
use copep_model::{Digest, DistanceMatrix, GenomeId, Node, Tree};
use copep_store::{Mapped, Record};

use crate::{Error, Job, Remarks, lock};

pub(crate) const FEWEST_GENOMES: usize = 3;

/// Raise this when a method would now give another tree, so that stored ones are made again.
const REVISION: u8 = 1;

impl Job<'_> {
    /// The tree of the snapshot's genomes, from the store if it is there. Under the folder's own
    /// settings it is also published.
    pub fn tree(&self) -> Result<Tree, Error> {
        self.require_genomes()?;
        let stamp = self.tree_stamp();
        let record = self.per_collection(&self.tree_kind(), stamp, |_| {
            let tree = self.within_budget(|| match self.method() {
                Method::Core => core::tree(self),
                Method::Peptides => peptides::tree(self),
                Method::Qr | Method::Svd => vectors::tree(self),
                Method::Genes => genes::tree(self),
                Method::Mrp => mrp::tree(self),
                Method::Flattening => flattening::tree(self),
            })?;
            self.check_plugin_options()?;
            let ids = self.snapshot.ids();
            Ok(Record::default().value(&ids).value(&tree.nodes()).value(&self.remarks()))
        })?;
        let (_, tree) = stored_tree(&record)?;
        *lock(&self.remarks) = record.value::<Remarks>(2)?;
        if self.is_as_configured() {
            self.publish(&tree, Some(stamp))?;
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
            Method::Core => core::replicates(self, &numbers),
            Method::Genes => genes::replicates(self, &numbers),
            other => {
                Err(Error::analysis(format!("--shard is for `core` and `genes`, not `{other}`")))
            }
        })?;
        self.check_plugin_options()?;
        Ok((self.stamp().with(format!("{:?}", self.options)).finish(), trees))
    }

    /// Makes the method's records that depend on one genome alone. The rows of `core` are not among
    /// them: they need the panel.
    pub(crate) fn prepare(&self) -> Result<(), Error> {
        match self.method() {
            Method::Qr | Method::Svd => vectors::prepare(self),
            _ => Ok(()),
        }
    }

    /// Refuses a collection that is too small for a tree.
    pub fn require_genomes(&self) -> Result<(), Error> {
        let genomes = self.genomes().len();
        if genomes < FEWEST_GENOMES { Err(Error::TooFewGenomes(genomes)) } else { Ok(()) }
    }

    /// One-off options get a slot of their own, so that they never displace the published tree.
    fn tree_kind(&self) -> String {
        let variant = if self.is_as_configured() { "" } else { "/other" };
        format!("tree/{}{variant}", self.method())
    }

    fn tree_stamp(&self) -> Digest {
        let mut stamp = self.stamp();
        stamp.with([REVISION]).with(format!("{:?}", self.options));
        // `genes`, `mrp`, `flattening` and `--dims auto` rest on the families of `core`.
        stamp.with(format!("{:?}", self.snapshot.settings.options_of(Method::Core)));
        stamp.with(self.plugins.fingerprint().0).finish()
    }
}

fn stored_tree(record: &Mapped) -> Result<(Vec<GenomeId>, Tree), Error> {
    let (ids, nodes): (Vec<GenomeId>, Vec<Node>) = (record.value(0)?, record.value(1)?);
    let tree = Tree::new(ids.len(), nodes).map_err(Error::analysis)?;
    Ok((ids, tree))
}
