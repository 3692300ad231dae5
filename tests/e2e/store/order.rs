//! Random histories of a folder, against a fresh store.

use std::collections::BTreeSet;
use std::fs;

use copep_tests::{Lab, Simulated};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// More genomes than a panel holds, so that arrivals and departures change it.
const GENOMES: usize = 64;
const NAMES: usize = 56;

#[derive(Clone, Copy, Debug)]
enum Step {
    /// Adds a genome or replaces one, perhaps with a copy of another.
    Write {
        name: usize,
        genome: usize,
    },
    Rename {
        from: usize,
        to: usize,
    },
    Remove {
        name: usize,
    },
    /// Kills the daemon, or starts one.
    Restart,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        3 => (0..NAMES, 0..GENOMES).prop_map(|(name, genome)| Step::Write { name, genome }),
        1 => (0..NAMES, 0..NAMES).prop_map(|(from, to)| Step::Rename { from, to }),
        2 => (0..NAMES).prop_map(|name| Step::Remove { name }),
        1 => Just(Step::Restart),
    ]
}

fn numbers(matrix: &str) -> Vec<f64> {
    matrix.split_whitespace().filter_map(|word| word.parse().ok()).collect()
}

/// The names, brackets and support values of a tree.
fn without_lengths(tree: &str) -> String {
    let is_length = |it: char| it.is_ascii_digit() || ".e-".contains(it);
    let mut parts = tree.split(':');
    let first = parts.next().into_iter();
    first.chain(parts.map(|part| part.trim_start_matches(is_length))).collect()
}

fn check_histories(options: &str, cases: u32, has_distances: bool) {
    check_histories_from(8, "", options, cases, has_distances);
}

/// The same from at least so many genomes, with these settings of `core`.
fn check_histories_from(fewest: usize, core: &str, options: &str, cases: u32, has_distances: bool) {
    let simulated = Simulated::new(GENOMES, 5);
    let history = (fewest..NAMES, prop::collection::vec(prop::collection::vec(step(), 1..4), 4));
    let config =
        Config { cases, rng_seed: RngSeed::Fixed(7), max_shrink_iters: 0, ..Config::default() };
    let mut runner = TestRunner::new(Config { failure_persistence: None, ..config });
    let outcome = runner.run(&history, |(at_first, rounds)| {
        let lab = Lab::default();
        lab.write(
            "genomes/copep.toml",
            format!("[core]\n{core}\n[qr]\nrank = 30\n[svd]\nrank = 14"),
        );
        let file = |name: usize| lab.path(format!("genomes/g{name}.faa"));
        let write =
            |name, genome: usize| fs::write(file(name), &simulated.genomes[genome].1).unwrap();
        let mut present: BTreeSet<usize> =
            (0..at_first).inspect(|&name| write(name, name)).collect();
        let mut daemon = (at_first % 2 == 0).then(|| lab.watch());
        for steps in std::iter::once(Vec::new()).chain(rounds) {
            for step in steps {
                let member = |number: usize| *present.iter().nth(number % present.len()).unwrap();
                match step {
                    Step::Write { name, genome } => {
                        write(name, genome);
                        present.insert(name);
                    }
                    Step::Rename { from, to } if present.len() > 4 => {
                        let from = member(from);
                        fs::rename(file(from), file(to)).unwrap();
                        present.remove(&from);
                        present.insert(to);
                    }
                    Step::Remove { name } if present.len() > 4 => {
                        let name = member(name);
                        fs::remove_file(file(name)).unwrap();
                        present.remove(&name);
                    }
                    _ => daemon = if daemon.is_some() { None } else { Some(lab.watch()) },
                }
            }
            let tree = lab.copep(&format!("tree {options} genomes")).ok();
            prop_assert_eq!(tree.matches('g').count(), present.len());
            prop_assert_eq!(
                without_lengths(&tree),
                without_lengths(&lab.fresh(&format!("tree {options}")))
            );
        }
        if has_distances {
            let query = format!("distances {options}");
            let ours = numbers(&lab.copep(&format!("{query} genomes")).ok());
            let theirs = numbers(&lab.fresh(&query));
            prop_assert_eq!(ours.len(), 1 + present.len().pow(2));
            prop_assert!(
                ours.iter().zip(theirs).all(|(ours, theirs)| (ours - theirs).abs() < 1e-6)
            );
        }
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn core_forgets_the_order_of_events() {
    check_histories("", 6, true);
    check_histories("--support 20", 2, false);
}

/// Over half of these genomes are in the backbone, so most changes are to it.
#[test]
fn regions_forget_the_order_of_events() {
    check_histories_from(32, "region_size = 32", "", 6, true);
}

#[test]
fn qr_forgets_the_order_of_events() {
    check_histories("--method qr", 6, true);
    check_histories("--method qr --k 3 --weighting raw --scale-columns", 2, true);
}

#[test]
fn svd_forgets_the_order_of_events() {
    check_histories("--method svd", 3, true);
}

#[test]
fn the_other_methods_forget_the_order_of_events() {
    check_histories("--method peptides", 2, true);
    check_histories("--method genes", 1, true);
    check_histories("--method mrp", 1, false);
}
