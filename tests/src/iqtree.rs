//! IQ-TREE, as the judge of likelihoods.

use crate::{Lab, peer, run};

/// Runs it on one thread in a lab, and gives its log-likelihood. Its tree is `iq.treefile`.
pub fn log_likelihood(lab: &Lab, arguments: &str) -> f64 {
    let mut iqtree = peer("iqtree2");
    iqtree.args(arguments.split(' ')).args("-nt 1 -seed 1 -pre iq -redo -quiet".split(' '));
    run(iqtree.current_dir(lab.path(""))).ok();
    let report = lab.read("iq.iqtree");
    let (_, rest) = report.split_once("Log-likelihood of the tree: ").unwrap();
    rest.split(' ').next().unwrap().parse().unwrap()
}
