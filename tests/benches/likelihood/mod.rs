//! `ml` beside IQ-TREE and FastTree, and the default on partial genomes.

use copep_tests::sets::{original, partial};
use copep_tests::timing::{Benchmark, Length, report};
use copep_tests::{Lab, iqtree, peer, run, score};

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark("ml-against-iqtree", Length::Long, against_iqtree),
    Benchmark("ml-against-fasttree", Length::Long, against_fasttree),
    Benchmark("accuracy-partial", Length::Long, on_partial_genomes),
];

const ALIGNMENT: &str = "core/concatenation.faa";

/// The result of running some programs, and the processor's seconds that they took.
fn with_cpu_seconds<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let of_children = || {
        let stat = std::fs::read_to_string("/proc/self/stat").unwrap();
        let fields = stat.rsplit_once(") ").unwrap().1.split(' ');
        fields.skip(13).take(2).map(|ticks| ticks.parse::<f64>().unwrap() / 100.0).sum::<f64>()
    };
    let (before, result) = (of_children(), work());
    (result, of_children() - before)
}

fn exported(set: &str) -> Lab {
    let lab = original(set);
    lab.copep("families genomes --export core").ok();
    lab
}

fn ours(lab: &Lab, options: &str) -> (String, f64) {
    with_cpu_seconds(|| lab.copep(&format!("tree genomes --builder ml --threads 1 {options}")).ok())
}

fn against_iqtree() {
    for (set, model) in [
        ("fish25", "mtVer+F+G4"),
        ("vertebrates64", "mtVer+F+G4"),
        ("animals76-genbank", "mtZOA+F+G4"),
        ("plastids17", "cpREV+F+G4"),
    ] {
        let lab = exported(set);
        let judge =
            |how: &str| iqtree::log_likelihood(&lab, &format!("-s {ALIGNMENT} -m {model} {how}"));
        let (theirs, their_seconds) = with_cpu_seconds(|| judge("-fast"));
        for model in [model, "auto"] {
            let (tree, seconds) = ours(&lab, &format!("--option model={model}"));
            lab.write("ours.nwk", tree);
            let what = format!("{set}, {model}, {:+.2} log units", judge("-te ours.nwk") - theirs);
            report(&what, seconds, ("iqtree2 -fast", their_seconds), 5.0);
        }
    }
}

fn against_fasttree() {
    for set in ["vertebrates250", "plastids120"] {
        let (lab, mut fasttree) = (exported(set), peer("fasttree"));
        fasttree.args(["-lg", "-quiet"]).arg(lab.path(ALIGNMENT));
        let (_, theirs) = with_cpu_seconds(|| run(&mut fasttree).ok());
        report(set, ours(&lab, "").1, ("fasttree -lg", theirs), 1.0);
    }
}

fn on_partial_genomes() {
    for set in ["plastids120", "prokaryotes110"] {
        for seed in 0..5 {
            let lab = partial(set, seed);
            let (answer, seconds) = with_cpu_seconds(|| lab.copep("tree genomes --json").json());
            let (found, of) = score(set, answer["newick"].as_str().unwrap());
            let (by_distances, _) = score(set, &lab.copep("tree genomes --builder bme").ok());
            let families = answer["settings"]["families"].as_str().unwrap();
            println!(
                "{set}, draw {seed}: {families} families; {found} of {of} splits in {seconds:.0} s; \
                 {by_distances} by `bme`"
            );
        }
    }
}
