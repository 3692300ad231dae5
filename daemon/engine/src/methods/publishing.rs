//! Which trees are published: those made under the folder's own settings.

use copep_model::{Digest, GenomeId, Tree};
use copep_trees::{clamp_lengths, newick};

use super::stored_tree;
use crate::generations::seconds_now;
use crate::{Error, Job, Published};

impl Job<'_> {
    /// The method's last exact tree and its genomes, if a provisional tree is wanted.
    pub(super) fn tree_to_extend(&self) -> Option<(Vec<GenomeId>, Tree)> {
        self.listener.filter(|_| self.is_as_configured())?;
        stored_tree(&self.earlier(&self.tree_kind())?).ok()
    }

    /// Publishes a tree to stand in until the exact one is ready.
    pub(super) fn publish_provisional(&self, tree: &Tree) -> Result<(), Error> {
        self.publish(tree, None)
    }

    /// An exact tree comes with its stamp.
    pub(super) fn publish(&self, tree: &Tree, stamp: Option<Digest>) -> Result<(), Error> {
        let mut tree = tree.clone();
        clamp_lengths(&mut tree);
        let remarks = self.remarks();
        let published = Published {
            generation: self.snapshot.generation,
            time: seconds_now(),
            provisional: stamp.is_none(),
            genomes: tree.taxa(),
            newick: newick::write(&tree, self.snapshot.names()),
            notes: remarks.notes(self.snapshot),
            settings: remarks.settings,
        };
        let is_news = self.engine.publish(self.method(), stamp.unwrap_or_default(), &published)?;
        if let Some(listener) = self.listener.filter(|_| is_news) {
            listener(&published);
        }
        Ok(())
    }

    pub(super) fn is_as_configured(&self) -> bool {
        self.may_publish && self.options == self.snapshot.settings.options_of(self.method())
    }
}
