//! The builders beside PHYLIP, on distances between real genomes.

use copep_model::DistanceMatrix;
use copep_tests::{Lab, data, run, wrong_splits};
use copep_trees::{newick, path_lengths, sort_taxa};

use copep_tests::phylip::phylip;

/// A lab whose `infile` is a matrix of up to so many genomes of a set, under names that PHYLIP takes.
fn lab_with(set: &str, method: &str, most: usize) -> (Lab, DistanceMatrix) {
    let lab = Lab::default();
    let mut command = lab.command(&format!("distances --store store --method {method} -o all.phy"));
    run(command.arg(data(&format!("{set}/genomes")))).ok();
    let all = copep_formats::read_matrix(&lab.path("all.phy")).unwrap().value;
    let matrix = all.select(&Vec::from_iter(0..all.taxa().min(most)));

    let row = |a| {
        let cells = (0..matrix.taxa()).map(|b| format!(" {}", matrix.get(a, b)));
        format!("t{a:03}      {}\n", String::from_iter(cells))
    };
    lab.write(
        "infile",
        format!("{}\n{}", matrix.taxa(), String::from_iter((0..matrix.taxa()).map(row))),
    );
    (lab, matrix)
}

fn ours(lab: &Lab, builder: &str) -> String {
    lab.copep(&format!("tree --matrix infile --builder {builder} --negative-lengths")).ok()
}

fn paths(tree: &str) -> DistanceMatrix {
    path_lengths(&sort_taxa(&newick::read(tree).unwrap()).value)
}

#[test]
fn nj_and_upgma_give_the_trees_of_phylip() {
    for set in ["vertebrates64", "invertebrates200"] {
        let (lab, _) = lab_with(set, "core", usize::MAX);
        for (builder, choices) in [("nj", ""), ("upgma", "N")] {
            phylip(&lab, "neighbor", choices);
            let (ours, theirs) = (ours(&lab, builder), lab.read("outtree"));
            assert_eq!(wrong_splits(&ours, &theirs), 0, "{builder} on {set}");
            // PHYLIP rounds each branch to five decimals.
            for (ours, theirs) in paths(&ours).lower().iter().zip(paths(&theirs).lower()) {
                assert!((ours - theirs).abs() < 2e-4, "{builder} on {set}: {ours}, {theirs}");
            }
        }
    }
}

#[test]
fn fitch_reaches_the_sum_of_squares_of_phylip_with_global_rearrangements() {
    for (set, method) in [
        ("fish25", "core"),
        ("plastids17", "core"),
        ("vertebrates64", "core"),
        ("vertebrates64", "peptides"),
    ] {
        let (lab, matrix) = lab_with(set, method, 30);
        phylip(&lab, "fitch", "G");
        let report = lab.read("outfile");
        let theirs = report.lines().rev().find_map(|line| line.strip_prefix("Sum of squares ="));
        let theirs: f64 = theirs.unwrap().trim().parse().unwrap();

        let tree = ours(&lab, "fitch");
        assert!(!tree.contains(":-"), "{tree}");
        let paths = paths(&tree);
        let terms = matrix.lower().iter().zip(paths.lower());
        let ours = 2.0 * terms.map(|(distance, path)| (1.0 - path / distance).powi(2)).sum::<f64>();
        println!("{set}, {method}: {ours:.5}, PHYLIP {theirs:.5}");
        assert!(ours <= theirs + 1e-5, "{set}, {method}: {ours}, PHYLIP {theirs}");
    }
}
