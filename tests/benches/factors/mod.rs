//! Benchmarks of `qr` and `svd`. `COPEP_PROTEINS` and `COPEP_RANK` shrink them.

mod svd;

use std::os::unix::fs::symlink;
use std::path::PathBuf;

use copep_factors::Side;
use copep_factors::qr::{Qr, plain};
use copep_model::Silent;
use copep_model::options::Weighting::LogEntropy;
use copep_tests::timing::{Benchmark, Length, median, report, seconds_and_heap, setting, timed};
use copep_tests::{Counted, Lab};

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark("qr-update", Length::Short, qr_update),
    Benchmark("qr-plain", Length::Short, qr_plain),
    Benchmark("qr-1400", Length::Short, qr_1400),
    Benchmark("svd-update", Length::Long, svd::update),
    Benchmark("svd-provisional", Length::Long, svd::provisional),
    Benchmark("svd-scipy", Length::Long, svd::beside_scipy),
];

/// The size of the published run on eukaryotes.
const PROTEINS: usize = 175_000;

fn bacteria(proteins: usize) -> Counted {
    Counted::first("prokaryotes110", setting("COPEP_PROTEINS", proteins))
}

fn rank(default: usize) -> usize {
    setting("COPEP_RANK", default)
}

fn link(lab: &Lab, files: &[PathBuf]) {
    for file in files {
        symlink(file, lab.path("genomes").join(file.file_name().unwrap())).unwrap();
    }
}

/// From files to the printed tree, cold and after each of the last three genomes joins the others.
fn qr_update() {
    let (files, lab) = (bacteria(usize::MAX).files, Lab::default());
    let tree =
        || seconds_and_heap(&mut lab.command(&format!("tree genomes -m qr --rank {}", rank(400))));
    link(&lab, &files);
    let (cold, heap) = tree();
    println!("{} genomes, cold: {heap:.0} MB of heap (target: under 1000)", files.len());

    let updates = files.rchunks(1).take(3).map(|last| {
        std::fs::remove_file(lab.path("genomes").join(last[0].file_name().unwrap())).unwrap();
        // A store that has never seen the last genome.
        std::fs::remove_dir_all(lab.path("genomes/.copep")).unwrap();
        tree();
        link(&lab, last);
        tree().0
    });
    report("one more genome", median(updates), ("cold", cold), 10.0);
}

/// Both start from the counts, and end with pivots, R and genome vectors.
fn qr_plain() {
    let counted = bacteria(PROTEINS);
    let matrix = counted.matrix(LogEntropy);
    let (qr, fast) = timed(|| Qr::of(&matrix, rank(400), None, &Silent).unwrap().0);
    let (plain, slow) = timed(|| plain::factor(&matrix, Side::Peptides, rank(400)));
    assert_eq!(qr.pivots.chosen[..], plain.chosen);
    let what = format!("qr of {} proteins", matrix.size(Side::Proteins));
    report(&what, fast, ("the plain algorithm", slow), 20.0);
}

fn qr_1400() {
    let (files, lab, rank) = (bacteria(PROTEINS).files, Lab::default(), rank(1400));
    link(&lab, &files);
    let (seconds, heap) =
        seconds_and_heap(&mut lab.command(&format!("tree genomes -m qr --rank {rank}")));
    let genomes = files.len();
    println!(
        "{genomes} genomes at rank {rank}, files to tree: {seconds:.1} s, {heap:.0} MB of heap"
    );
}
