//! How a tree is shown and saved.

use copep_tests::{Lab, Simulated, wrong_splits};

fn lab_with_matrix() -> Lab {
    let lab = Lab::default();
    lab.write("four.phy", "4\nA 0 2 6 6\nB 2 0 6 6\nC 6 6 0 4\nD 6 6 4 0\n");
    lab
}

#[test]
fn the_ending_chooses_the_format() {
    let lab = lab_with_matrix();
    for (file, start) in [
        ("tree.nwk", &b"(A:1,B:1,"[..]),
        ("tree.txt", b"(A:1,B:1,"),
        ("tree.nex", b"#NEXUS"),
        ("tree.SVG", b"<svg "),
        ("tree.png", b"\x89PNG"),
        ("tree.pdf", b"%PDF-"),
        ("tree.html", b"<!doctype html>"),
    ] {
        lab.copep(&format!("tree --matrix four.phy -o {file}")).ok();
        assert!(std::fs::read(lab.path(file)).unwrap().starts_with(start), "{file}");
    }
    assert_eq!(lab.copep("tree --matrix four.phy -o tree.eps").code, Some(2));
    assert!(!lab.path("tree.eps").exists());
}

#[test]
fn a_pipe_gets_newick_unless_a_drawing_is_asked_for() {
    let lab = lab_with_matrix();
    assert_eq!(wrong_splits(&lab.copep("tree --matrix four.phy").ok(), "((A,B),C,D);"), 0);
    let drawing = lab.copep("tree --matrix four.phy --format text --width 30 --outgroup D").ok();
    assert!(drawing.lines().next().unwrap().ends_with("─ D"), "{drawing}");
    assert!(drawing.lines().all(|line| line.chars().count() <= 30), "{drawing}");
}

#[test]
fn the_names_table_colours_pictures_and_annotates_itol() {
    let genomes = Simulated::new(5, 1).genomes;
    let lab = Lab::with(&genomes);
    lab.copep("tree genomes --itol itol").fails_with("names.tsv");
    let table = format!("genome\tname\thost\n{}\tFirst one\tcow & calf\n", genomes[0].0);
    lab.write("genomes/names.tsv", table);

    lab.copep("tree genomes --colour-by Host -o tree.svg --itol itol").ok();
    let svg = lab.read("tree.svg");
    assert!(svg.contains("fill=\"#0b6fb8\">First one<") && svg.contains(">cow &amp; calf<"));
    assert!(lab.read("itol/strip-host.txt").ends_with("DATA\nFirst one\t#0b6fb8\tcow & calf\n"));
    assert!(lab.read("itol/tree.nwk").contains("'First one':"));
    lab.copep("tree genomes --colour-by year -o tree.svg")
        .fails_with("no column `year`, only host");
}
