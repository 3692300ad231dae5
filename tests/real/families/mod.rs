//! The accuracy of `core` on public data, and its export in IQ-TREE.

use copep_tests::{Lab, data, peer, run, score};
use serde_json::Value;

use copep_tests::sets::{SETS, add_anonymous, complete, genomes, incomplete, original, splits};

/// What Mash and neighbour joining recover on each of [`SETS`], at the best k for that set.
const MASH: [usize; 8] = [34, 21, 10, 107, 85, 52, 44, 12];

#[test]
fn core_beats_mash_in_total_and_is_never_far_behind() {
    let found = SETS.map(|set| splits(set, &complete(set), ""));
    assert!(found.iter().sum::<usize>() >= 415, "{found:?}");
    assert!(found.iter().zip(MASH).all(|(ours, mash)| ours + 2 >= mash), "{found:?}");
}

#[test]
fn incomplete_genomes_cost_few_splits() {
    for (set, least) in [("plastids120", 58), ("vertebrates250", 100)] {
        let found = splits(set, &incomplete(set, 0), "");
        assert!(found >= least, "{set}: {found}");
    }
}

#[test]
fn chloroplasts_and_a_lone_protein_do_not_spoil_the_prokaryotes() {
    let (set, lab) = ("prokaryotes110", complete("prokaryotes110"));
    let before = splits(set, &lab, "");
    add_anonymous(&lab, &genomes("plastids17")[..3]);
    add_anonymous(&lab, &[("lone".into(), genomes("fish25")[0].1[..1].to_vec())]);
    let ran = lab.copep("tree genomes");
    assert!(ran.stderr.contains("lone: it has only 0% of the core"), "{}", ran.stderr);
    let tree = ran.ok();
    assert_eq!(tree.matches(',').count(), 113);
    assert!(score(set, &tree).0 + 2 >= before);
}

#[test]
fn unannotated_dna_gives_good_trees() {
    for (set, sites, least) in [("mammals41-dna", "residues", 26), ("ecoli14-dna", "bases", 10)] {
        let lab = Lab::default();
        let answer =
            run(lab.command("tree --flat --json --store store").arg(data(set).join("genomes")))
                .json();
        assert_eq!(answer["settings"]["sites"], sites);
        let (found, _) = score(set, answer["newick"].as_str().unwrap());
        assert!(found >= least, "{set}: {found}");
    }
}

#[test]
fn mitochondrial_families_are_the_thirteen_genes() {
    let lab = Lab::default();
    let mut command = lab.command("families --members --json --store store");
    let answer = run(command.arg(data("vertebrates64/genomes"))).json();
    let families = answer["families"].as_array().unwrap();
    assert_eq!(families.len(), 13);
    for family in families {
        let members = family["members"].as_array().unwrap();
        // ATP8 has some 55 residues and evolves fast, so it is not always recognised.
        let is_atp8 = family["example"].as_str().unwrap().starts_with("ATP8");
        assert!(members.len() >= if is_atp8 { 32 } else { 60 }, "{family}");
        let gene = |header: &Value| header.as_str().unwrap().split(' ').next().map(str::to_owned);
        assert!(members.iter().all(|it| gene(&it["protein"]) == gene(&family["example"])));
    }
}

#[test]
fn iq_tree_reads_the_export() {
    let lab = complete("primates5");
    lab.copep("families genomes --export core").ok();
    let arguments = "-s concatenation.faa -p partitions.nex -m LG --fast -T 1 --seed 1".split(' ');
    run(peer("iqtree2").args(arguments).current_dir(lab.path("core"))).ok();
    assert_eq!(score("primates5", &lab.read("core/partitions.nex.treefile")), (2, 2));
}

#[test]
fn small_regions_cost_few_splits() {
    let (set, lab) = ("vertebrates2456", original("vertebrates2456"));
    let [whole, usual, small] =
        [0, 1000, 200].map(|size| splits(set, &lab, &format!("--region-size {size}")));
    assert!(usual + 6 >= whole && small + 12 >= whole, "{whole}, {usual}, {small}");
}
