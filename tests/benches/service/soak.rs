//! A daemon that never rests: genomes come and go while a client polls it.

use std::fs;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;

use copep_tests::Lab;
use copep_tests::sets::{files_in, original};
use copep_tests::timing::{median, megabytes};

const CHANGES: usize = 2000;
const SPARES: usize = 4;

/// What the daemon holds, after each change.
const MEASURES: [&str; 4] = ["MB of heap", "threads", "descriptors", "mappings"];

fn measure(pid: u32) -> [f64; 4] {
    let count = |folder| fs::read_dir(format!("/proc/{pid}/{folder}")).unwrap().count() as f64;
    let mappings = fs::read_to_string(format!("/proc/{pid}/maps")).unwrap().lines().count();
    [megabytes(pid, "RssAnon").unwrap(), count("task"), count("fd"), mappings as f64]
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}

pub fn benchmark() {
    let lab = original("vertebrates64");
    let files = files_in(&lab.path("genomes"));
    let spares = Vec::from_iter(files[..SPARES].iter().map(|it| (it, fs::read(it).unwrap())));
    let (daemon, is_over) = (lab.watch(), AtomicBool::new(false));
    let (mut held, mut sizes) = (Vec::new(), Vec::new());
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_over.load(Relaxed) {
                lab.copep("status genomes").ok();
                std::thread::sleep(Duration::from_millis(100));
            }
        });
        for change in 0..CHANGES {
            let (file, genome) = &spares[change / 2 % SPARES];
            if change % 2 == 0 { fs::remove_file(file) } else { fs::write(file, genome) }.unwrap();
            // Mostly the next change cancels `qr`, and now and then it is waited for.
            lab.copep(if change % 10 == 9 { "tree genomes -m qr" } else { "tree genomes" }).ok();
            held.push(measure(daemon.0.id()));
            sizes.push(lab.size_of("genomes/.copep") as f64);
        }
        is_over.store(true, Relaxed);
    });

    let (fresh, largest) = (fresh_size(&lab), sizes.iter().copied().fold(0.0, f64::max));
    let ratio = sizes[CHANGES - 1] / fresh;
    println!(
        "after {CHANGES} changes the store is {ratio:.1} times a fresh one of {:.1} MB \
         (target 3: {}); at most it was {:.1} times",
        fresh / 1e6,
        verdict(ratio <= 3.0),
        largest / fresh
    );
    for (at, name) in MEASURES.iter().enumerate() {
        let quarters = held.chunks(CHANGES / 4).map(|it| median(it.iter().map(|it| it[at])));
        let quarters = Vec::from_iter(quarters);
        let is_flat = quarters[3] <= 1.2 * quarters[1];
        println!("{name}, the median of each quarter: {quarters:.0?} (flat: {})", verdict(is_flat));
    }
}

/// The size of a new store with the trees that a daemon keeps.
fn fresh_size(lab: &Lab) -> f64 {
    for method in ["core", "qr"] {
        lab.copep(&format!("tree genomes --store fresh -m {method}")).ok();
    }
    lab.size_of("fresh") as f64
}
