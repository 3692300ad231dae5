//! The whole product: beside Mash, and under a daemon.

mod daemon;
mod memory;
mod soak;

use std::fs::{self, File};

use copep_tests::sets::{files_in, original};
use copep_tests::timing::{Benchmark, Length, median, report, timed};
use copep_tests::{Lab, peer, run};

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark("cold", Length::Short, cold),
    Benchmark("daemon", Length::Short, daemon::benchmark),
    Benchmark("soak", Length::Long, soak::benchmark),
    Benchmark("memory", Length::Long, memory::benchmark),
];

/// The median time of three runs from files to Newick, each with an empty store.
fn cold_seconds(lab: &Lab) -> f64 {
    median((0..3).map(|_| {
        let seconds = timed(|| lab.copep("tree genomes --threads 2 --store cold").ok()).1;
        fs::remove_dir_all(lab.path("cold")).unwrap();
        seconds
    }))
}

fn cold() {
    for (set, target) in [("prokaryotes110", 1.0), ("vertebrates2456", 10.0), ("ecoli23", 1.0)] {
        let lab = original(set);
        let folder = lab.path("genomes");
        let ours = cold_seconds(&lab);
        let names = files_in(&folder).into_iter().map(|file| file.file_name().unwrap().to_owned());
        let mut mash = peer("mash");
        mash.args("triangle -a -k 9 -s 10000 -p 2".split(' ')).args(names).current_dir(&folder);
        mash.stdout(File::create(lab.path("mash.phy")).unwrap());
        let (_, theirs) = timed(|| {
            assert!(mash.output().unwrap().status.success());
            run(peer("quicktree").args(["-in", "m", "-out", "t"]).arg(lab.path("mash.phy"))).ok()
        });
        report(&format!("cold tree of {set}"), ours, ("mash and quicktree", theirs), target);
    }
}
