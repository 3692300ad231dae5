//! What we write, in the programs that are to read it.

use std::fs;

use copep_tests::phylip::phylip;
use copep_tests::{Lab, Simulated, peer, run, wrong_splits};
use copep_trees::newick;

const NAMES: [&str; 6] = [
    "Escherichia coli K-12",
    "Escherichia coli O157:H7",
    "Escherichia_coli_K-12",
    "Müller's (b)",
    "a,b;c",
    "plain",
];

/// A peer's tree, with the names that a table of changes gives back.
fn restored(tree: &str, table: &str) -> String {
    let mut tree = newick::read(tree).unwrap();
    for name in &mut tree.names {
        let original = table.lines().find_map(|row| row.strip_prefix(&format!("{name}\t")));
        *name = original.unwrap_or(name).into();
    }
    assert!(NAMES.iter().all(|name| tree.names.iter().any(|it| it == name)), "{:?}", tree.names);
    newick::write(&tree.value, &tree.names)
}

#[test]
fn peers_read_our_alignments_and_matrices_whatever_the_names() {
    let genomes = Simulated::new(6, 1).genomes.into_iter().zip(NAMES);
    let lab = Lab::with(&Vec::from_iter(genomes.map(|((_, text), name)| (name.into(), text))));
    let ours = lab.copep("tree genomes").ok();
    let run = |program: &str, arguments: &str| {
        run(peer(program).args(arguments.split(' ')).current_dir(lab.path(""))).ok()
    };
    let agrees = |tree: &str, table: &str| {
        assert_eq!(wrong_splits(&restored(tree, &lab.read(table)), &ours), 0)
    };

    lab.copep("families genomes --export out").ok();
    agrees(&run("fasttree", "-quiet out/concatenation.faa"), "out/renamed.tsv");
    run("iqtree2", "-s out/concatenation.faa -p out/partitions.nex -m JTT -fast -nt 1 -pre iq");
    agrees(&lab.read("iq.treefile"), "out/renamed.tsv");

    lab.copep("distances genomes --format strict-phylip -o d.phy").ok();
    agrees(&run("quicktree", "-in m d.phy"), "d.renamed.tsv");
    fs::rename(lab.path("d.phy"), lab.path("infile")).unwrap();
    phylip(&lab, "neighbor", "");
    agrees(&lab.read("outtree"), "d.renamed.tsv");
}
