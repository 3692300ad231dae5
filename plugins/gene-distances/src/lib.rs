//! Distances on a gene alignment.
//!
//! Beside its plugins the crate offers the two things that they rest on: the [`jtt`] model, and the
//! [`spectral`] transform of a protein.

pub mod jtt;
mod likelihood;
mod sites;
pub mod spectral;

use copep_plugin_api::{Alignment, Alphabet, Plugin, PluginOption, Result};

use crate::spectral::Scalings;

/// The plugins of this crate.
pub static PLUGINS: &[Plugin] = &[
    sitewise(Plugin::distance_on_alignment(c"p", c"The share of sites that differ", sites::p)),
    sitewise(Plugin::distance_on_alignment(
        c"poisson",
        c"Replacements a site, all sites at one rate",
        sites::poisson,
    )),
    sitewise(Plugin::distance_on_alignment(
        c"gamma",
        c"Replacements a site, with gamma-distributed rates",
        sites::gamma,
    ))
    .with_options(&[PluginOption::new(
        c"shape",
        c"1",
        c"The shape α of the gamma distribution",
    )]),
    sitewise(Plugin::distance_on_alignment(
        c"jc69",
        c"Substitutions a site of DNA, by Jukes and Cantor",
        sites::jukes_cantor,
    )),
    sitewise(Plugin::distance_on_alignment(
        c"jtt",
        c"Replacements a site, by maximum likelihood under the JTT model",
        likelihood::jtt,
    )),
    Plugin::distance_on_alignment(
        c"spectral",
        c"Spectral covariance, with one scaling for both proteins of a pair",
        |context, alignment, out| spectral::distances(context, alignment, Scalings::Common, out),
    )
    .ordered()
    .may_omit(),
    Plugin::distance_on_alignment(
        c"spectral-taxon",
        c"Spectral covariance, with a scaling for each taxon",
        |context, alignment, out| spectral::distances(context, alignment, Scalings::ByTaxon, out),
    )
    .ordered()
    .may_omit(),
];

/// A distance over the sites that both taxa have, of which there may be none.
const fn sitewise(plugin: Plugin) -> Plugin {
    plugin.pairwise().may_omit()
}

fn require(alphabet: Alphabet, alignment: &Alignment<'_>) -> Result<()> {
    match (alphabet, alignment.alphabet) {
        (Alphabet::Protein, Alphabet::Dna) => Err("it needs proteins; for DNA use jc69".into()),
        (Alphabet::Dna, Alphabet::Protein) => Err("it needs DNA; for proteins use jtt".into()),
        _ => Ok(()),
    }
}
