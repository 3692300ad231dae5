//! `copep influence`.

use copep_protocol::genes::Influence;
use copep_simulate::{Model, Settings};
use copep_tests::{Lab, Simulated, wrong_splits};

use super::{Evolved, fasta};

fn ask(lab: &Lab, source: &str) -> Influence {
    serde_json::from_value(lab.copep(&format!("influence {source} --json")).json()).unwrap()
}

/// Gives a gene's rows the names of other taxa, and returns the tree that it then follows.
fn plant(evolved: &Evolved, lab: &Lab, gene: usize) -> String {
    let names = [5, 2, 7, 0, 3, 6, 1, 4].map(|taxon| evolved.truth.names[taxon].clone());
    let alignment = evolved.simulation.alignment(gene, Model::Jtt);
    lab.write(format!("genes/g{gene}.fasta"), fasta(&names, &alignment));
    copep_trees::newick::write(&evolved.truth.value, &names)
}

#[test]
fn a_gene_with_shuffled_names_is_picked_out() {
    let (evolved, lab) = Evolved::lab(10, 0.0);
    plant(&evolved, &lab, 4);
    let names = &evolved.truth.names;
    lab.write("genes/constant.faa", format!(">{}\nMKLF\n>{}\nMKLF\n", names[0], names[1]));
    let influence = ask(&lab, "--genes genes");
    let (first, others) = influence.genes.split_first().unwrap();
    assert_eq!((first.name.as_str(), influence.directions[0].genes[0].0.as_str()), ("g4", "g4"));
    assert!(others.iter().all(|gene| 2.0 * gene.disagreement < first.disagreement));
    assert_eq!(influence.uninformative, ["constant"]);
    assert!((influence.shares.iter().sum::<f64>() - 1.0).abs() < 1e-12);

    let step = influence.directions[0].gene_step.as_ref().unwrap();
    assert!(wrong_splits(&step.newick, &influence.newick) > 0);
    let table = lab.copep("influence --genes genes --only genes").ok();
    assert!(table.lines().nth(1).unwrap().starts_with("g4\t8\t400\t"), "{table}");
    assert!(lab.copep("influence --genes genes").ok().contains(&table));
}

#[test]
fn two_histories_come_apart_in_the_second_vector() {
    let (evolved, lab) = Evolved::lab(10, 0.0);
    let [other_history, ..] = [1, 3, 5, 7, 9].map(|gene| plant(&evolved, &lab, gene));
    let groups = ask(&lab, "--genes genes").groups;
    for (genes, history) in
        [("g0 g2 g4 g6 g8", evolved.newick()), ("g1 g3 g5 g7 g9", other_history)]
    {
        let group = groups.iter().find(|it| it.vector == 2 && it.genes.join(" ") == genes).unwrap();
        assert_eq!(wrong_splits(group.tree.newick.as_ref().unwrap(), &history), 0);
    }
}

#[test]
fn leaving_a_gene_out_gives_the_tree_of_the_other_files() {
    let (evolved, lab) = Evolved::lab(3, 0.0);
    plant(&evolved, &lab, 0);
    let influence = ask(&lab, "--genes genes");
    let planted = influence.genes.iter().find(|gene| gene.name == "g0").unwrap();
    std::fs::remove_file(lab.path("genes/g0.fasta")).unwrap();
    let without = lab.copep("tree --genes genes").ok();
    let left_out = planted.left_out.as_ref().unwrap();
    assert_eq!(left_out.newick.as_deref().map(str::trim), Some(without.trim()));
    assert_eq!(2 * left_out.splits_lost, wrong_splits(&influence.newick, &without));

    std::fs::remove_file(lab.path("genes/g1.fasta")).unwrap();
    lab.copep("influence --genes genes").fails_with("two genes that vary");
}

#[test]
fn a_daemon_answers_on_its_families_as_the_client_alone_does() {
    let simulated = Simulated::with(8, &Settings::default(), 3);
    let lab = Lab::with(&simulated.genomes);
    let alone = lab.copep("influence genomes").ok();
    let _daemon = lab.watch();
    assert_eq!(lab.copep("influence genomes").ok(), alone);
    let influence = ask(&lab, "genomes");
    assert_eq!(influence.genes.len(), Settings::default().genes);
    assert_eq!(wrong_splits(&influence.newick, &simulated.truth), 0);
    lab.copep("influence genomes --method qr").fails_with("the method `genes`");
}
