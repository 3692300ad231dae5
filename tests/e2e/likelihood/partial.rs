use copep_simulate::Settings;
use copep_tests::{Lab, Simulated, wrong_splits};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A lab in which one genome in `every` has lost about half of its 30 genes.
fn thinned(every: usize) -> (Simulated, Lab) {
    let settings = Settings { genes: 30, length: 200, ..Settings::default() };
    let (mut simulated, mut random) =
        (Simulated::with(16, &settings, 2), ChaCha8Rng::seed_from_u64(1));
    for (_, text) in simulated.genomes.iter_mut().step_by(every) {
        let kept = text.split('>').skip(1).filter(|_| random.random_bool(0.55));
        *text = kept.map(|record| format!(">{record}")).collect();
    }
    let lab = Lab::with(&simulated.genomes);
    (simulated, lab)
}

#[test]
fn the_default_turns_to_likelihood_when_every_genome_is_partial_and_says_so() {
    let (simulated, lab) = thinned(1);
    let ran = lab.copep("tree genomes --json");
    assert!(ran.stderr.contains("so `ml` builds the tree"), "{ran:?}");
    let answer = ran.json();
    assert_eq!(answer["settings"]["builder"], "ml");
    assert!(answer["settings"]["families"].as_str().unwrap().parse::<usize>().unwrap() >= 28);
    assert_eq!(wrong_splits(answer["newick"].as_str().unwrap(), &simulated.truth), 0);

    let ran = lab.copep("tree genomes --builder bme --json");
    assert!(ran.stderr.contains("`--builder ml` copes"), "{ran:?}");
    assert!(ran.json()["log_likelihood"].is_null());
}

#[test]
fn a_few_partial_genomes_leave_the_default_as_it_is() {
    let ran = thinned(4).1.copep("tree genomes --json");
    assert!(!ran.stderr.contains("misleads"), "{ran:?}");
    assert_eq!(ran.json()["settings"]["builder"], "bme");
}
