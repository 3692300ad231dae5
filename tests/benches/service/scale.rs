//! How time, heap and disk grow with the number of genomes, stage by stage.

use std::fs::File;
use std::io::{BufRead, BufReader, BufWriter};
use std::process::Stdio;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use copep_simulate::{Settings, Simulation, TreeSettings, random_tree};
use copep_tests::sets::files_in;
use copep_tests::timing::megabytes;
use copep_tests::{Lab, wrong_splits};

pub fn organelles() {
    for genomes in [2_000, 20_000] {
        measure(genomes, &Settings::default());
    }
}

pub fn bacteria() {
    for genomes in [100, 1_000] {
        measure(genomes, &Settings { genes: 3_400, length: 300, ..Settings::default() });
    }
}

fn measure(genomes: usize, settings: &Settings) {
    let lab = Lab::default();
    let truth = random_tree(genomes, &TreeSettings::default(), 1);
    for (taxon, proteome) in Simulation::new(&truth.value, settings, 1).unwrap().proteomes() {
        let file = File::create(lab.path(format!("genomes/{}.faa", truth.names[taxon]))).unwrap();
        copep_formats::write_fasta(BufWriter::new(file), proteome.proteins()).unwrap();
    }
    let truth = copep_trees::newick::write(&truth.value, &truth.names);
    for method in ["core", "qr"] {
        println!("{method} on {genomes} genomes of {} proteins", settings.genes);
        let estimate = lab.estimate(&format!("tree genomes --threads 2 --method {method}"));
        let stages = stages(&lab, method);
        for Stage { name, seconds, heap } in &stages {
            println!("  {name:<36} {seconds:>8.2} s {heap:>6.0} MB");
        }
        let packs = files_in(&lab.path("genomes/.copep/packs"));
        println!(
            "  in all {:.1} s, heap {:.0} MB (target 4,000; estimate {estimate}), \
             store {:.0} MB, {} of {} splits wrong",
            stages.iter().map(|stage| stage.seconds).sum::<f64>(),
            stages.iter().map(|stage| stage.heap).fold(0.0, f64::max),
            packs.iter().map(|pack| pack.metadata().unwrap().len()).sum::<u64>() as f64 / 1e6,
            wrong_splits(&lab.read("tree.nwk"), &truth) / 2,
            genomes - 3,
        );
    }
}

struct Stage {
    name: String,
    seconds: f64,
    /// The peak of anonymous resident memory, in megabytes.
    heap: f64,
}

fn stages(lab: &Lab, method: &str) -> Vec<Stage> {
    let mut command =
        lab.command(&format!("tree genomes -m {method} -o tree.nwk --threads 2 --verbose"));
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
