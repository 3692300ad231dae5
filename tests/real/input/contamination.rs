//! Foreign proteins and contigs, mixed into public genomes.

use std::collections::BTreeSet;

use copep_tests::sets::{SETS, add_anonymous, files_in, genomes, original};
use copep_tests::{Lab, data};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// How many of the mixed genomes are flagged, and how many of the rest. `tree` must name the first.
fn flagged(lab: &Lab, mixed: &BTreeSet<String>) -> (usize, usize) {
    let (all, said) = (lab.genomes(), lab.copep("tree genomes").stderr);
    let flagged = all.iter().filter(|(_, it)| it["flags"].to_string().contains("contaminated"));
    let (right, wrong): (Vec<_>, Vec<_>) =
        flagged.map(|it| it.0).partition(|it| mixed.contains(*it));
    println!("{} of {} flagged; wrongly: {wrong:?}", right.len(), mixed.len());
    let named = right.iter().filter(|name| said.contains(&format!("{name} ("))).count();
    assert!(named + 3 >= right.len(), "{said}");
    (right.len(), wrong.len())
}

#[test]
fn a_tenth_of_foreign_proteins_is_flagged() {
    let pure = genomes("prokaryotes110");
    let draws = [1, 2, 3, 4].map(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (lab, mut all, mut mixed) = (Lab::default(), pure.clone(), BTreeSet::new());
        for (number, (name, proteins)) in
            all.iter_mut().enumerate().skip(seed as usize - 1).step_by(6)
        {
            let donor = &pure[(number + random.random_range(1..pure.len())) % pure.len()].1;
            let foreign = donor.choose_multiple(&mut random, proteins.len().div_ceil(9));
            proteins.extend(foreign.cloned());
            mixed.insert(name.clone());
        }
        add_anonymous(&lab, &all);
        (mixed.len(), flagged(&lab, &mixed))
    });
    let sum = |of: fn(&(usize, (usize, usize))) -> usize| draws.iter().map(of).sum::<usize>();
    let (mixed, right, wrong) = (sum(|it| it.0), sum(|it| it.1.0), sum(|it| it.1.1));
    assert!(10 * right >= 9 * mixed && 50 * wrong <= 4 * pure.len() - mixed, "{draws:?}");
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
    assert_eq!(flagged(&lab, &mixed), (12, 0));
}

#[test]
fn untouched_genomes_are_seldom_flagged() {
    let all = Vec::from_iter(SETS.iter().flat_map(|set| original(set).genomes()));
    let flagged = all.iter().filter(|(_, it)| it["flags"].to_string().contains("contaminated"));
    let flagged = Vec::from_iter(flagged.map(|it| &it.0));
    println!("of {}: {flagged:?}", all.len());
    assert!(200 * flagged.len() <= all.len());
}
