//! Foreign proteins and contigs, mixed into public genomes.

use std::collections::BTreeSet;

use copep_tests::sets::{add_anonymous, files_in, genomes, original};
use copep_tests::{Lab, data};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Asserts that nine in ten of the mixed genomes are flagged, and at most 2% of the rest.
fn check(lab: &Lab, mixed: &BTreeSet<String>) {
    let (all, said) = (lab.genomes(), lab.copep("tree genomes").stderr);
    let flagged = all.iter().filter(|(_, it)| it["flags"].to_string().contains("contaminated"));
    let (right, wrong): (Vec<_>, Vec<_>) =
        flagged.map(|it| it.0).partition(|it| mixed.contains(*it));
    let named = mixed.iter().filter(|name| said.contains(&format!("{name} ("))).count();
    println!(
        "{} of {} flagged, {named} named by `tree`; wrongly: {wrong:?}",
        right.len(),
        mixed.len()
    );
    assert!(
        10 * right.len().min(named) >= 9 * mixed.len()
            && 50 * wrong.len() <= all.len() - mixed.len()
    );
}

#[test]
fn a_tenth_of_foreign_proteins_is_flagged() {
    let (mut random, pure) = (ChaCha8Rng::seed_from_u64(1), genomes("prokaryotes110"));
    let (lab, mut all, mut mixed) = (Lab::default(), pure.clone(), BTreeSet::new());
    for (number, (name, proteins)) in all.iter_mut().enumerate().step_by(6) {
        let donor = &pure[(number + random.random_range(1..pure.len())) % pure.len()].1;
        let foreign = donor.choose_multiple(&mut random, proteins.len().div_ceil(9));
        proteins.extend(foreign.cloned());
        mixed.insert(name.clone());
    }
    add_anonymous(&lab, &all);
    check(&lab, &mixed);
}

#[test]
fn a_tenth_of_foreign_contigs_is_flagged() {
    let (lab, mut random) = (original("gonococci70"), ChaCha8Rng::seed_from_u64(1));
    let donor = copep_formats::read_text(&files_in(&data("ecoli14-dna/genomes"))[0]).unwrap();
    let donor = String::from_iter(donor.lines().skip(1));
    let mut mixed = BTreeSet::new();
    for file in files_in(&lab.path("genomes")).iter().step_by(6) {
        let mut text = copep_formats::read_text(file).unwrap();
        for contig in 0..24 {
            let start = random.random_range(0..donor.len() - 10_000);
            text += &format!(">foreign{contig}\n{}\n", &donor[start..start + 10_000]);
        }
        lab.write(file, text);
        mixed.insert(copep_formats::file_stem(file.file_name().unwrap().to_str().unwrap()).into());
    }
    check(&lab, &mixed);
}
