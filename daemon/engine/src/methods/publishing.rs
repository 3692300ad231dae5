//! Which trees are published: those made under the folder's own settings.

use copep_model::options::Method;
use copep_model::steps::Step;
use copep_model::{Digest, GenomeId, Options, Tree};
use copep_trees::{clamp_lengths, newick};

use super::tree_record;
use crate::generations::seconds_now;
use crate::key::{Derived, Key};
use crate::{Error, Job, Published};

impl Job<'_> {
    pub(crate) fn tree_key(&self) -> Key {
        self.key(Derived::Tree, self.method(), Options::clone)
            .one_off_if(!self.may_publish)
            .with(&self.snapshot.digest())
            // `genes`, `mrp`, `flattening` and `--dims auto` rest on the families of `core`, and
            // `core` turns to `peptides` where they fail it.
            .with(&[Method::Core, Method::Peptides].map(|it| self.snapshot.settings.options_of(it)))
            .with(&self.plugins.fingerprint())
            .with(&(self.mask_stamp(), self.frozen_stamp()))
            // A start tree speaks of genomes by name.
            .with(&self.options.start.as_ref().map(|_| self.snapshot.names()))
    }

    /// Whether anyone waits for a tree to stand in for the exact one.
    pub(super) fn wants_provisional(&self) -> bool {
        // A frozen tree must not move, even for a moment.
        self.listener.is_some() && self.is_as_configured() && self.options.frozen.is_none()
    }

    /// The method's last exact tree and its genomes, if a provisional tree is wanted.
    pub(super) fn tree_to_extend(&self) -> Option<(Vec<GenomeId>, Tree)> {
        self.wants_provisional().then_some(())?;
        tree_record::tree(&self.earlier(&self.tree_key())?).ok()
    }

    /// Publishes a tree to stand in until the exact one is ready.
    pub(super) fn publish_provisional(&self, tree: &Tree) -> Result<(), Error> {
        self.publish(tree, None)
    }

    /// Whether this generation has since come to want another tree, which ours must not replace.
    fn is_overtaken(&self) -> bool {
        let now = self.engine.snapshot();
        let wanted = || {
            let options = now.settings.options_of(self.method());
            self.engine.job(&now, &options, self.plugins, self).tree_key().stamp()
        };
        now.generation == self.snapshot.generation && wanted() != self.tree_key().stamp()
    }

    /// An exact tree comes with its stamp.
    pub(super) fn publish(&self, tree: &Tree, stamp: Option<Digest>) -> Result<(), Error> {
        if self.is_overtaken() {
            return Ok(());
        }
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
            steps: if stamp.is_some() { remarks.steps } else { vec![Step::Provisional] },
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
