//! Folders as other programs leave them.

use std::fs;

use copep_tests::{Lab, Simulated};
use serde_json::json;

fn names(lab: &Lab) -> Vec<String> {
    lab.genomes().into_keys().collect()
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

#[test]
fn leaves_are_labelled_by_the_organism_of_a_report_or_of_their_own_file() {
    let (lab, genomes) = (Lab::default(), Simulated::new(4, 2).genomes);
    let row = |number: usize, strain: &str| {
        let organism = json!({"organismName": "Aus bus", "infraspecificNames": {"strain": strain}});
        json!({"accession": format!("GCF_00000000{number}.1"), "organism": organism}).to_string()
            + "\n"
    };
    for (number, (_, text)) in genomes[..3].iter().enumerate() {
        lab.write(format!("genomes/ncbi_dataset/data/GCF_00000000{number}.1/protein.faa"), text);
    }
    let report = [row(0, "K1"), row(1, "K2"), row(2, "K2"), row(9, "K9")].concat();
    lab.write("genomes/ncbi_dataset/data/assembly_data_report.jsonl", report);
    lab.write("genomes/x.gb", super::genbank("Cus dus", &genomes[3].1));
    assert_eq!(
        lab.genomes()["GCF_000000000.1"]["metadata"],
        json!({"organism": "Aus bus", "strain": "K1"})
    );
    assert!(
        lab.copep("status genomes").ok().contains("match no genome: 1, such as `GCF_000000009.1`")
    );
    lab.write("genomes/copep.toml", "label = 'organism'");
    assert_eq!(
        names(&lab),
        ["Aus bus K1", "Aus bus K2 GCF_000000001.1", "Aus bus K2 GCF_000000002.1", "Cus dus"]
    );
}
