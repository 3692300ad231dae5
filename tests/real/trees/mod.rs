//! The tree tools on published source trees, beside PHYLIP, Biopython and DendroPy.

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use copep_model::Tree;
use copep_tests::{Lab, data, run, wrong_splits};
use copep_trees::{newick, sort_taxa, unroot};

use copep_tests::phylip::phylip;

/// A lab with a set of source trees as `trees.nwk`.
fn lab_with(set: &str) -> Lab {
    let lab = Lab::default();
    std::fs::copy(data(&format!("source-trees/{set}.nwk")), lab.path("trees.nwk")).unwrap();
    lab
}

/// Names that PHYLIP can read.
fn short_names(taxa: usize) -> Vec<String> {
    (0..taxa).map(|taxon| format!("t{taxon:03}")).collect()
}

fn with_short_names(tree: &Tree) -> String {
    newick::write(&unroot(tree), &short_names(tree.taxa())) + "\n"
}

/// The mammals' gene trees, which all have the same taxa.
fn mammals() -> Vec<String> {
    let text = lab_with("mammals").read("trees.nwk");
    let trees = newick::Reader::new(text.as_bytes());
    trees.map(|tree| with_short_names(&sort_taxa(&tree.unwrap()).value)).collect()
}

#[test]
fn consensus_and_its_support_equal_consense() {
    let lab = Lab::default();
    lab.write("intree", mammals().concat());
    for (rule, choices) in [("extended", "2"), ("strict", "C"), ("majority", "C C")] {
        phylip(&lab, "consense", choices);
        let theirs = lab.read("outtree");
        let ours = lab.copep(&format!("consensus intree --rule {rule}")).ok();
        assert_eq!(wrong_splits(&ours, &theirs), 0, "{rule}");
        if rule == "strict" {
            continue;
        }
        // consense writes each split's number of trees as its length.
        let [ours, theirs] = [ours, theirs].map(|it| sort_taxa(&newick::read(&it).unwrap()).value);
        let splits = copep_trees::splits(&theirs).into_iter().zip(theirs.nodes());
        let counts: BTreeMap<_, _> = splits.map(|(split, node)| (split, node.length)).collect();
        for (split, node) in copep_trees::splits(&ours).iter().zip(ours.nodes()) {
            if let Some(support) = node.support {
                assert!((support - counts[split].unwrap() / 4.24).abs() < 0.051, "{rule}");
            }
        }
    }
}

#[test]
fn robinson_foulds_distances_equal_treedist() {
    let (lab, trees) = (Lab::default(), mammals());
    lab.write("first.nwk", &trees[0]);
    lab.write("others.nwk", trees[1..60].concat());
    let pairs = trees[1..60].iter().map(|other| trees[0].clone() + other);
    lab.write("intree", pairs.collect::<String>());
    phylip(&lab, "treedist", "D");
    let report = lab.read("outfile");
    let theirs = report.lines().filter(|line| line.starts_with("Trees "));
    let theirs: Vec<_> = theirs.map(|line| line.split_whitespace().last()).collect();
    let ours = lab.copep("compare first.nwk others.nwk").ok();
    assert_eq!(Vec::from_iter(ours.lines().skip(1).map(|line| line.split('\t').nth(3))), theirs);
    assert_eq!(theirs.len(), 59);
}

/// The matrix from sets of names, by a parser that knows only what these files need.
fn naive_matrix(text: &str) -> BTreeMap<String, String> {
    let mut columns = Vec::new();
    let mut rows = BTreeMap::new();
    for tree in text.split(';').filter(|tree| tree.contains('(')) {
        let (mut open, mut groups) = (vec![BTreeSet::new()], Vec::new());
        for (at, mark) in tree.match_indices(['(', ',', ')']) {
            if mark == "(" {
                open.push(BTreeSet::new());
            } else if mark == ")" {
                groups.push(open.pop().unwrap());
                open.last_mut().unwrap().extend(groups.last().unwrap());
            }
            let name = tree[at + 1..].split(['(', ',', ')', ':']).next().unwrap();
            let name = name.trim().trim_matches('\'');
            if mark != ")" && !name.is_empty() {
                open.last_mut().unwrap().insert(name);
                rows.insert(name.to_owned(), String::new());
            }
        }
        for (number, inside) in groups.iter().enumerate() {
            let outside = &open[0] - inside;
            if inside.len() > 1 && outside.len() > 1 && !groups[..number].contains(&outside) {
                columns.push((inside.clone(), outside));
            }
        }
    }
    for (name, row) in &mut rows {
        row.extend(columns.iter().map(|(inside, outside)| match () {
            () if inside.contains(name.as_str()) => '1',
            () if outside.contains(name.as_str()) => '0',
            () => '?',
        }));
    }
    rows
}

