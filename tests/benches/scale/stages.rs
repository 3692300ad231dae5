//! The time and the heap of a cold run, stage by stage.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use copep_model::{Named, Tree};
use copep_tests::Lab;
use copep_tests::timing::megabytes;
use copep_trees::{SharedTaxa, newick, robinson_foulds};

/// Prints what the tree of a lab's genomes takes and misses. Gives its seconds and its megabytes.
pub fn cold(lab: &Lab, what: &str, truth: &Named<Tree>) -> (f64, f64) {
    println!("{what}");
    let stages = stages(lab);
    for Stage { name, seconds, heap } in &stages {
        println!("  {name:<36} {seconds:>8.2} s {heap:>6.0} MB");
    }
    let seconds = stages.iter().map(|stage| stage.seconds).sum();
    let heap = stages.iter().map(|stage| stage.heap).fold(0.0, f64::max);
    let both = SharedTaxa::of(truth, &newick::read(&lab.read("tree.nwk")).unwrap()).unwrap();
    println!(
        "  in all {seconds:.1} s, heap {heap:.0} MB (target 4,000), store {:.0} MB, {} of {} splits missed",
        lab.size_of("genomes/.copep") as f64 / 1e6,
        robinson_foulds(&both.first, &both.second).only_first,
        both.first.taxa() - 3,
    );
    (seconds, heap)
}

struct Stage {
    name: String,
    seconds: f64,
    /// The peak of anonymous resident memory, in megabytes.
    heap: f64,
}

fn stages(lab: &Lab) -> Vec<Stage> {
    let mut command = lab.command("tree genomes -o tree.nwk --threads 2 --verbose");
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let (sender, lines) = mpsc::channel();
    let log = BufReader::new(child.stderr.take().unwrap());
    std::thread::spawn(move || log.lines().try_for_each(|line| sender.send(line.unwrap())));

    let new = |name: &str| Stage { name: name.to_owned(), seconds: 0.0, heap: 0.0 };
    let (mut stages, mut current, mut sampled) = (vec![new("scanning")], 0, Instant::now());
    loop {
        let line = lines.recv_timeout(Duration::from_millis(10));
        let stage = &mut stages[current];
        stage.seconds += std::mem::replace(&mut sampled, Instant::now()).elapsed().as_secs_f64();
        stage.heap = stage.heap.max(megabytes(child.id(), "RssAnon").unwrap_or(0.0));
        match line.as_ref().map(|line| (line, line.split_once(" s: "))) {
            Ok((_, Some((_, name)))) => {
                current =
                    stages.iter().position(|stage| stage.name == name).unwrap_or(stages.len());
                stages.extend((current == stages.len()).then(|| new(name)));
            }
            Ok((line, None)) => println!("  {line}"),
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    assert!(child.wait().unwrap().success());
    stages
}
