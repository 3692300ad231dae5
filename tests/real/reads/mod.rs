//! Real reads, and those that ART simulates from public genomes.

use std::os::unix::fs::symlink;

use copep_tests::sets::{files_in, original, splits};
use copep_tests::{Lab, art, data, peer, run};
use copep_trees::newick;

use crate::are_sisters;

#[test]
fn real_reads_of_human_mitochondria_give_their_tree() {
    assert!(splits("human18-reads", &original("human18-reads"), "") >= 10);
}

#[test]
fn the_reads_of_a_real_chromosome_are_no_snp_from_it_as_fastq_or_as_bam() {
    let (lab, strains) = (Lab::default(), files_in(&data("ecoli14-dna/genomes")));
    strains[1..4]
        .iter()
        .for_each(|it| symlink(it, lab.path("genomes").join(it.file_name().unwrap())).unwrap());
    lab.write("genomes/own.fna", copep_formats::read_text(&strains[0]).unwrap());
    art(&lab, "genomes/own.fna", 30, "genomes/short");
    let import = "import -1 short_1.fq -2 short_2.fq -O bam,level=1 -o packed.bam";
    run(peer("samtools").args(import.split(' ')).current_dir(lab.path("genomes"))).ok();

    let pairs = lab.pairs("--measure snps");
    for other in ["packed", "short"] {
        assert!(pairs.contains(&("own".into(), other.into(), 0.0)), "{pairs:?}");
    }
    assert_eq!(lab.genomes()["short"]["flags"], serde_json::json!(["duplicate"]));
    let tree = lab.copep("tree genomes --exclude packed").ok();
    assert!(are_sisters(&newick::read(&tree).unwrap(), ["own", "short"]), "{tree}");
}
