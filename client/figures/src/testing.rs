//! Small inputs for this crate's tests.

use copep_model::options::Method;
use copep_model::{Named, Tree};
use copep_protocol::genomes::GenomeSummary;
use copep_protocol::trees::TreeAnswer;
use serde_json::json;

use crate::{Metadata, Report};

pub fn tree(newick: &str) -> Named<Tree> {
    copep_trees::newick::read(newick).unwrap()
}

/// The deepest tree with this many leaves.
pub fn ladder(leaves: usize) -> Named<Tree> {
    let rungs: String = (1..leaves).map(|leaf| format!(",t{leaf}:1)90:1")).collect();
    tree(&format!("{}t0:1{rungs};", "(".repeat(leaves - 1)))
}

pub fn genome(name: &str, metadata: &[(&str, &str)]) -> GenomeSummary {
    let metadata: std::collections::BTreeMap<_, _> = metadata.iter().copied().collect();
    let genome = json!({
        "name": name, "file": "", "hash": "", "source": "", "proteins": 1, "residues": 1,
        "flags": [], "warnings": [], "metadata": metadata,
    });
    serde_json::from_value(genome).unwrap()
}

/// One column, from cells written `leaf=value` between spaces.
pub fn metadata(column: &str, cells: &str) -> Metadata {
    let mut metadata = Metadata::default();
    for (leaf, value) in cells.split(' ').filter_map(|cell| cell.split_once('=')) {
        metadata.set(leaf, column, value);
    }
    metadata
}

pub fn answer(method: Method, newick: &str) -> TreeAnswer {
    let answer = json!({
        "newick": newick, "method": method, "genomes": tree(newick).names.len(), "generation": 1,
        "provisional": false, "age_seconds": 0, "settings": {}, "notes": [],
    });
    serde_json::from_value(answer).unwrap()
}

pub fn report(trees: &[(Method, &str)]) -> Report {
    let mut report = Report::default();
    for &(method, newick) in trees {
        report.add_tree(&answer(method, newick)).unwrap();
    }
    report
}
