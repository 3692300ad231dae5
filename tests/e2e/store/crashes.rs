//! Kills and failing disks.

use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::time::Duration;

use copep_tests::timing::timed;
use copep_tests::{Lab, Simulated, binary, run};
use rand::{Rng, SeedableRng};

use super::copy_folder;

#[test]
fn the_store_survives_200_kills() {
    let genomes = Simulated::new(16, 1).genomes;
    let lab = Lab::default();
    lab.write("genomes/copep.toml", "[qr]\nrank = 20");
    let queries = ["tree", "tree --method qr"];
    let show = |state: usize| {
        for (number, genome) in genomes.iter().enumerate() {
            let file = lab.path(format!("genomes/{}.faa", genome.0));
            match (number % 4 == state, file.exists()) {
                (true, true) => fs::remove_file(file).unwrap(),
                (false, false) => lab.add(genome),
                _ => {}
            }
        }
    };
    let trees = |state| {
        show(state);
        queries.map(|query| lab.fresh(query))
    };
    let expected: Vec<_> = (0..4).map(trees).collect();

    let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let (_, run_time) = timed(|| lab.fresh("tree"));
    let (mut kills, mut state) = (0, 0);
    while kills < 200 {
        if random.random_ratio(1, 10) {
            let _ = fs::remove_dir_all(lab.path("genomes/.copep"));
        }
        state = (state + random.random_range(1..4)) % 4;
        show(state);
        let query = random.random_range(0..queries.len());
        let victim = if random.random_ratio(1, 3) { "watch" } else { queries[query] };
        let mut command = lab.command(&format!("{victim} genomes"));
        let mut victim = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
        std::thread::sleep(Duration::from_secs_f64(random.random_range(0.0..run_time)));
        victim.kill().unwrap();
        kills += usize::from(victim.wait().unwrap().signal().is_some());
        // Every other time the next kill comes on top of this one.
        if random.random_ratio(1, 2) || kills == 200 {
            let tree = lab.copep(&format!("{} genomes", queries[query])).ok();
            assert_eq!(tree, expected[state][query], "after {kills} kills");
        }
    }
    assert!(lab.copep("verify genomes").ok().contains("all sound"));
}

/// Fails each step of a first run, then each step of an update.
fn fail_each_step(variables: &[(&str, &str)], cause: &str) {
    let library = binary().with_file_name("examples/libfailing_disk.so");
    assert!(library.exists(), "run `cargo build --examples`");
    let genomes = Simulated::new(6, 2).genomes;
    let lab = Lab::with(&genomes[..5]);
    let (store, before) = (lab.path("genomes/.copep"), lab.path("before"));
    fs::create_dir(&before).unwrap();
    for _ in ["first run", "update"] {
        let expected = lab.fresh("tree --method peptides");
        let mut failures = 0;
        for step in 0.. {
            copy_folder(&before, &store);
            let mut command = lab.command("tree --method peptides genomes");
            command.env("LD_PRELOAD", &library).env("FAIL_AT", step.to_string());
            let ran = run(command.envs(variables.iter().copied()));
            if ran.code == Some(0) {
                assert_eq!(ran.stdout, expected, "step {step}");
            } else {
                failures += 1;
                assert!(!ran.stderr.contains("panicked"), "step {step}: {}", ran.stderr);
                ran.fails_with(cause);
            }
            assert_eq!(lab.copep("tree --method peptides genomes").ok(), expected, "step {step}");
            assert_eq!(lab.read("genomes/.copep/peptides.nwk"), expected, "step {step}");
            if fs::remove_file(lab.path("failed")).is_err() {
                break;
            }
        }
        assert!(failures > 20, "only {failures} steps failed");
        copy_folder(&store, &before);
        lab.add(&genomes[5]);
        let _ = fs::remove_file(lab.path(format!("genomes/{}.faa", genomes[0].0)));
    }
}

#[test]
fn a_failure_at_any_step_of_a_commit_loses_nothing() {
    fail_each_step(&[], "Input/output error");
}

#[test]
fn a_disk_that_fills_at_any_step_loses_nothing() {
    fail_each_step(&[("DISK_FULL", "1")], "No space left");
}
