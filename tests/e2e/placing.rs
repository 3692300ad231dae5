//! Genomes from outside, and trees that stay put.

use copep_simulate::Settings;
use copep_tests::{Lab, Simulated, wrong_splits};
use copep_trees::{SharedTaxa, newick, path_lengths};

/// A folder of 20 genomes, and 3 more in `new`.
fn with_newcomers() -> (Lab, Simulated) {
    let simulated = Simulated::with(23, &Settings::default(), 2);
    let lab = Lab::with(&simulated.genomes[3..]);
    simulated.genomes[..3]
        .iter()
        .for_each(|(name, text)| lab.write(format!("new/{name}.faa"), text));
    (lab, simulated)
}

#[test]
fn a_genome_is_placed_beside_its_true_sister_and_is_not_added() {
    let (lab, simulated) = with_newcomers();
    let (before, truth) = (lab.copep("tree genomes").ok(), newick::read(&simulated.truth).unwrap());
    let answer = lab.copep("place new --on genomes --json").json();
    assert_eq!(answer["placements"].as_array().unwrap().len(), 3);
    for placement in answer["placements"].as_array().unwrap() {
        let sister: Vec<String> = serde_json::from_value(placement["sister"].clone()).unwrap();
        let own = placement["name"].as_str().unwrap();
        let rest = simulated.genomes[3..]
            .iter()
            .map(|it| &*it.0)
            .filter(|it| !sister.iter().any(|name| name == it));
        let claim = format!("({own},({}),({}));", sister.join(","), Vec::from_iter(rest).join(","));
        let both = SharedTaxa::of(&newick::read(&claim).unwrap(), &truth).unwrap();
        assert_eq!(
            copep_trees::robinson_foulds(&both.first, &both.second).only_first,
            0,
            "{claim}"
        );
        assert!(placement["confidence"].as_f64().unwrap() > 0.9);
    }
    assert_eq!(lab.copep("tree genomes").ok(), before);
    let _daemon = lab.watch();
    assert_eq!(
        lab.copep("place new --on genomes --json").json()["placements"],
        answer["placements"]
    );
    lab.write("empty.faa", "");
    lab.copep("place empty.faa --on genomes --strict").fails_with("empty.faa");
}

#[test]
fn jplace_names_a_branch_of_the_tree_that_was_given() {
    let (lab, simulated) = with_newcomers();
    lab.write("theirs.nwk", "(taxon04:1,taxon05:1,(taxon06:1,stranger:1):1,taxon07:1);");
    lab.write("copy.faa", &simulated.genomes[5].1);
    let ran = lab.copep("place copy.faa --on genomes --start theirs.nwk -o out.jplace");
    assert!(ran.stderr.contains("the folder lacks: stranger"), "{ran:?}");
    let jplace: serde_json::Value = serde_json::from_str(&lab.read("out.jplace")).unwrap();
    let (tree, placement) = (jplace["tree"].as_str().unwrap(), &jplace["placements"][0]);
    assert_eq!(tree.matches("taxon").count(), 4);
    assert!(tree.contains(&format!("taxon06:2{{{}}}", placement["p"][0][0])), "{jplace}");
    assert_eq!((&placement["n"][0], &jplace["version"]), (&"copy".into(), &3.into()));
}

#[test]
fn a_frozen_tree_and_its_alignment_stay_put_while_genomes_arrive() {
    let (lab, simulated) = with_newcomers();
    lab.copep("tree genomes -o genomes/paper.nwk").ok();
    let alignment = || {
        lab.copep("families genomes --export core").ok();
        lab.read("core/concatenation.faa")
    };
    let (paper, published) = (newick::read(&lab.read("genomes/paper.nwk")).unwrap(), alignment());
    lab.write("genomes/copep.toml", "[core]\nfrozen = 'paper.nwk'");
    simulated.genomes[..3].iter().for_each(|genome| lab.add(genome));

    let grown = lab.copep("tree genomes").ok();
    assert_eq!((grown.matches("taxon").count(), wrong_splits(&grown, &simulated.truth)), (23, 0));
    let both = SharedTaxa::of(&paper, &newick::read(&grown).unwrap()).unwrap();
    let [then, now] = [&both.first, &both.second].map(path_lengths);
    assert!(then.lower().iter().zip(now.lower()).all(|(a, b)| (a - b).abs() < 1e-5));
    let rows = alignment();
    assert!(published.split('>').all(|row| rows.contains(row)));

    lab.write("genomes/paper.nwk", "(taxon04,");
    lab.copep("tree genomes").fails_with("paper.nwk");
}
