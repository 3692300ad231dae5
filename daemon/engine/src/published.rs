//! Published trees: for each method and generation, the tree under the folder's settings.

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use copep_model::Digest;
use copep_model::options::Method;
use copep_model::steps::Step;
use copep_store::{Record, Slot, Store};
use serde::{Deserialize, Serialize};

use crate::key::{encoded, is_ours};
use crate::remarks::stored_steps;
use crate::{Engine, Error, Job, lock};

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

/// How a method's published tree stands to the one that the folder should have.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Standing {
    /// The generation and the stamp of the tree that it should have.
    pub wanted: (u64, Digest),
    /// Why the published one is not that, unless it is.
    pub shortfall: Option<String>,
}

/// The newest tree of each method, with its stamp.
#[derive(Default)]
pub(crate) struct Shelf {
    trees: HashMap<Method, (Published, Digest)>,
    /// The trees up to this generation are only history.
    withdrawn: u64,
}

impl Shelf {
    pub fn load(store: &Store, last_barren: u64) -> Result<Self, Error> {
        let mut shelf = Self::default();
        for (method, generations) in generations(store) {
            match generations.last().map_or(Ok(None), |&newest| read(store, method, newest)) {
                Ok(newest) => shelf.trees.extend(newest.map(|newest| (method, newest))),
                Err(copep_store::Error::Damaged { .. }) => {}
                Err(error) => return Err(error.into()),
            }
        }
        shelf.withdraw(store, last_barren);
        Ok(shelf)
    }

    /// Takes down the trees from before a generation that had too few genomes for new ones.
    pub fn withdraw(&mut self, store: &Store, last_barren: u64) {
        self.withdrawn = last_barren;
        for (method, _) in self.trees.extract_if(|_, (tree, _)| tree.generation <= last_barren) {
            // If this fails, the next opening of the store tries again.
            let _ = store.withdraw_file(&file_name(method));
        }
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

fn read(
    store: &Store,
    method: Method,
    generation: u64,
) -> Result<Option<(Published, Digest)>, copep_store::Error> {
    let Some(stored) = store.get(&slot(method, generation)) else { return Ok(None) };
    let record = stored.open()?;
    Ok(Some((Published { steps: stored_steps(&record, 1), ..record.value(0)? }, record.stamp())))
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
        lock(&self.shelf).trees.get(&method).map(|(tree, _)| tree.clone())
    }

    /// The tree that a method published for one generation.
    pub fn tree_at(&self, method: Method, generation: u64) -> Result<Option<Published>, Error> {
        Ok(read(&self.store, method, generation)?.map(|(tree, _)| tree))
    }

    /// The generations whose tree of a method the store holds, oldest first.
    #[doc(hidden)]
    pub fn generations_with_tree(&self, method: Method) -> Vec<u64> {
        generations(&self.store).remove(&method).unwrap_or_default()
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
        let newest = tree.generation > shelf.withdrawn
            && shelf.trees.get(&method).is_none_or(|(shelved, _)| rank(shelved) <= rank(tree));
        if newest && !(known && self.file_holds(method, tree)) {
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
        if newest && (!known || !shelf.trees.contains_key(&method)) {
            shelf.trees.insert(method, (tree.clone(), stamp));
        }
        Ok(newest && !known)
    }

    fn file_holds(&self, method: Method, tree: &Published) -> bool {
        let text = std::fs::read_to_string(self.tree_file(method));
        text.is_ok_and(|text| text.strip_suffix('\n') == Some(&tree.newick))
    }
}

impl Job<'_> {
    /// Whether the published tree of the job's method is the one that this job would make.
    #[doc(hidden)]
    pub fn standing(&self) -> Standing {
        let (generation, stamp) = (self.snapshot.generation, self.tree_key().stamp());
        let shortfall = match lock(&self.engine.shelf).trees.get(&self.method()) {
            None => Some("none is published".into()),
            Some((tree, _)) if tree.generation != generation => {
                Some(format!("of generation {}", tree.generation))
            }
            Some((tree, _)) if tree.provisional => Some("provisional".into()),
            Some((_, published)) if !is_ours(*published) => Some("made by another copep".into()),
            Some((_, published)) if *published != stamp => {
                Some("made with other settings or plugins".into())
            }
            Some((tree, _)) if !self.engine.file_holds(self.method(), tree) => {
                Some("its file was changed or removed".into())
            }
            Some(_) => None,
        };
        Standing { wanted: (generation, stamp), shortfall }
    }
}
