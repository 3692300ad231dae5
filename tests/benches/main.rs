//! Every benchmark. `tests/bench` builds and runs them; `docs/performance.md` holds the figures.

mod builders;
mod factors;
mod families;
mod figures;
mod genes;
mod likelihood;
mod lineages;
mod reads;
mod samples;
mod scale;
mod service;
mod trees;

use copep_tests::timing::{Benchmark, Length};

fn main() {
    let all = [
        service::BENCHMARKS,
        scale::BENCHMARKS,
        families::BENCHMARKS,
        lineages::BENCHMARKS,
        samples::BENCHMARKS,
        reads::BENCHMARKS,
        factors::BENCHMARKS,
        builders::BENCHMARKS,
        likelihood::BENCHMARKS,
        genes::BENCHMARKS,
        trees::BENCHMARKS,
        figures::BENCHMARKS,
    ];
    let all: Vec<&Benchmark> = all.into_iter().flatten().collect();
    let names: Vec<&str> = all.iter().map(|benchmark| benchmark.0).collect();
    let asked: Vec<String> = std::env::args().skip(1).filter(|it| !it.starts_with("--")).collect();
    for name in asked.iter().filter(|&name| name != "all") {
        assert!(names.contains(&&**name), "`{name}` is not one of all, {}", names.join(", "));
    }
    for Benchmark(name, length, run) in all {
        let is_named = asked.iter().any(|it| it == name || it == "all");
        if is_named || (asked.is_empty() && *length == Length::Short) {
            println!("\n## {name}");
            run();
        }
    }
}
