//! The data of the report. `tests/real` has the page in a browser.

use copep_tests::{Lab, Simulated, wrong_splits};
use serde_json::Value;

fn column<'a>(rows: &'a Value, key: &str) -> Vec<&'a str> {
    rows.as_array().unwrap().iter().map(|row| row[key].as_str().unwrap()).collect()
}

#[test]
fn a_report_holds_the_trees_the_rejected_files_and_the_settings() {
    let lab = Lab::with(&Simulated::new(7, 2).genomes);
    lab.write("genomes/broken.faa.gz", b"\x1f\x8b\x08 cut short");
    let report = lab.copep("report genomes --support 20 --compare qr,peptides --json").json();

    assert_eq!(column(&report["trees"], "method"), ["core", "peptides", "qr"]);
    let qr = lab.copep("tree genomes --method qr").ok();
    assert_eq!(wrong_splits(report["trees"][2]["newick"].as_str().unwrap(), &qr), 0);
    assert_eq!(report["heat"]["cells"].as_array().unwrap().len(), 7 * 8 / 2);
    assert_eq!(column(&report["rejected"], "file"), ["broken.faa.gz"]);
    let paragraph = report["methods"]["paragraph"].as_str().unwrap();
    assert!(paragraph.contains(lab.copep("--version").ok().trim()), "{paragraph}");
    assert!(paragraph.contains("of 20 bootstrap replicates"), "{paragraph}");
}

#[test]
fn a_report_runs_no_method_that_was_not_asked_for() {
    let lab = Lab::with(&Simulated::new(7, 2).genomes);
    let methods = |command: &str| {
        let answer = lab.copep(&format!("{command} genomes --json")).json();
        column(&answer["trees"], "method").join(" ")
    };
    assert_eq!([methods("report"), methods("status")], ["core", "core"]);
    lab.copep("tree genomes --method qr").ok();
    lab.write("genomes/copep.toml", "keep = ['peptides']");
    assert_eq!(methods("report"), "core peptides");
}

#[test]
fn analyses_are_plotted_only_while_they_are_of_the_present_genomes() {
    let genomes = Simulated::new(7, 3).genomes;
    let lab = Lab::with(&genomes[1..]);
    let analyses = || lab.copep("report genomes --compare core --json").json()["analyses"].take();
    for command in ["dimensions", "motifs", "influence"] {
        lab.copep(&format!("{command} genomes")).ok();
    }
    assert_eq!(column(&analyses(), "title"), ["Dimensions", "Motifs", "Influence"]);
    lab.add(&genomes[0]);
    assert_eq!(analyses(), Value::Array(Vec::new()));
}

#[test]
fn the_methods_paragraph_tells_the_steps_that_were_taken() {
    let lab = Lab::with(&Simulated::new(7, 2).genomes);
    let paragraph = |lab: &Lab, options: &str| {
        let report = lab.copep(&format!("report genomes --compare core --json {options}")).json();
        report["methods"]["paragraph"].as_str().unwrap().to_owned()
    };
    for (options, holds, lacks) in [
        ("-m genes --support 5", "of 5 bootstrap replicates over columns", "permuted"),
        ("-m genes --distance spectral --support 2", "columns were permuted", "bootstrap"),
        ("-m genes --builder flattening", "from the concatenated alignment", "matrices"),
        ("-m mrp", "fitted to the distances of the core method", "replicates"),
        ("--distance p", "by copep's plugin p", "multiple substitutions"),
        ("--builder nj", "Saitou and Nei", "Gascuel"),
    ] {
        let paragraph = paragraph(&lab, options);
        assert!(paragraph.contains(holds) && !paragraph.contains(lacks), "{options}: {paragraph}");
    }

    // Genomes from separate simulations share no family, so `core` turns to peptides.
    let stranger = |seed| (format!("stranger{seed}"), Simulated::new(3, seed).genomes.remove(0).1);
    let paragraph = paragraph(&Lab::with(&[1, 2, 3, 4].map(stranger)), "");
    assert!(paragraph.contains("short peptides") && !paragraph.contains("aligned"), "{paragraph}");
}
