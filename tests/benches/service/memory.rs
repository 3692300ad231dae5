//! The estimate behind `--memory`, beside the heap that is used.

use std::fs;

use copep_tests::sets::original;
use copep_tests::timing::seconds_and_heap;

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
        let lab = original(set);
        for method in methods {
            let tree = format!("tree genomes --threads 2 --method {method}");
            let estimate = lab.estimate(&tree);
            let [within, free] = [format!("--memory {estimate}M"), String::new()].map(|budget| {
                let mut command = lab.command(&format!("{tree} --json --store store {budget}"));
                let (_, heap) = seconds_and_heap(&mut command);
                fs::remove_dir_all(lab.path("store")).unwrap();
                heap
            });
            let verdict = if within <= estimate { "met" } else { "MISSED" };
            println!("{set}, {method}: {estimate} MB; {within:.0} MB ({verdict}); {free:.0} MB");
        }
    }
}
