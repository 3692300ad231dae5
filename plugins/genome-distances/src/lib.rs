//! Distances between genomes, from family rows or shared peptides.

#[allow(unsafe_code)]
mod kernels;
mod peptides;
mod sites;
mod weights;

use copep_plugin_api::{Plugin, PluginOption};

/// The plugins of this crate.
pub static PLUGINS: &[Plugin] = &[
    Plugin::distance_on_alignment(
        c"core",
        c"Mismatches adjusted for the rates of the columns that a pair shares, gamma-corrected",
        sites::distances,
    )
    .with_options(&[PluginOption::new(
        c"shape",
        c"auto",
        c"The gamma shape; `auto` takes it from the columns' variability",
    )])
    .pairwise()
    .takes_bases()
    .may_omit(),
    Plugin::distance_on_peptides(
        c"peptides",
        c"The divergence that explains the share of peptides in common",
        peptides::distances,
    )
    .pairwise(),
];