fn matrix(lab: &Lab) -> BTreeMap<String, String> {
    serde_json::from_value(lab.copep("mrp trees.nwk --json").json()["rows"].take()).unwrap()
}

#[test]
fn mrp_matrices_equal_a_naive_construction() {
    for lab in ["seabirds", "mammals", "plants"].map(lab_with) {
        assert!(matrix(&lab) == naive_matrix(&lab.read("trees.nwk")));
    }
}

#[test]
fn the_seabird_supertree_is_as_short_as_that_of_pars_which_confirms_its_score() {
    let lab = lab_with("seabirds");
    let rows = Vec::from_iter(matrix(&lab).into_values());
    let lines = short_names(rows.len()).into_iter().zip(&rows);
    let lines: String = lines.map(|(name, row)| format!("{name:10}{row}\n")).collect();
    lab.write("infile", format!("{} {}\n{lines}", rows.len(), rows[0].len()));
    let score_by_pars = |choices| -> f64 {
        phylip(&lab, "pars", choices);
        let report = lab.read("outfile");
        let after = report.split("requires a total of").nth(1).unwrap();
        after.split_whitespace().next().unwrap().parse().unwrap()
    };
    let found = lab.copep("tree --trees trees.nwk --json").json();
    let mut tree = sort_taxa(&newick::read(found["newick"].as_str().unwrap()).unwrap()).value;
    (0..tree.nodes().len()).for_each(|node| tree.set_support(node, None));
    lab.write("intree", with_short_names(&tree));

    let score = found["score"].as_f64().unwrap();
    assert_eq!(score, score_by_pars("U"));
    assert!(score <= score_by_pars("V 1"));
}

#[test]
fn biopython_and_dendropy_read_awkward_names_intact() {
    let names = ["A_b", "E. coli (K-12)", "O'Brien", "Straße", "a:b;c,d", "x-1", "y=[2]"];
    let lab = Lab::default();
    let quoted = names.map(|name| format!("'{}'", name.replace('\'', "''")));
    lab.write("trees.nwk", format!("(({}),{});", quoted[..2].join(","), quoted[2..].join(",")));
    for command in
        ["consensus trees.nwk -o t.nwk", "consensus trees.nwk -o t.nex", "mrp trees.nwk -o m.nex"]
    {
        lab.copep(command).ok();
    }
    for taxa in [
        "t.name for t in Phylo.read('t.nwk', 'newick').get_terminals()",
        "Tree.get(path='t.nwk', schema='newick', preserve_underscores=True).taxon_namespace.labels()",
        "Tree.get(path='t.nex', schema='nexus').taxon_namespace.labels()",
        "StandardCharacterMatrix.get(path='m.nex', schema='nexus').taxon_namespace.labels()",
    ] {
        let script = format!(
            "from Bio import Phylo; from dendropy import *; print(*sorted({taxa}), sep='|')"
        );
        // Debian's packages belong to this interpreter, whichever is first on the path.
        let mut python = Command::new("/usr/bin/python3");
        let read = run(python.args(["-X", "utf8", "-c", &script]).current_dir(lab.path(""))).ok();
        // Biopython 1.80 does not know the doubled quote, and keeps only what follows it.
        let is_checked = |name: &&str| !(taxa.contains("Phylo") && name.ends_with("Brien"));
        assert!(
            read.trim_end().split('|').filter(is_checked).eq(names.into_iter().filter(is_checked)),
            "{read}"
        );
    }
}
