//! The estimate behind `--memory`, beside the heap that is used.

use std::fs;
use std::path::Path;

use copep_tests::timing::seconds_and_heap;
use copep_tests::{Lab, data, run};

use super::vertebrates;

/// The analyses that are tried on each set.
const JOBS: [(&str, &[&str]); 6] = [
    ("vertebrates250", &["core", "peptides", "qr", "svd", "genes", "mrp"]),
    ("plastids120", &["core", "peptides", "qr", "svd", "genes"]),
    ("ecoli23", &["core", "peptides", "qr", "genes"]),
    ("ecoli14-dna", &["core", "qr"]),
    ("prokaryotes110", &["core", "peptides", "qr", "qr -k 5", "qr --scale-columns", "genes"]),
    ("vertebrates2456", &["core", "core --support 4", "peptides", "qr", "genes"]),
];

pub fn benchmark() {
    println!("set, method: estimate; heap with that as the budget; heap with none");
    for (set, methods) in JOBS {
        let lab = Lab::default();
        let folder =
            if set == "vertebrates2456" { vertebrates(&lab) } else { data(set).join("genomes") };
        for method in methods {
            let estimate = estimate(&lab, &folder, method);
            let [within, free] = [format!("--memory {estimate}M"), String::new()].map(|budget| {
                let tree = format!("tree --threads 2 --store store -m {method} {budget}");
                let (_, heap) = seconds_and_heap(lab.command(&tree).arg(&folder));
                fs::remove_dir_all(lab.path("store")).unwrap();
                heap
            });
            let verdict = if within <= estimate { "met" } else { "MISSED" };
            println!("{set}, {method}: {estimate} MB; {within:.0} MB ({verdict}); {free:.0} MB");
        }
    }
}

/// The megabytes that a refusal names.
pub fn estimate(lab: &Lab, folder: &Path, method: &str) -> f64 {
    let tree = format!("tree --threads 2 --store refused --memory 1k -m {method}");
    let refusal = run(lab.command(&tree).arg(folder)).stderr;
    fs::remove_dir_all(lab.path("refused")).unwrap();
    let (_, rest) = refusal.split_once("needs about ").expect(&refusal);
    rest.split(' ').next().unwrap().parse().unwrap()
}
