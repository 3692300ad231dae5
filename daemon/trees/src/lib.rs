//! Tools for [`Tree`](copep_model::Tree)s: text, consensus, comparison, rooting and lengths.
//!
//! A tree whose root has two children is rooted; any other is unrooted. Consensus, support and
//! comparison ignore the root. Nothing recurses, so depth is no limit.

mod branches;
mod changes;
mod clades;
mod compare;
mod consensus;
mod lengths;
pub mod mrp;
pub mod newick;
pub mod nexus;
mod placement;
mod projection;
mod quartets;
mod regions;
mod replicates;
mod reshape;
mod rooting;
mod sources;
mod splits;

#[doc(hidden)]
pub use branches::{label_branches, list_branches, trees_by_kind};
pub use changes::{Attachment, Changes, changes};
pub use compare::{RobinsonFoulds, SharedTaxa, robinson_foulds};
pub use consensus::{Rule, Tally, consensus};
pub use lengths::{clamp_lengths, fit_lengths, path_lengths};
#[doc(hidden)]
pub use lengths::{paths_from, taxa_around};
#[doc(hidden)]
pub use placement::attach_beside;
pub use placement::insert;
#[doc(hidden)]
pub use projection::{Anchor, anchor, hang_guests};
pub use quartets::{QuartetSimilarity, quartet_similarity};
#[doc(hidden)]
pub use regions::{Memo, Notes, Regions};
#[doc(hidden)]
pub use replicates::Replicator;
pub use reshape::{collapse, restrict, sort_taxa, unroot};
pub use rooting::{Outgrouped, RootError, root_at_midpoint, root_at_outgroup};
pub use sources::{Source, unlinked_taxa, with_concordance};
pub use splits::{Split, Support, splits};
