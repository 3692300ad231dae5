//! From a listing to samples.

use copep_formats::{Plan, Sampling, Sheet};
use copep_tests::timing::{Benchmark, Length, median, timed};

pub const BENCHMARKS: &[Benchmark] = &[Benchmark("samples", Length::Short, listing)];

/// Ten files, which are five samples.
const FILES: [&str; 10] = [
    "a#/spades.log",
    "a#/contigs.fasta",
    "a#/K21/final_contigs.fasta",
    "b#.faa",
    "b#.gbk",
    "c#_R1.fastq.gz",
    "c#_R2.fastq.gz",
    "d#/chr1.fa",
    "d#/chr2.fa",
    "e#.fna",
];

fn listing() {
    let seconds = |files: usize| {
        let names = (0..files).map(|file| FILES[file % 10].replace('#', &(file / 10).to_string()));
        let mut names = Vec::from_iter(names);
        names.sort();
        let plan =
            || Plan::of(names.iter().map(|name| (&**name, 1)), Sampling::Auto, &Sheet::default());
        median((0..5).map(|_| timed(plan).1))
    };
    let [few, many, most] = [10_000, 100_000, 1_000_000].map(seconds);
    println!(
        "10,000 files: {few:.3} s; 100,000: {many:.3} s, {:.1} times that; a million: {most:.2} s, {:.1} times that",
        many / few,
        most / many
    );
}
