//! Samples of reads that are not what they should be.

use copep_tests::{Lab, Sequencer};
use serde_json::json;

use super::outbreak;

fn reads(species: u64, isolate: usize, depth: f64) -> Vec<u8> {
    Sequencer::new(&outbreak(6, 350_000, species).draft(isolate), isolate as u64)
        .pairs(depth)
        .concat()
}

#[test]
fn a_shallow_sample_a_mixture_and_a_second_species_are_each_flagged_by_name() {
    let lab = Lab::default();
    lab.write("genomes/pure.fq", reads(1, 0, 15.0));
    lab.write("genomes/shallow.fq", reads(1, 1, 4.0));
    lab.write("genomes/mixed.fq", [reads(1, 0, 28.0), reads(1, 5, 12.0)].concat());
    lab.write("genomes/two.fq", [reads(1, 2, 32.0), reads(2, 0, 8.0)].concat());
    let (genomes, said) = (lab.genomes(), lab.copep("tree genomes").stderr);
    assert_eq!(genomes["pure"]["flags"], json!([]));
    for (name, flag, words) in [
        ("shallow", "low-depth", "have too little depth"),
        ("mixed", "mixture", "seem to be a mixture of strains"),
        ("two", "second-species", "seem to hold a second species"),
    ] {
        assert!(
            genomes[name]["flags"].as_array().unwrap().contains(&json!(flag)),
            "{}",
            genomes[name]
        );
        assert!(said.contains(&format!("{name}: its reads {words}")), "{said}");
    }
    let pairs = lab.pairs("--measure snps");
    assert!(pairs.contains(&("mixed".into(), "pure".into(), 0.0)), "no site is guessed: {pairs:?}");
}

#[test]
fn a_metagenome_a_genome_over_the_budget_and_a_cut_file_are_refused_with_the_cause() {
    let lab = Lab::default();
    let community = [(1, 1.0), (2, 4.0), (3, 14.0)].into_iter().flat_map(|(level, depth)| {
        (0..(14.0 / depth) as u64).map(move |species| {
            Sequencer::new(&outbreak(2, 60_000, 100 * level + species).draft(0), 0)
                .pairs(6.0 * depth)
                .concat()
        })
    });
    lab.write("genomes/soil.fq", Vec::from_iter(community).concat());
    let whole = reads(1, 0, 15.0);
    lab.write("genomes/cut_R1.fq", &whole);
    lab.write("genomes/cut_R2.fq", &whole[..5000]);
    lab.write("genomes/large.fq", whole);
    let said = lab.copep("status genomes --memory 20M").stderr;
    assert!(said.contains("cut_R1.fq: cut_R2.fq: line ") && said.contains("has no end"), "{said}");
    assert!(said.contains("large.fq: its reads are of a genome or a metagenome"), "{said}");
    let said = lab.copep("status genomes").stderr;
    assert!(
        said.contains("soil.fq: its reads look like a metagenome") && !said.contains("large"),
        "{said}"
    );
}
