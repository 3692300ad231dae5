//! Tree builders that start from a distance matrix.

mod bme;
mod clusters;
mod fitch;
mod joining;
mod subtrees;
mod upgma;

#[doc(hidden)]
pub use bme::bme;
use copep_plugin_api::Plugin;

/// The plugins of this crate.
pub static PLUGINS: &[Plugin] = &[
    Plugin::builder_from_matrix(c"nj", c"Neighbour joining", joining::nj),
    Plugin::builder_from_matrix(
        c"bionj",
        c"Neighbour joining that weighs distances by their variance",
        joining::bionj,
    ),
    Plugin::builder_from_matrix(c"upgma", c"Average linkage: a rooted clock tree", upgma::upgma),
    Plugin::builder_from_matrix(
        c"bme",
        c"BIONJ, then balanced minimum evolution by SPR moves",
        bme::bme,
    ),
    Plugin::builder_from_matrix(
        c"fitch",
        c"Least squares with weights 1/d², by SPR moves",
        fitch::fitch,
    ),
];
