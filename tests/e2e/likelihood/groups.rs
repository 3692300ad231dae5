use copep_tests::{Lab, Simulated, wrong_splits};
use copep_trees::newick;
use serde_json::Value;

fn length(answer: &Value) -> f64 {
    let tree = newick::read(answer["newick"].as_str().unwrap()).unwrap().value;
    tree.nodes().iter().filter_map(|node| node.length).sum()
}

#[test]
fn a_lineage_is_refined_on_its_snps_alone_and_among_strangers() {
    let lab = Lab::default();
    let truth =
        lab.copep("simulate genomes --outbreak --taxa 10 --bases 400000 --snps 8 --seed 1").ok();
    let alone = lab.copep("tree genomes --builder ml --support 200 --json").json();
    assert_eq!(wrong_splits(alone["newick"].as_str().unwrap(), &truth), 0);
    // The constant sites count: each costs about ln 4, and they set the scale of the lengths.
    let sites = -alone["log_likelihood"].as_f64().unwrap() / 4f64.ln();
    assert!((300_000.0..410_000.0).contains(&sites), "{sites}");
    let ratio = length(&alone) / length(&lab.copep("tree genomes --json").json());
    assert!((ratio - 1.0).abs() < 0.05, "{ratio}");

    // The model is the trunk's, and the lineage chooses its own.
    Simulated::new(5, 1).genomes.iter().for_each(|genome| lab.add(genome));
    let among =
        lab.copep("tree genomes --builder ml --option model=WAG --support 200 --json").json();
    assert_eq!(wrong_splits(among["newick"].as_str().unwrap(), &truth), 0);
    assert_eq!(among["model"], "WAG");
    let supports = |answer: &Value| {
        let branches = answer["branches"].as_array().unwrap().iter();
        Vec::from_iter(branches.map(|branch| branch["support"].to_string()))
    };
    let (inner, all) = (supports(&alone), supports(&among));
    assert!(inner.len() >= 5 && all.len() > inner.len(), "{inner:?} {all:?}");
    assert!(inner.iter().all(|support| all.contains(support)), "{inner:?} {all:?}");
}
