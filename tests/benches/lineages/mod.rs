//! Close relatives, beside phylonium, Mash and FastANI.

use std::fs;

use copep_tests::sets::{files_in, original};
use copep_tests::timing::{Benchmark, Length, median, report, timed};
use copep_tests::{Lab, peer, run};

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark("lineages", Length::Short, cold),
    Benchmark("lineages-arrival", Length::Short, arrival),
    Benchmark("lineages-ani", Length::Long, ani),
];

fn outbreak(isolates: usize) -> Lab {
    let lab = Lab::default();
    lab.copep(&format!("simulate genomes --outbreak --bases 4600000 --taxa {isolates}")).ok();
    lab
}

fn seconds_cold(lab: &Lab) -> f64 {
    median((0..3).map(|round| timed(|| lab.copep(&format!("tree genomes --store {round}")).ok()).1))
}

/// The seconds that a peer takes from the lab's files to a matrix, and quicktree from there.
fn seconds_of(lab: &Lab, program: &str, arguments: &str) -> f64 {
    let work = || {
        let mut command = peer(program);
        command.args(arguments.split(' ')).args(files_in(&lab.path("genomes")));
        // phylonium ends with status 1 after a mere warning.
        lab.write("peer.phy", run(&mut command).stdout);
        run(peer("quicktree").args(["-in", "m"]).arg(lab.path("peer.phy"))).ok()
    };
    median((0..3).map(|_| timed(work).1))
}

fn cold() {
    for (name, lab) in [("32 isolates", outbreak(32)), ("gonococci70", original("gonococci70"))] {
        let ours = seconds_cold(&lab);
        report(name, ours, ("phylonium", seconds_of(&lab, "phylonium", "-t 2")), 1.0);
        report(name, ours, ("Mash", seconds_of(&lab, "mash", "triangle -s 10000 -p 2")), 1.0);
    }
    let lab = original("ecoli23");
    let mash = seconds_of(&lab, "mash", "triangle -a -k 9 -s 10000 -p 2");
    report("ecoli23", seconds_cold(&lab), ("Mash", mash), 1.0);
}

fn arrival() {
    const ISOLATES: usize = 200;
    const LATE: usize = 7;
    let lab = outbreak(ISOLATES + LATE);
    let late = files_in(&lab.path("genomes")).split_off(ISOLATES);
    let aside = |file: &std::path::Path| lab.path(file.file_name().unwrap());
    late.iter().for_each(|file| fs::rename(file, aside(file)).unwrap());
    let tree = || timed(|| lab.copep("tree genomes").ok()).1;
    let cold = tree();
    println!(
        "the store: {:.2} MB an isolate",
        lab.size_of("genomes/.copep") as f64 / 1e6 / ISOLATES as f64
    );
    let one_more = median(late.iter().map(|file| {
        fs::rename(aside(file), file).unwrap();
        tree()
    }));
    report("one more among 200", one_more, ("cold", cold), 30.0);
}

fn ani() {
    let lab = original("ecoli14-dna");
    let query = "distances genomes --measure ani --format pairs";
    let (ours, seconds) = timed(|| lab.copep(query).ok());
    let files = files_in(&lab.path("genomes"));
    lab.write("list", files.iter().map(|file| format!("{}\n", file.display())).collect::<String>());
    let mut fast_ani = peer("fastANI");
    fast_ani.args("--ql list --rl list -t 2 -o ani.tsv".split(' ')).current_dir(lab.path(""));
    report("ANI of 91 pairs", seconds, ("FastANI", timed(|| run(&mut fast_ani).ok()).1), 1.0);
    let theirs = lab.read("ani.tsv");
    let gaps = ours.lines().skip(1).map(|line| {
        let cells = Vec::from_iter(line.split('\t'));
        let both = theirs
            .lines()
            .filter(|it| cells[..2].iter().all(|name| it.contains(&format!("/{name}."))));
        let values = both.map(|line| line.split('\t').nth(2).unwrap().parse::<f64>().unwrap());
        cells[2].parse::<f64>().unwrap() - median(values)
    });
    let gaps = Vec::from_iter(gaps);
    let (least, most) =
        gaps.iter().fold((f64::MAX, f64::MIN), |(a, b), &gap| (a.min(gap), b.max(gap)));
    println!("ours less FastANI's: from {least:.2} to {most:.2}, median {:.2}", median(gaps));
}
