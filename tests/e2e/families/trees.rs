use copep_model::options::Method;
use copep_simulate::Settings;
use copep_tests::{Lab, Simulated, wrong_splits};
use copep_trees::{newick, path_lengths};

use super::{first_proteins, organelles};

fn supports(tree: &str) -> Vec<f64> {
    newick::read(tree).unwrap().value.nodes().iter().filter_map(|node| node.support).collect()
}

#[test]
fn both_methods_recover_the_true_tree() {
    let simulated = organelles(1);
    let lab = Lab::with(&simulated.genomes);
    for options in ["", " --seed 1", " --method peptides", " --distance poisson --builder nj"] {
        let tree = lab.copep(&format!("tree genomes{options}")).ok();
        assert_eq!(wrong_splits(&tree, &simulated.truth), 0, "{options}");
    }
}

#[test]
fn the_true_shape_gives_the_true_distances() {
    let simulated =
        Simulated::with(12, &Settings { genes: 30, gene_spread: 0.0, ..Settings::default() }, 2);
    let tree = Lab::with(&simulated.genomes).copep("tree genomes --option shape=1").ok();
    let total =
        |tree: &str| path_lengths(&newick::read(tree).unwrap().value).lower().iter().sum::<f64>();
    let ratio = total(&tree) / total(&simulated.truth);
    assert!((0.85..1.1).contains(&ratio), "{ratio}");
}

#[test]
fn headers_and_the_order_of_proteins_have_no_bearing() {
    let simulated = organelles(3);
    let reversed = simulated.genomes.iter().map(|(name, text)| {
        let records = text.rsplit('>').filter_map(|record| record.split_once('\n'));
        (name.clone(), records.map(|(_, sequence)| format!(">p\n{sequence}")).collect())
    });
    let [first, second] = [simulated.genomes.clone(), reversed.collect()].map(|it| Lab::with(&it));
    assert_eq!(first.copep("distances genomes").ok(), second.copep("distances genomes").ok());
}

#[test]
fn genomes_that_lack_genes_keep_their_places() {
    let mut simulated = organelles(4);
    for (_, text) in simulated.genomes.iter_mut().step_by(3) {
        *text = first_proteins(text, 7);
    }
    let tree = Lab::with(&simulated.genomes).copep("tree genomes").ok();
    assert_eq!(wrong_splits(&tree, &simulated.truth), 0);
}

#[test]
fn strangers_in_the_panel_and_scraps_are_kept_and_spoil_nothing() {
    let simulated = Simulated::with(12, &Settings::default(), 5);
    let lab = Lab::with(&simulated.genomes);
    for (number, (_, text)) in organelles(6).genomes.iter().take(3).enumerate() {
        lab.add(&(format!("stranger{number}"), text.clone()));
    }
    let (source, text) = &simulated.genomes[0];
    lab.add(&("gene".into(), first_proteins(text, 1)));
    lab.add(&("scrap".into(), format!(">p\n{}\n", &text.lines().nth(1).unwrap()[..40])));
    assert!(lab.copep("families genomes --json").json()["panel"].to_string().contains("stranger"));

    let ran = lab.copep("tree genomes");
    for warning in [
        "gene: it has only 8% of the core, so it is added to the tree of the others",
        "stranger0: it has only 0% of the core",
        "it is placed by `peptides`, beside stranger",
        "scrap: it has only 1% of the core: it is placed by `peptides`",
    ] {
        assert!(ran.stderr.contains(warning), "{warning}: {}", ran.stderr);
    }
    let tree = ran.ok();
    assert_eq!(wrong_splits(&tree, &simulated.truth), 0);
    let tree = newick::read(&tree).unwrap();
    assert_eq!(tree.names.len(), 17);
    let number = |name: &str| tree.names.iter().position(|it| it == name).unwrap();
    assert!(path_lengths(&tree.value).get(number("gene"), number(source)) < 0.03);
    assert!(!lab.copep("distances genomes").ok().to_lowercase().contains("nan"));
}

#[test]
fn unrelated_genomes_fall_back_on_peptides() {
    let unrelated =
        (0..4).map(|seed| (format!("g{seed}"), Simulated::new(3, seed).genomes.remove(0).1));
    let ran = Lab::with(&Vec::from_iter(unrelated)).copep("tree genomes");
    assert!(ran.stderr.contains("so `peptides` is used"), "{}", ran.stderr);
    assert_eq!(newick::read(&ran.ok()).unwrap().names.len(), 4);
}

#[test]
fn support_is_high_for_true_branches_and_low_for_little_data() {
    for (genes, resampled) in [(13, "columns"), (40, "families")] {
        let lab =
            Lab::with(&Simulated::with(10, &Settings { genes, ..Settings::default() }, 7).genomes);
        let answer = lab.copep("tree genomes --support 50 --json").json();
        assert_eq!(answer["settings"]["resampled"], resampled);
        let supports = supports(answer["newick"].as_str().unwrap());
        assert_eq!(supports.len(), 7);
        assert!(supports.iter().all(|support| (90.0..=100.0).contains(support)), "{supports:?}");
    }
    let little = Settings { genes: 1, length: 60, ..Settings::default() };
    let lab = Lab::with(&Simulated::with(20, &little, 7).genomes);
    assert!(supports(&lab.copep("tree genomes --support 50").ok()).iter().any(|&it| it < 70.0));
    lab.copep("tree genomes --support 5 --method peptides").fails_with("gives no support");
}

#[test]
fn a_newcomer_is_placed_before_the_exact_tree_is_built() {
    let simulated = organelles(8);
    let lab = Lab::with(&simulated.genomes[1..]);
    let _daemon = lab.watch();
    lab.copep("tree genomes").ok();
    let trees = lab.trees_after(Method::Core, || lab.add(&simulated.genomes[0]));
    assert_eq!(
        Vec::from_iter(trees.iter().map(|it| wrong_splits(&it.1, &simulated.truth))),
        [0, 0]
    );
}
