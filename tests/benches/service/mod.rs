//! The whole product: beside Mash, under a daemon, and at scale.

mod daemon;
mod memory;
mod scale;

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::Command;

use copep_tests::timing::{Benchmark, Length, median, report, timed};
use copep_tests::{Lab, data, peer, run};

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark("cold", Length::Short, cold),
    Benchmark("daemon", Length::Short, daemon::benchmark),
    Benchmark("memory", Length::Long, memory::benchmark),
    Benchmark("scale-organelles", Length::Long, scale::organelles),
    Benchmark("scale-bacteria", Length::Long, scale::bacteria),
];

/// Unpacks the 2,456 vertebrates into the lab's `genomes`.
fn vertebrates(lab: &Lab) -> PathBuf {
    let archive = data("vertebrates2456/genomes.tar.xz");
    run(Command::new("tar").arg("-xf").arg(archive).arg("-C").arg(lab.path(""))).ok();
    lab.path("genomes")
}

fn files_in(folder: &Path) -> Vec<PathBuf> {
    let mut files: Vec<_> = fs::read_dir(folder).unwrap().map(|it| it.unwrap().path()).collect();
    files.retain(|file| file.is_file());
    files.sort();
    files
}

/// The median time of three runs from files to Newick, each with an empty store.
fn cold_seconds(lab: &Lab, folder: &Path) -> f64 {
    median((0..3).map(|_| {
        let seconds =
            timed(|| run(lab.command("tree --threads 2 --store cold").arg(folder)).ok()).1;
        fs::remove_dir_all(lab.path("cold")).unwrap();
        seconds
    }))
}

fn cold() {
    let lab = Lab::default();
    let sets = [
        ("prokaryotes110", data("prokaryotes110/genomes"), 1.0),
        ("vertebrates2456", vertebrates(&lab), 10.0),
    ];
    for (set, folder, target) in sets {
        let ours = cold_seconds(&lab, &folder);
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
