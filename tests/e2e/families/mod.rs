//! `core`, `peptides`, `nearest`, `families` and `genomes`, on simulated genomes.

mod commands;
mod pangenome;
mod trees;

use copep_simulate::Settings;
use copep_tests::Simulated;
use serde_json::Value;

/// 24 genomes with 13 genes of 300 sites.
fn organelles(seed: u64) -> Simulated {
    Simulated::with(24, &Settings::default(), seed)
}

/// The first few proteins of a FASTA text.
fn first_proteins(text: &str, count: usize) -> String {
    text.split('>').skip(1).take(count).map(|record| format!(">{record}")).collect()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}
