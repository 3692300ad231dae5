//! Published trees: for each method and generation, the tree under the folder's settings.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use copep_model::Digest;
use copep_model::options::Method;
use copep_model::steps::Step;
use copep_store::{Record, Slot, Store};
use serde::{Deserialize, Serialize};

use crate::key::encoded;
use crate::remarks::stored_steps;
use crate::{Engine, Error, lock};

/// How many of each method's trees the store keeps.
const KEPT_TREES: usize = 256;

/// A tree that a method published.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Published {
    /// The generation that it shows.
    pub generation: u64,
    /// When it was published, in seconds since 1970.
    pub time: u64,
    /// Whether the exact tree is still to come. Such a tree is not kept across a restart.
    pub provisional: bool,
    /// The number of leaves.
    pub genomes: usize,
    /// The tree, with no negative branch length.
    pub newick: String,
    /// What the method used.
    pub settings: BTreeMap<String, String>,
    /// What the method had to say.
    pub notes: Vec<String>,
    /// How it was made. They are the record's second section, which early stores lack.
    #[serde(skip)]
    pub steps: Vec<Step>,
}

impl Published {
    /// The seconds since it was published.
    pub fn age(&self) -> u64 {
        crate::generations::seconds_now().saturating_sub(self.time)
    }
}

/// The newest tree of each method.
pub(crate) struct Shelf(HashMap<Method, Published>);

impl Shelf {
    pub fn load(store: &Store) -> Self {
        let newest = generations(store).into_iter().filter_map(|(method, generations)| {
            Some((method, read(store, method, *generations.last()?).ok()??))
        });
        Self(newest.collect())
    }
}

fn slot(method: Method, generation: u64) -> Slot {
    Slot::of_collection(&format!("published/{method}/{generation}"))
}

fn file_name(method: Method) -> String {
    format!("{method}.nwk")
}

/// The generations of each method's stored trees, oldest first.
fn generations(store: &Store) -> BTreeMap<Method, Vec<u64>> {
    let parse = |kind: String| {
        let (method, generation) = kind.strip_prefix("published/")?.split_once('/')?;
        Some((method.parse().ok()?, generation.parse().ok()?))
    };
    let mut found: BTreeMap<Method, Vec<u64>> = BTreeMap::new();
    for (method, generation) in store.kinds().into_iter().filter_map(parse) {
        found.entry(method).or_default().push(generation);
    }
    found.values_mut().for_each(|generations| generations.sort_unstable());
    found
}

fn read(store: &Store, method: Method, generation: u64) -> Result<Option<Published>, Error> {
    let Some(stored) = store.get(&slot(method, generation)) else { return Ok(None) };
    let record = stored.open()?;
    Ok(Some(Published { steps: stored_steps(&record, 1), ..record.value(0)? }))
}

/// The slots of trees that are too old to keep.
pub(crate) fn expired(store: &Store) -> Vec<Slot> {
    let old = generations(store).into_iter().flat_map(|(method, generations)| {
        generations.into_iter().rev().skip(KEPT_TREES).map(move |it| slot(method, it))
    });
    old.collect()
}

impl Engine {
    /// The newest tree that a method has published.
    pub fn newest_tree(&self, method: Method) -> Option<Published> {
        lock(&self.shelf).0.get(&method).cloned()
    }

    /// The tree that a method published for one generation.
    pub fn tree_at(&self, method: Method, generation: u64) -> Result<Option<Published>, Error> {
        read(&self.store, method, generation)
    }

    /// The Newick file that holds a method's newest tree.
    pub fn tree_file(&self, method: Method) -> PathBuf {
        self.store.path().join(file_name(method))
    }

    /// Makes `tree` known, and says whether it is news. `stamp` tells an exact tree from another of
    /// the same generation, made under other settings.
    pub(crate) fn publish(
        &self,
        method: Method,
        stamp: Digest,
        tree: &Published,
    ) -> Result<bool, Error> {
        let mut shelf = lock(&self.shelf);
        let slot = slot(method, tree.generation);
        let known =
            self.store.get(&slot).is_some_and(|it| it.stamp() == stamp && it.open().is_ok());
        let rank = |tree: &Published| (tree.generation, !tree.provisional);
        let newest = shelf.0.get(&method).is_none_or(|shelved| rank(shelved) <= rank(tree));
        // The file goes first: once the record is there, nothing would write the file again.
        if newest && !(known && self.tree_file(method).exists()) {
            let write =
                if tree.provisional { Store::publish_interim_file } else { Store::publish_file };
            write(&self.store, &file_name(method), &format!("{}\n", tree.newick))?;
        }
        if !known && !tree.provisional {
            self.store.put(
                slot,
                stamp,
                &Record::default().value(tree).array(encoded(&tree.steps)),
            )?;
        }
        if newest && (!known || !shelf.0.contains_key(&method)) {
            shelf.0.insert(method, tree.clone());
        }
        Ok(newest && !known)
    }

    /// Takes the trees down, when too few genomes are left for new ones to replace them.
    pub(crate) fn withdraw_trees(&self) -> Result<(), Error> {
        let mut shelf = lock(&self.shelf);
        Ok(shelf
            .0
            .drain()
            .try_for_each(|(method, _)| self.store.withdraw_file(&file_name(method)))?)
    }
}
