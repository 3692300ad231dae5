//! `ml`, partial genomes, and the user's own program, on simulated genomes.

mod groups;
mod partial;
mod program;
mod trees;

use copep_simulate::Settings;
use copep_tests::{Lab, Simulated};

/// Ten genomes with five genes, whose families are also exported to `core`.
fn lab() -> (Simulated, Lab) {
    let simulated =
        Simulated::with(10, &Settings { genes: 5, length: 300, ..Settings::default() }, 1);
    let lab = Lab::with(&simulated.genomes);
    lab.copep("families genomes --export core").ok();
    (simulated, lab)
}
