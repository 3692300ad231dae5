//! `--memory`.

use copep_tests::{Lab, Simulated};

#[test]
fn work_that_cannot_fit_is_refused_beforehand_with_its_estimate() {
    let lab = Lab::with(&Simulated::new(4, 6).genomes);
    lab.copep("tree genomes --memory 1M").fails_with("MB of memory, and the budget is 1 MB");
    assert_eq!(lab.copep("verify genomes --json").json()["records"], 4, "only the segments");
    let _daemon = lab.watch_with(&mut lab.command("watch genomes --memory 60M"), "genomes/.copep");
    lab.copep("tree genomes -m peptides --memory 1M").fails_with("the budget is 1 MB");
    assert_eq!(lab.copep("tree genomes").ok().matches(',').count(), 3);
}

#[test]
fn the_budget_holds_for_every_source_and_analysis() {
    let lab = Lab::with(&Simulated::new(4, 6).genomes);
    lab.copep("families genomes --export export").ok();
    lab.copep("distances genomes -o matrix.phy").ok();
    for command in [
        "tree --matrix matrix.phy",
        "tree --genes export/alignments",
        "distances --alignment export/concatenation.faa",
        "distances genomes",
        "influence genomes",
        "motifs genomes",
    ] {
        lab.copep(&format!("{command} --memory 20M")).fails_with("and the budget is 20 MB");
        lab.copep(&format!("{command} --memory 100M")).ok();
    }
}

#[test]
fn the_least_budget_gives_the_tree_of_any_other() {
    let lab = Lab::with(&Simulated::new(60, 7).genomes);
    for options in ["--support 12", "--method qr --rank 30"] {
        let least = lab.estimate(&format!("tree genomes {options}"));
        let tree = |more: &str| lab.copep(&format!("tree genomes {options} {more}")).ok();
        assert_eq!(tree(&format!("--memory {least}M --store tight")), tree(""));
    }
}
