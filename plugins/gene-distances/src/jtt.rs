//! The Jones-Taylor-Thornton model of amino-acid replacement.
//!
//! The constants are those that Kosiol and Goldman (2005) derived from the counts of Jones, Taylor
//! and Thornton (1992), as PHYLIP uses them. Residues are numbered in the order
//! `ACDEFGHIKLMNPQRSTVWY`, and time is in expected replacements a site.

use std::sync::LazyLock;

use copep_substitution::Reversible;
use copep_substitution::matrices::JTT_DCMUT;

/// The number of amino acids.
pub const RESIDUES: usize = 20;

/// The equilibrium frequency of each residue.
pub const FREQUENCIES: [f64; RESIDUES] = JTT_DCMUT.frequencies;

pub(crate) static PROCESS: LazyLock<Reversible<RESIDUES>> = LazyLock::new(|| JTT_DCMUT.process());

/// Entry `[a][b]` is the probability that residue `a` has become `b` after `time`.
pub fn transition_probabilities(time: f64) -> [[f64; RESIDUES]; RESIDUES] {
    PROCESS.transition_probabilities(time)
}
