//! Benchmarks of the distances on gene alignments.

use copep_formats::{AlignmentFormat, write_alignment};
use copep_simulate::{Model, Settings, Simulation, TreeSettings, random_tree};
use copep_tests::Lab;
use copep_tests::phylip::{beside_protdist, largest_difference};
use copep_tests::timing::{Benchmark, Length, report, timed};

pub const BENCHMARKS: &[Benchmark] =
    &[Benchmark("jtt", Length::Short, jtt), Benchmark("spectral", Length::Short, spectral)];

fn jtt() {
    let truth = random_tree(100, &TreeSettings::default(), 1);
    let simulation = Simulation::new(&truth.value, &Settings::plain(1000), 1).unwrap();
    let [ours, theirs] = beside_protdist(&simulation.alignment(0, Model::Jtt));
    report("jtt, 100 taxa by 1,000 sites, one thread", ours.1, ("protdist", theirs.1), 50.0);
    println!("largest difference: {:.1e}", largest_difference(&ours.0, &theirs.0));
}

fn spectral() {
    let (truth, lab) = (random_tree(22, &TreeSettings::default(), 1), Lab::default());
    let settings = Settings { genes: 25, length: 300, loss: 0.0, ..Settings::default() };
    let simulation = Simulation::new(&truth.value, &settings, 1).unwrap();
    for gene in 0..settings.genes {
        let (alignment, mut text) = (simulation.alignment(gene, Model::Jtt), Vec::new());
        write_alignment(&mut text, &truth.names, &alignment, AlignmentFormat::Fasta).unwrap();
        lab.write(format!("genes/{gene}.fasta"), text);
    }
    let seconds =
        |distance| timed(|| lab.copep(&format!("tree --genes genes --distance {distance}")).ok()).1;
    for distance in ["spectral", "spectral-taxon", "jtt"] {
        println!("{distance}, 22 taxa by 25 genes of 300 sites: {:.3} s", seconds(distance));
    }
}
