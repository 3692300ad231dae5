//! Folders as other programs leave them.

use std::fs;

use copep_tests::{Lab, Simulated};
use serde_json::json;

fn names(lab: &Lab) -> Vec<String> {
    let genomes = lab.copep("genomes genomes --json").json();
    genomes.as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap().into()).collect()
}

#[test]
fn a_sample_of_many_files_is_one_leaf_and_follows_each_of_them() {
    let genomes = Simulated::new(5, 1).genomes;
    let (tidy, lab) = (Lab::with(&genomes), Lab::default());
    let file = |name: &str, gene: usize| {
        format!("genomes/{name}/run_x/busco_sequences/single_copy_busco_sequences/{gene}.faa")
    };
    let _daemon = lab.watch();
    for (name, text) in &genomes {
        for (gene, protein) in text.split('>').skip(1).enumerate() {
            lab.write(file(name, gene), format!(">{protein}"));
        }
        lab.write(file(name, 9).replace("single_copy", "fragmented"), ">part\nMKLEF\n");
    }
    assert_eq!(lab.copep("tree genomes").ok(), tidy.copep("tree genomes").ok());
    let status = lab.copep("status genomes").ok();
    assert!(
        status.contains("1.faa: read with taxon01/")
            && status.contains("9.faa: the same genome as")
    );

    let proteins = || lab.copep("status genomes --json").json()["proteins"].take();
    fs::remove_file(lab.path(file("taxon01", 3))).unwrap();
    assert_eq!(proteins(), 29);
    lab.write(file("taxon02", 4), ">a\nMKLEF\n>b\nMKLEY\n");
    assert_eq!(proteins(), 30);
    lab.copep("stop genomes").ok();
    assert_eq!(lab.copep("genomes genomes --no-wait --json").json()[0]["name"], "taxon01");

    lab.write("genomes/copep.toml", "samples = 'file'");
    assert_eq!(names(&lab).len(), 34);
}

#[test]
fn a_table_beside_the_genomes_reaches_them_by_accession() {
    let lab = Lab::default();
    let files = ["GCF_000000001.2_ASM1v2_protein", "GCF_000000002.1_ASM2v1_protein", "MN908947.3"];
    for (file, (_, text)) in files.iter().zip(Simulated::new(3, 2).genomes) {
        lab.write(format!("genomes/{file}.faa"), text);
    }
    let rows = "GCF_000000001.2\tone\tbat\nGCA_000000002.3\ttwo\tcow\nMN908947\tthree\tcat\n";
    lab.write("genomes/metadata.tsv", format!("Assembly Accession\tname\thost\n{rows}"));
    assert_eq!(names(&lab), files);
    let genomes = lab.copep("genomes genomes --json").json();
    assert_eq!(genomes[1]["metadata"], json!({"host": "cow", "name": "two"}));
    fs::rename(lab.path("genomes/metadata.tsv"), lab.path("genomes/names.tsv")).unwrap();
    assert_eq!(names(&lab), ["one", "three", "two"]);
}
