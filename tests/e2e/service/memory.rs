//! `--memory`.

use copep_tests::{Lab, Simulated, eventually};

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

#[test]
fn qr_is_kept_unless_it_is_turned_off_or_cannot_fit() {
    let lab = Lab::with(&Simulated::new(300, 8).genomes);
    let [core, qr] = ["core", "qr"].map(|it| lab.estimate(&format!("tree genomes -m {it}")));
    assert!(core < qr);
    let daemon = lab
        .watch_with(&mut lab.command(&format!("watch genomes --memory {core}M")), "genomes/.copep");
    eventually("qr steps aside", || lab.read("daemon.log").contains("qr: it steps aside"));
    assert_eq!(lab.copep("tree genomes").ok().matches(',').count(), 299);
    drop(daemon);

    lab.write("genomes/copep.toml", "keep_qr = false\nkeep = ['peptides']\n[qr]\nrank = 12");
    let _daemon = lab.watch();
    eventually("what is kept is there", || !lab.published("peptides").is_empty());
    assert!(!lab.copep("status genomes").ok().contains("qr"));
    lab.write("genomes/copep.toml", "[qr]\nrank = 12");
    eventually("qr is kept again", || !lab.published("qr").is_empty());
}
