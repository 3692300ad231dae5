//! The regions and the routes of an earlier tree, so that an update makes only those that changed.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use copep_model::{Digest, Hasher, Node, Tree};
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// What is kept from one tree to the next. Whatever does not fit where it is wanted is made again.
#[derive(Default, Serialize, Deserialize)]
pub struct Notes {
    /// By the stamp of their taxa.
    trees: BTreeMap<Digest, Vec<Node>>,
    /// By the stamp of a backbone: the lots of taxa, and the branch of each.
    routes: BTreeMap<Digest, Vec<([u8; 8], u16)>>,
}

/// Earlier notes, and those of the tree at hand.
pub struct Memo {
    basis: Digest,
    lots: Vec<u64>,
    earlier: Vec<Notes>,
    present: Mutex<Notes>,
    built: AtomicUsize,
}

impl Memo {
    /// A taxon's lot is a hash of all that is its own, and `basis` one of all else that trees depend on.
    pub fn new(basis: Digest, lots: Vec<u64>, earlier: Vec<Notes>) -> Self {
        Self { basis, lots, earlier, present: Mutex::default(), built: AtomicUsize::new(0) }
    }

    /// The notes to keep, and the number of trees that had to be built.
    pub fn finish(self) -> (Notes, usize) {
        (std::mem::take(&mut *self.present()), self.built.load(Relaxed))
    }

    pub(super) fn lot(&self, taxon: usize) -> u64 {
        self.lots[taxon]
    }

    fn present(&self) -> MutexGuard<'_, Notes> {
        self.present.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn stamp(&self, taxa: &[usize]) -> Digest {
        let lots = Vec::from_iter(taxa.iter().map(|&taxon| self.lots[taxon].to_le_bytes()));
        Hasher::default().with(self.basis.0).with(lots.as_flattened()).finish()
    }

    pub(super) fn tree<E>(
        &self,
        taxa: &[usize],
        build: impl FnOnce() -> Result<Tree, E>,
    ) -> Result<Tree, E> {
        let stamp = self.stamp(taxa);
        let known = self
            .earlier
            .iter()
            .find_map(|it| Tree::new(taxa.len(), it.trees.get(&stamp)?.clone()).ok());
        self.built.fetch_add(usize::from(known.is_none()), Relaxed);
        let tree = known.map_or_else(build, Ok)?;
        self.present().trees.insert(stamp, tree.nodes().to_vec());
        Ok(tree)
    }

    /// The branch of each taxon on a backbone of so many nodes.
    pub(super) fn routes<E>(
        &self,
        taxa: &[usize],
        backbone: &[usize],
        nodes: usize,
        route: impl FnOnce(&[usize]) -> Result<Vec<u16>, E>,
    ) -> Result<Vec<u16>, E> {
        let (stamp, lot) = (self.stamp(backbone), |taxon: &usize| self.lots[*taxon].to_le_bytes());
        let mut known = FxHashMap::with_capacity_and_hasher(taxa.len(), Default::default());
        let earlier = self.earlier.iter().filter_map(|notes| notes.routes.get(&stamp)).flatten();
        known.extend(earlier.copied().filter(|&(_, node)| usize::from(node) < nodes));
        let new = Vec::from_iter(taxa.iter().copied().filter(|it| !known.contains_key(&lot(it))));
        known.extend(new.iter().map(lot).zip(route(&new)?));
        let routes = Vec::from_iter(taxa.iter().map(|taxon| (lot(taxon), known[&lot(taxon)])));
        let branches = routes.iter().map(|route| route.1).collect();
        self.present().routes.insert(stamp, routes);
        Ok(branches)
    }
}
