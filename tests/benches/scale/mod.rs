//! Large collections. `COPEP_SHRINK` divides their sizes.

mod simulated;
mod stages;

use std::fs;
use std::time::Duration;

use copep_model::options::Method;
use copep_model::{Named, Tree};
use copep_simulate::{Settings, Simulation, TreeSettings, random_tree};
use copep_tests::sets::files_in;
use copep_tests::timing::{Benchmark, Length, arrival, median, megabytes, report, setting};
use copep_tests::{Lab, back_translate};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use simulated::{add_organelles, descend, lopsided_tree};
use stages::cold;

pub const BENCHMARKS: &[Benchmark] = &[
    Benchmark("scale-organelles", Length::Long, organelles),
    Benchmark("scale-uneven", Length::Long, uneven),
    Benchmark("scale-bacteria", Length::Long, bacteria),
    Benchmark("scale-viruses", Length::Long, viruses),
];

fn size(genomes: usize) -> usize {
    genomes / setting("COPEP_SHRINK", 1)
}

/// The larger collection, and the seconds that it took.
fn tenfold(tree: impl Fn(usize) -> Named<Tree>) -> (Lab, f64) {
    let [(_, few), (lab, many)] = [10_000, 100_000].map(size).map(|genomes| {
        let (lab, truth) = (Lab::default(), tree(genomes));
        add_organelles(&lab, &truth);
        let figures = cold(&lab, &format!("{genomes} organelles"), &truth);
        (lab, figures)
    });
    println!(
        "ten times the genomes: {:.1} times the time (target 15), {:.1} times the heap (target 12)",
        many.0 / few.0,
        many.1 / few.1
    );
    (lab, many.0)
}

fn organelles() {
    let (lab, cold) = tenfold(|genomes| random_tree(genomes, &TreeSettings::default(), 1));
    lab.write("genomes/copep.toml", "keep_qr = false");
    let mut files = files_in(&lab.path("genomes"));
    let late = files.split_off(files.len() - 21);
    let aside = |file: &std::path::Path| lab.path(file.file_name().unwrap());
    late.iter().for_each(|file| fs::rename(file, aside(file)).unwrap());
    let daemon = lab.watch_with(&mut lab.command("watch genomes --threads 2"), "genomes/.copep");
    let times = Vec::from_iter(late.iter().map(|file| {
        lab.copep("tree genomes").ok();
        std::thread::sleep(Duration::from_secs(2));
        arrival(&lab, Method::Core, &aside(file), file)
    }));
    for (kind, which, target) in [("provisional", 0, 500.0), ("exact", 1, 50.0)] {
        let times = times.iter().map(|both| both[which]);
        report(&format!("an arrival's {kind} tree"), median(times.clone()), ("cold", cold), target);
        println!("  the slowest of {}: {:.3} s", late.len(), times.fold(0.0, f64::max));
    }
    println!("the daemon's heap: {:.0} MB", megabytes(daemon.0.id(), "RssAnon").unwrap());
}

fn uneven() {
    tenfold(|genomes| lopsided_tree(genomes, 1));
}

/// 50 species of 2,000 genes, each with isolates that are about 20 SNPs a branch apart.
fn bacteria() {
    let (lab, mut random) = (Lab::default(), ChaCha8Rng::seed_from_u64(1));
    let species = random_tree(50, &TreeSettings::default(), 1);
    let settings = Settings { genes: 2_000, ..Settings::default() };
    let mut truth = copep_trees::newick::write(&species.value, &species.names);
    for (taxon, proteome) in Simulation::new(&species.value, &settings, 1).unwrap().proteomes() {
        let shape = TreeSettings { branch_length: 1e-5, ..TreeSettings::default() };
        let mut strains = random_tree(size(100), &shape, taxon as u64);
        strains.names.iter_mut().for_each(|name| *name = format!("s{taxon}-{}", &name[5..]));
        descend(&lab, &strains, back_translate(proteome.proteins(), &mut random), &mut random);
        let clade = copep_trees::newick::write(&strains.value, &strains.names);
        truth = truth.replace(&species.names[taxon], clade.trim_end().trim_end_matches(';'));
    }
    let truth = copep_trees::newick::read(&truth).unwrap();
    cold(&lab, &format!("{} bacteria of 2 Mb in 50 species", size(5_000)), &truth);
}

/// One lineage of 30 kb, with about two SNPs a branch.
fn viruses() {
    let (lab, mut random) = (Lab::default(), ChaCha8Rng::seed_from_u64(1));
    let shape = TreeSettings { branch_length: 2.0 / 30_000.0, ..TreeSettings::default() };
    let truth = random_tree(size(20_000), &shape, 1);
    let settings = Settings { genes: 10, length: 970, ..Settings::default() };
    let ancestor = Simulation::new(&truth.value, &settings, 1).unwrap().proteome(0);
    descend(&lab, &truth, back_translate(ancestor.proteins(), &mut random), &mut random);
    cold(&lab, &format!("{} viruses of 30 kb in one lineage", size(20_000)), &truth);
}
