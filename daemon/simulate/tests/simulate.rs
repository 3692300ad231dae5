//! Simulated sequences against what theory expects of them.

use copep_model::{Alignment, Tree};
use copep_simulate::{Error, Model, Settings, Shape, Simulation, TreeSettings, random_tree};
use copep_substitution::matrices::JTT_DCMUT;

fn tree(taxa: usize, shape: Shape, branch_length: f64) -> Tree {
    random_tree(taxa, &TreeSettings { shape, branch_length, spread: 0.0 }, 1).value
}

/// The share of sites that differ between two taxa that are 0.6 apart.
fn mismatches(model: Model, gamma: Option<f64>) -> f64 {
    let settings = Settings { gamma, ..Settings::plain(200_000) };
    let pair =
        Simulation::new(&tree(2, Shape::Yule, 0.6), &settings, 1).unwrap().alignment(0, model);
    pair.row(0).iter().zip(pair.row(1)).filter(|(a, b)| a != b).count() as f64 / 200_000.0
}

#[test]
fn sites_differ_as_often_as_each_model_predicts() {
    let after = JTT_DCMUT.process().transition_probabilities(0.6);
    let unchanged: f64 = (0..20).map(|a| JTT_DCMUT.frequencies[a] * after[a][a]).sum();
    for (model, gamma, expected) in [
        (Model::Jtt, None, 1.0 - unchanged),
        (Model::JukesCantor, None, 0.75 * (1.0 - (-0.8f64).exp())),
        (Model::JukesCantor, Some(0.5), 0.75 * (1.0 - (1.0 + 0.8 / 0.5f64).powf(-0.5))),
    ] {
        assert!((mismatches(model, gamma) - expected).abs() < 0.004, "{model:?} {gamma:?}");
    }
}

#[test]
fn proteomes_are_the_rows_of_the_true_alignments_without_their_gaps() {
    let settings = Settings { genes: 6, length: 40, indels: 0.3, loss: 1.0, ..Settings::default() };
    let simulation = Simulation::new(&tree(9, Shape::Yule, 0.2), &settings, 3).unwrap();
    let genes: Vec<Alignment> = (0..6).map(|gene| simulation.alignment(gene, Model::Jtt)).collect();
    assert!(genes[0].columns() > 40);
    assert_eq!(simulation.proteomes().count(), 9);
    for (taxon, proteome) in simulation.proteomes() {
        let mut rows: Vec<Vec<u8>> = genes.iter().map(|gene| gene.row(taxon).to_vec()).collect();
        rows.iter_mut().for_each(|row| row.retain(|&state| state != Alignment::MISSING));
        rows.retain(|row| !row.is_empty());
        assert_eq!(proteome.proteins().iter().collect::<Vec<_>>(), rows);
    }
}

#[test]
fn genes_are_lost_at_the_stated_rate() {
    let settings = Settings { genes: 5000, loss: 2.0, ..Settings::plain(1) };
    let simulation = Simulation::new(&tree(2, Shape::Yule, 1.0), &settings, 1).unwrap();
    let kept = simulation.proteome(0).proteins().len() as f64 / 5000.0;
    assert!((kept - (-1.0f64).exp()).abs() < 0.02);
}

#[test]
fn shapes_have_their_numbers_of_cherries() {
    let cherries = |shape| {
        let tree = tree(1024, shape, 0.1);
        (1024..2047).filter(|&node| tree.children(node).iter().all(|&c| tree.is_leaf(c))).count()
    };
    assert_eq!([Shape::Balanced, Shape::Caterpillar].map(cherries), [512, 1]);
    assert!(cherries(Shape::Yule).abs_diff(1024 / 3) < 25);
}

#[test]
fn a_branch_needs_a_usable_length() {
    let mut tree = tree(3, Shape::Yule, -0.1);
    let error = |tree: &Tree| Simulation::new(tree, &Settings::default(), 1).unwrap_err();
    assert!(error(&tree).to_string().contains("must be from 0 to 100"));
    tree.set_length(0, None);
    assert_eq!(error(&tree), Error::NoLength);
}
