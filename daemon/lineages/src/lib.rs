//! Close relatives: their groups, their differences from a reference, and their trees.
//!
//! A [`Sketch`] of each genome finds the [`groups`]. A few members of a group make its
//! [`Reference`], and each member is kept as its [`Differences`] from that. Those give the tree of a
//! [`Lineage`], down to single SNPs, or of a [`Clade`]; [`graft`] joins the trees.
//!
//! This crate serves copep's own and is no API: anything in it may change.
#![doc(hidden)]

mod align;
mod clade;
mod crowding;
mod foreign;
mod graft;
mod groups;
mod identity;
mod lineage;
mod links;
mod lots;
mod parsimony;
mod search;
mod sequences;
mod sites;
mod sketch;
mod spans;

pub use align::{Differences, Doubt, Place, Reference};
pub use clade::Clade;
pub use foreign::{odd_share, private_share};
pub use graft::{cherry, graft, root};
pub use groups::{Depth, Linkage, donors, groups, groups_within, link_by, outsiders};
pub use identity::{Identity, Peptides, ani};
pub use lineage::{Lineage, Masking, Pair, Resolved, Tract, root_between_snps};
pub use links::Link;
pub use search::Builder;
pub use sequences::Sequences;
pub use sites::Sites;
pub use sketch::{Likeness, Sketch};
pub use spans::Spans;
