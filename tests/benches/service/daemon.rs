//! A daemon on 2,456 vertebrates: updates, queries, rest and restart.

use std::fs;
use std::path::Path;
use std::time::Duration;

use copep_model::options::Method;
use copep_tests::sets::{files_in, original};
use copep_tests::timing::{arrival, median, report, timed};

use super::cold_seconds;

const NEWCOMERS: usize = 7;

pub fn benchmark() {
    let lab = original("vertebrates2456");
    let files = files_in(&lab.path("genomes"));
    let held: Vec<_> =
        files.iter().step_by(files.len() / (NEWCOMERS + 1)).take(NEWCOMERS + 1).collect();
    let aside = |file: &Path| lab.path(file.file_name().unwrap());
    held.iter().for_each(|file| fs::rename(file, aside(file)).unwrap());

    let daemon = lab.watch_with(&mut lab.command("watch genomes --threads 2"), "genomes/.copep");
    let rest = || {
        lab.copep("tree genomes").ok();
        lab.copep("tree genomes -m qr").ok();
        std::thread::sleep(Duration::from_millis(1500));
    };
    // Cold runs come between the updates, so that both meet the machine under the same load.
    let (mut provisional, mut exact, mut cold) = (Vec::new(), Vec::new(), Vec::new());
    for file in &held[1..] {
        rest();
        cold.push(cold_seconds(&lab));
        rest();
        let [first, second] = arrival(&lab, Method::Core, &aside(file), file);
        provisional.push(first);
        exact.push(second);
    }
    let cold = median(cold);
    report("one more genome, provisional tree", median(provisional), ("cold", cold), 50.0);
    report("one more genome, exact tree", median(exact), ("cold", cold), 8.0);

    let member = files[1].file_stem().unwrap().to_str().unwrap();
    let nearest = format!("nearest {member} genomes");
    let milliseconds =
        |query: &str, runs| median((0..runs).map(|_| 1e3 * timed(|| lab.copep(query).ok()).1));
    rest();
    for query in ["status genomes", &nearest, "tree genomes"] {
        println!("`{query}` at rest: {:.0} ms (target 50)", milliseconds(query, 11));
    }
    // Each turn begins an update, and its queries come while the exact tree is being built.
    let queries = ["status genomes", &format!("{nearest} --no-wait"), "tree genomes --no-wait"];
    let turns = Vec::from_iter((0..NEWCOMERS).map(|turn| {
        let places = [aside(held[0]), held[0].clone()];
        rest();
        fs::rename(&places[turn % 2], &places[1 - turn % 2]).unwrap();
        queries.map(|query| milliseconds(query, 1))
    }));
    for (number, query) in queries.iter().enumerate() {
        let time = median(turns.iter().map(|turn| turn[number]));
        println!("`{query}` during an update: {time:.0} ms (target 50)");
    }

    rest();
    let counter = |pid: u32, file: &str, field: fn(&str) -> Option<&str>| -> f64 {
        field(&fs::read_to_string(format!("/proc/{pid}/{file}")).unwrap()).unwrap().parse().unwrap()
    };
    let ticks = || {
        let pid = daemon.0.id();
        counter(pid, "stat", |it| it.split(' ').nth(13))
            + counter(pid, "stat", |it| it.split(' ').nth(14))
    };
    let before = ticks();
    std::thread::sleep(Duration::from_secs(10));
    println!("processor time in 10 idle seconds: {} ms", 10.0 * (ticks() - before));
}
