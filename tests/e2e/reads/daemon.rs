//! Reads that arrive under a daemon.

use std::fs;

use copep_tests::{Lab, Sequencer, Simulated, eventually};

use super::outbreak;

#[test]
fn a_mate_or_a_chunk_that_comes_later_updates_its_sample() {
    let (lab, outbreak) = (Lab::default(), outbreak(3, 50_000, 1));
    (0..2).for_each(|isolate| lab.add_dna(&format!("known{isolate}"), &outbreak.draft(isolate)));
    let _daemon = lab.watch();
    let mut sequencer = Sequencer::new(&outbreak.draft(2), 1);
    let [first, second] = sequencer.pairs(40.0);
    let count = |name: &str| lab.genomes()[name]["reads"]["count"].as_u64().unwrap();

    lab.write("genomes/new_R2.fastq", second);
    assert!(lab.copep("tree genomes").stderr.contains("new: new_R2.fastq is half of a pair"));
    let half = count("new");
    lab.write("genomes/new_R1.fastq", first);
    assert_eq!(count("new"), 2 * half);
    assert!(!lab.copep("tree genomes").stderr.contains("half"));

    let mut counts = vec![0];
    for chunk in 0..3 {
        lab.write(format!("genomes/barcode07/run_{chunk}.fastq"), sequencer.long(15.0));
        counts.push(count("barcode07"));
    }
    assert!(counts.is_sorted_by(|a, b| a < b), "{counts:?}");
    eventually("the daemon has published it unasked", || {
        lab.published("core").contains("barcode07")
    });
    assert_eq!(lab.copep("tree genomes").ok(), lab.fresh("tree"));
}

#[test]
fn reads_hold_up_no_other_genome_and_are_dropped_with_their_file() {
    let genomes = Simulated::new(4, 1).genomes;
    let lab = Lab::with(&genomes[..3]);
    let _daemon = lab.watch();
    // Gigabytes of reads, as copies of one member of gzip.
    let reads = Sequencer::new(&outbreak(2, 10_000, 1).draft(0), 1).pairs(0.1).concat();
    let gzip = |bytes: &[u8]| {
        let mut out = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        std::io::Write::write_all(&mut out, bytes).unwrap();
        out.finish().unwrap()
    };
    lab.write("endless", gzip(&gzip(&reads.repeat(1000)).repeat(20)).repeat(100));
    fs::rename(lab.path("endless"), lab.path("genomes/endless.fq.gz")).unwrap();
    let assembling = || lab.copep("status genomes --json").json()["assembling"].take();
    assert_eq!(assembling(), serde_json::json!(["endless.fq.gz"]));

    lab.add(&genomes[3]);
    eventually("the newcomer is in the tree", || lab.published("core").contains(&genomes[3].0));
    assert_eq!(assembling(), serde_json::json!(["endless.fq.gz"]));
    fs::remove_file(lab.path("genomes/endless.fq.gz")).unwrap();
    lab.write("genomes/next.fq", Sequencer::new(&outbreak(2, 10_000, 1).draft(0), 1).long(30.0));
    assert!(lab.genomes().contains_key("next"));
}
