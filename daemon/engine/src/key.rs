//! The keys of derived records: where each is kept, and all that it is made from.

use std::fmt::Display;

use copep_model::{Digest, Hasher};
use copep_store::Slot;
use serde::Serialize;

use crate::code::CODE;

/// A stamp begins with so many bytes of [`CODE`], which tell whose record it is whatever its inputs.
const SIGNATURE: usize = 5;

/// The records that can be made again from the genomes. Only the code that wrote one ever reads it,
/// so their layouts are free to change.
#[derive(Clone, Copy)]
pub(crate) enum Derived {
    Answer,
    Counts,
    Differences,
    Factors,
    Families,
    Genes,
    Identities,
    Pairs,
    Regions,
    Row,
    Sketch,
    Subtree,
    Tree,
}

copep_model::spell!(Derived {
    Answer = "answer",
    Counts = "counts",
    Differences = "differences",
    Factors = "factors",
    Families = "families",
    Genes = "genes",
    Identities = "identities",
    Pairs = "pairs",
    Regions = "regions",
    Row = "row",
    Sketch = "sketch",
    Subtree = "subtree",
    Tree = "tree"
});

impl Derived {
    /// Whether a slot is for a record of this kind.
    pub fn is_in(self, slot: &Slot) -> bool {
        slot.kind.split('/').next() == Some(self.word())
    }

    /// Whether a slot is for a derived record.
    pub fn fills(slot: &Slot) -> bool {
        slot.kind.split('/').next().is_some_and(|word| word.parse::<Self>().is_ok())
    }
}

/// Whether this code made the derived record with this stamp.
pub(crate) fn is_ours(stamp: Digest) -> bool {
    stamp.0.starts_with(&CODE.0[..SIGNATURE])
}

/// Names a derived record.
///
/// There are two slots for each: one for the folder's own settings, and one that all one-off
/// settings share. So a trial never displaces what the published trees are updated from, and a
/// hundred trials take the room of one.
#[derive(Clone)]
pub(crate) struct Key {
    /// The kinds of both slots, with that of this record first.
    kinds: [String; 2],
    inputs: Hasher,
}

impl Key {
    /// A record of the method or query `owner`, which so far depends on the code alone.
    pub fn new(derived: Derived, owner: impl Display) -> Self {
        let kinds = [format!("{derived}/{owner}"), format!("{derived}/{owner}/other")];
        Self { kinds, inputs: Hasher::default().with(CODE.0).clone() }
    }

    /// Adds something that the record is made from.
    #[must_use]
    pub fn with(mut self, input: &impl Serialize) -> Self {
        self.inputs.with(encoded(input));
        self
    }

    /// Moves the record to the slot for one-off settings, if it is made under such.
    #[must_use]
    pub fn one_off_if(mut self, is_one_off: bool) -> Self {
        if is_one_off {
            self.kinds.sort_by_key(|kind| std::cmp::Reverse(kind.len()));
        }
        self
    }

    /// The kind of the slot that the record is written to.
    pub fn kind(&self) -> &str {
        &self.kinds[0]
    }

    /// The same, if it were [moved](Self::one_off_if).
    pub fn kind_if(&self, is_one_off: bool) -> &str {
        self.kinds().max_by_key(|kind| kind.len()).filter(|_| is_one_off).unwrap_or(self.kind())
    }

    /// The kinds of the slots in which it may be found: the folder's settings can change.
    pub fn kinds(&self) -> impl Iterator<Item = &str> {
        self.kinds.iter().map(String::as_str)
    }

    pub fn stamp(&self) -> Digest {
        let mut stamp = self.inputs.finish();
        stamp.0[..SIGNATURE].copy_from_slice(&CODE.0[..SIGNATURE]);
        stamp
    }
}

/// A value as it enters a hash. JSON names each field, so two that are optional cannot be confused.
pub(crate) fn encoded(value: &impl Serialize) -> Vec<u8> {
    serde_json::to_vec(value).expect("settings and hashes are JSON")
}

#[cfg(test)]
mod tests {
    use copep_model::Options;

    use super::*;

    #[test]
    fn a_stamp_follows_the_inputs_and_not_the_slot() {
        let (mut k, mut rank) = (Options::default(), Options::default());
        (k.k, rank.rank) = (Some(4), Some(4));
        let key = |options| Key::new(Derived::Tree, "qr").with(options);
        assert_ne!(key(&k).stamp(), key(&rank).stamp());
        let one_off = key(&k).one_off_if(true).one_off_if(true);
        assert_eq!((one_off.stamp(), one_off.kind()), (key(&k).stamp(), "tree/qr/other"));
        assert!(is_ours(one_off.stamp()) && !is_ours(Digest::of("counts 1")));
    }
}
