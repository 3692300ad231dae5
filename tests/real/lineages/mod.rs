//! Close relatives among public data, alone and among distant genomes.

use std::os::unix::fs::symlink;

use copep_tests::sets::{files_in, original, splits};
use copep_tests::{Lab, data, peer, run, score};

fn surround(lab: &Lab, set: &str) {
    for file in files_in(&data(set).join("genomes")) {
        symlink(&file, lab.path("genomes").join(file.file_name().unwrap())).unwrap();
    }
}

#[test]
fn close_relatives_keep_their_tree_and_counts_among_distant_ones() {
    let sets = [
        ("gonococci70", 43, "prokaryotes110", 53),
        ("ecoli14-dna", 10, "prokaryotes110", 53),
        ("ecoli23", 18, "prokaryotes110", 53),
        ("zika34", 19, "flaviviruses97", 67),
        ("zika86", 56, "flaviviruses97", 67),
    ];
    for (set, least, others, least_of_others) in sets {
        let lab = original(set);
        let counts = || lab.copep("distances genomes --measure snps --format pairs").ok();
        let (alone, before) = (splits(set, &lab, ""), counts());
        assert!(alone >= least, "{set}: {alone}");
        surround(&lab, others);
        let tree = lab.copep("tree genomes").ok();
        let (among, around) = (score(set, &tree).0, score(others, &tree).0);
        assert!(
            among + 1 >= alone && around >= least_of_others,
            "{set}: {among}, {others}: {around}"
        );
        let after = counts();
        assert!(before.lines().all(|line| after.contains(line)), "{set}");
    }
}

#[test]
fn iq_tree_reads_a_lineage_with_its_constant_sites() {
    let lab = original("zika34");
    lab.copep("export genomes --what snps -o out").ok();
    let constant = lab.read("out/lineage1/constant-sites.txt");
    let arguments = format!("-s snps.fna -fconst {} -m GTR --fast -T 1 --seed 1", constant.trim());
    run(peer("iqtree2").args(arguments.split(' ')).current_dir(lab.path("out/lineage1"))).ok();
    assert!(score("zika34", &lab.read("out/lineage1/snps.fna.treefile")).0 >= 18);
}
