//! Many genes and spectral envelopes, on public data.

use std::fs;

use copep_formats::{AlignmentFormat, read_alignment, write_alignment};
use copep_protocol::genes::Influence;
use copep_tests::phylip::{beside_protdist, largest_difference};
use copep_tests::{Lab, data, run, score, wrong_splits};
use copep_trees::newick;
use rayon::prelude::*;

use crate::are_sisters;

fn on_genes(set: &str, arguments: &str) -> String {
    run(Lab::default().command(arguments).arg("--genes").arg(data(set).join("genes"))).ok()
}

fn files(set: &str) -> Vec<std::path::PathBuf> {
    let entries = fs::read_dir(data(set).join("genes")).unwrap();
    let mut files = Vec::from_iter(entries.map(|entry| entry.unwrap().path()));
    files.sort();
    files
}

#[test]
fn jtt_agrees_with_protdist() {
    // All 150 yeast genes would keep protdist busy for half a minute.
    let genes = files("primates5").into_iter().chain(files("yeasts16").into_iter().step_by(10));
    Vec::from_iter(genes).par_iter().for_each(|file| {
        let [ours, theirs] = beside_protdist(&read_alignment(file).unwrap().value);
        let difference = largest_difference(&ours.0, &theirs.0);
        assert!(difference < 1e-3, "{}: {difference}", file.display());
    });
}

#[test]
fn every_published_pairing_gives_the_primate_tree_with_shares_near_the_published_ones() {
    for (distance, published) in
        [("jtt", Some([0.77, 0.85])), ("spectral", Some([0.70, 0.82])), ("spectral-taxon", None)]
    {
        for combiner in ["minvar", "mincv", "svd"] {
            let arguments = format!("influence --json --distance {distance} --combiner {combiner}");
            let Influence { newick, shares, .. } =
                serde_json::from_str(&on_genes("primates5", &arguments)).unwrap();
            assert_eq!(score("primates5", &newick), (2, 2), "{arguments}");
            for (found, published) in
                [shares[0], shares[0] + shares[1]].iter().zip(published.iter().flatten())
            {
                assert!((found - published).abs() < 0.04, "{distance}: {shares:?}");
            }
        }
    }
}

#[test]
fn spectral_covariance_parts_the_honeybee_from_the_roundworm_where_jtt_joins_them() {
    let joins_them = |distance: &str| {
        let tree = on_genes("animals8", &format!("tree --combiner svd --distance {distance}"));
        let tree = newick::read(&tree).unwrap();
        let name = |genus| tree.names.iter().find(|name| name.starts_with(genus)).unwrap().as_str();
        are_sisters(&tree, ["Apis", "Caenorhabditis"].map(name))
    };
    assert!(joins_them("jtt") && !joins_them("spectral"));
}

#[test]
fn the_yeast_tree_is_as_good_as_that_of_concatenation() {
    assert!(score("yeasts16", &on_genes("yeasts16", "tree")).0 >= 11);
}

#[test]
fn the_turtles_are_resolved_despite_missing_taxa() {
    let tree = on_genes("turtles16", "tree");
    assert_eq!(newick::read(&tree).unwrap().names.len(), 16);
    assert_eq!(
        wrong_splits(
            &tree,
            "(Homo,(Anolis,python),((alligator,caiman),(phrynops,(caretta,(chelonoidis_nigra,emys_orbicularis)))));"
        ),
        0
    );
}

#[test]
fn a_yeast_gene_with_shuffled_names_is_picked_out() {
    let (lab, files) = (Lab::default(), files("yeasts16"));
    for (number, file) in files[1..].iter().enumerate() {
        lab.write(format!("genes/{number}.faa"), fs::read(file).unwrap());
    }
    let (gene, mut text) = (read_alignment(&files[0]).unwrap(), Vec::new());
    let names = Vec::from_iter((0..16).map(|row| gene.names[(7 * row + 3) % 16].clone()));
    write_alignment(&mut text, &names, &gene.value, AlignmentFormat::Fasta).unwrap();
    lab.write("genes/planted.faa", text);
    let influence: Influence =
        serde_json::from_value(lab.copep("influence --genes genes --json").json()).unwrap();
    let oddest = influence.genes.iter().max_by(|a, b| a.disagreement.total_cmp(&b.disagreement));
    assert_eq!(oddest.unwrap().name, "planted");
}

#[test]
fn structural_classes_are_predicted_better_than_published_and_than_both_baselines() {
    let mut command = Lab::default().command("classify cross-validate --splits 3 --json");
    command.current_dir(data("scop")).args(["all-alpha.faa", "all-beta.faa"]);
    let errors = run(&mut command).json();
    let error = |classifier: &str| errors[classifier]["error"].as_f64().unwrap();
    assert!(error("tree") < 0.356 && error("bagged") < 0.261, "{errors}");
    assert!(error("bagged") < error("composition").min(error("majority")), "{errors}");
}
