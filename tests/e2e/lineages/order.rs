//! Random histories in which lineages form, merge, split and change their reference.

use std::collections::BTreeSet;
use std::fs;

use copep_tests::Lab;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{add, virus, with_snps};

/// The isolates of each stepping stone. Neighbouring stones are 3.3% apart, and so one lineage,
/// which falls apart when a stone is missing.
const ISOLATES: usize = 3;
const STONES: usize = 4;

fn genome(number: usize) -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(7);
    let stone = (0..3000).filter(|_| random.random_range(0..10) < number / ISOLATES);
    with_snps(virus(0), stone.chain([209 + 230 * number]))
}

#[test]
fn lineages_forget_the_order_of_events() {
    let (lab, mut random) = (Lab::default(), ChaCha8Rng::seed_from_u64(1));
    (1..4).for_each(|strain| add(&lab, &format!("stranger{strain}"), &virus(strain)));
    let (mut present, mut daemon) = (BTreeSet::new(), None);
    let mut seen = Vec::<Vec<(String, BTreeSet<String>)>>::new();
    for round in 0..30 {
        let stone = random.random_range(0..STONES);
        let is_leaving = present.contains(&(ISOLATES * stone)) && random.random_bool(0.6);
        for number in ISOLATES * stone..ISOLATES * (stone + 1) {
            if !is_leaving && random.random_bool(0.7) && present.insert(number) {
                add(&lab, &format!("g{number}"), &genome(number));
            } else if is_leaving && present.remove(&number) {
                fs::remove_file(lab.path(format!("genomes/g{number}.fna"))).unwrap();
            }
        }
        if round % 8 == 0 {
            daemon = if daemon.is_some() { None } else { Some(lab.watch()) };
        }
        for query in ["tree", "tree --support 5", "distances --measure snps"] {
            assert_eq!(
                lab.copep(&format!("{query} genomes")).ok(),
                lab.fresh(query),
                "round {round}"
            );
        }
        let answer = lab.copep("tree genomes --json").json();
        let lineages = answer["lineages"].as_array().unwrap().iter().map(|it| {
            (it["reference"].to_string(), serde_json::from_value(it["members"].clone()).unwrap())
        });
        seen.push(lineages.collect());
    }

    // What one round's lineage has in common with those of another, and so what the history covered.
    let relatives = |from: usize, to: usize| {
        let seen = &seen;
        seen[from].iter().map(move |it| {
            (it, Vec::from_iter(seen[to].iter().filter(|other| !other.1.is_disjoint(&it.1))))
        })
    };
    let backwards = || (1..seen.len()).flat_map(|round| relatives(round, round - 1));
    assert!(backwards().any(|(_, earlier)| earlier.is_empty()), "one formed");
    assert!(backwards().any(|(_, earlier)| earlier.len() > 1), "two merged");
    assert!(
        backwards().any(|(it, earlier)| earlier.len() == 1 && earlier[0].0 != it.0),
        "a reference changed"
    );
    assert!(
        (1..seen.len()).flat_map(|round| relatives(round - 1, round)).any(|it| it.1.len() > 1),
        "one split"
    );
}
