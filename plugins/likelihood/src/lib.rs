//! Trees by maximum likelihood.
//!
//! A tree from distances is given a model, which [`choose`] picks and [`estimate`] fits, and is then
//! improved by a [`search`] and given [`support`]. All of them work on a [`fit::Fit`], and that on
//! the vector kernels of [`pruning`].

mod analysis;
mod choose;
mod estimate;
mod fit;
mod lanes;
mod model;
mod patterns;
mod pruning;
mod search;
mod start;
mod support;
mod tree;

use copep_plugin_api::{Plugin, PluginOption};

/// The plugins of this crate.
pub static PLUGINS: &[Plugin] = &[Plugin::builder_from_alignment(
    c"ml",
    c"Maximum likelihood, with a fast bootstrap and SH-aLRT",
    analysis::likeliest_tree,
)
.refines()
.with_options(&[
    PluginOption::new(c"model", c"auto", c"Such as LG+F+G4 or GTR+G4; `auto` chooses by BIC"),
    PluginOption::new(
        c"rates",
        c"auto",
        c"`family` for a rate for each family, or `shared`; `auto` goes by BIC if the model does",
    ),
    PluginOption::new(c"search", c"spr", c"`spr`, `nni`, or `none` to keep the first topology"),
])];
