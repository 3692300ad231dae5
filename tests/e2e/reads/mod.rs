//! Raw reads as genomes.

mod daemon;
mod faults;

use copep_simulate::{Outbreak, OutbreakSettings};
use copep_tests::{Lab, Sequencer, wrong_splits};
use copep_trees::newick;

fn outbreak(isolates: usize, bases: usize, seed: u64) -> Outbreak {
    let mut settings = OutbreakSettings::default();
    (settings.isolates, settings.bases, settings.snps) = (isolates, bases, 6.0);
    Outbreak::new(&settings, seed).unwrap()
}

#[test]
fn reads_and_assemblies_give_one_true_tree_and_no_snp_too_many() {
    let (lab, outbreak) = (Lab::default(), outbreak(8, 100_000, 1));
    let truth = outbreak.truth();
    for (isolate, name) in truth.names.iter().enumerate() {
        let mut sequencer = Sequencer::new(&outbreak.draft(isolate), isolate as u64);
        match isolate {
            0 | 1 => lab.add_pair(name, sequencer.pairs([20.0, 200.0][isolate])),
            2 => lab.write(format!("genomes/{name}.txt"), sequencer.pairs(30.0).concat()),
            3 => lab.write(format!("genomes/{name}.fq"), sequencer.long(50.0)),
            _ => lab.add_dna(name, &outbreak.draft(isolate)),
        }
    }
    let tree = lab.copep("tree genomes").ok();
    assert_eq!(wrong_splits(&tree, &newick::write(&truth.value, &truth.names)), 0);
    let number = |name: &str| truth.names.iter().position(|it| it == name).unwrap();
    for (a, b, snps) in lab.pairs("--measure snps") {
        let truth = outbreak.snps(number(&a), number(&b)) as f64;
        assert!((truth - 4.0..=truth).contains(&snps), "{a} {b}: {snps} for {truth}");
    }
    let genomes = lab.genomes();
    for (name, depth) in truth.names.iter().zip([20.0, 200.0, 30.0, 50.0]) {
        let (genome, near) = (&genomes[name], |value: &serde_json::Value, to: f64| {
            (value.as_f64().unwrap() / to - 1.0).abs() < 0.2
        });
        let found = &genome["reads"];
        assert!(near(&found["depth"], depth) && near(&found["genome_size"], 1e5), "{genome}");
        assert!(
            near(&found["share_called"], 1.0) && genome["flags"] == serde_json::json!([]),
            "{genome}"
        );
    }
    assert!(lab.size_of("genomes/.copep/packs") < 3_000_000, "the store keeps no reads");

    std::fs::create_dir(lab.path("packs")).unwrap();
    lab.copep("encode genomes -o packs/all.pack").ok();
    assert_eq!(lab.copep("tree packs").ok(), tree);
    assert_eq!(lab.fresh("tree"), tree);
}

#[test]
fn a_setting_takes_the_organelle_from_a_skim() {
    let (lab, organelle) = (Lab::default(), outbreak(2, 16_000, 2).draft(0));
    let nuclear = Sequencer::new(&outbreak(2, 3_000_000, 3).draft(0), 1).pairs(0.5).concat();
    lab.write(
        "genomes/skim.fq",
        [nuclear, Sequencer::new(&organelle, 2).pairs(60.0).concat()].concat(),
    );
    lab.add_dna("whole", &organelle);
    lab.write("genomes/copep.toml", "reads = 'organelle'");
    let size = lab.genomes()["skim"]["reads"]["genome_size"].as_u64().unwrap();
    assert!((15_000..16_100).contains(&size), "{size}");
    assert_eq!(lab.pairs("--measure snps"), [("skim".into(), "whole".into(), 0.0)]);
}
