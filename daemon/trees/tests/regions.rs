//! Trees by regions, and guests on a fixed tree, where the distances are those of a known tree.

use std::convert::Infallible;

use copep_model::options::Shard;
use copep_model::{Digest, Tree};
use copep_simulate::{Shape, TreeSettings, random_tree};
use copep_trees::*;

/// Does some work with a builder that knows the truth, and checks the size of what it is given.
fn with_truth<T>(
    truth: &Tree,
    memo: Option<&Memo>,
    work: impl FnOnce(Regions<'_, Infallible>) -> T,
) -> T {
    let paths = path_lengths(truth);
    let build = |taxa: &[usize]| {
        assert!(taxa.len() <= 40 && taxa.is_sorted());
        Ok(unroot(&restrict(truth, taxa)))
    };
    let distances = |from: &[usize], to: &[usize]| {
        Ok(from
            .iter()
            .flat_map(|&a| to.iter().map(move |&b| (a, b)))
            .map(|(a, b)| paths.get(a, b))
            .collect())
    };
    work(Regions {
        most: 40,
        build: &build,
        distances: &distances,
        is_sound: &|taxon| taxon % 7 > 0,
        memo,
    })
}

fn assert_same(found: &Tree, truth: &Tree) {
    assert_eq!(robinson_foulds(found, truth).distance(), 0);
    let [found, truth] = [found, truth].map(path_lengths);
    assert!(found.lower().iter().zip(truth.lower()).all(|(a, b)| (a - b).abs() < 1e-6));
}

#[test]
fn regions_give_back_a_tree_of_any_shape_with_its_lengths() {
    for (seed, shape) in
        (0..12).zip([Shape::Yule, Shape::Balanced, Shape::Caterpillar].into_iter().cycle())
    {
        let taxa = 41 + 50 * seed as usize;
        let truth =
            random_tree(taxa, &TreeSettings { shape, ..TreeSettings::default() }, seed).value;
        let Ok(found) = with_truth(&truth, None, |it| it.tree(&Vec::from_iter(0..taxa)));
        assert_same(&found, &truth);
    }
}

#[test]
fn copies_of_one_taxon_are_spread_over_regions() {
    let settings = TreeSettings { branch_length: 0.0, ..TreeSettings::default() };
    let Ok(found) = with_truth(&random_tree(900, &settings, 1).value, None, |it| {
        it.tree(&Vec::from_iter(0..900))
    });
    assert_eq!((found.taxa(), found.nodes().len()), (900, 2 * 900 - 2));
}

#[test]
fn an_arrival_builds_its_own_region_and_shards_leave_nothing_to_build() {
    let truth = random_tree(800, &TreeSettings::default(), 3).value;
    let memo = |earlier| Memo::new(Digest::of(""), (0..800).collect(), earlier);
    let build = |taxa: usize, memo: Memo| {
        let Ok(tree) = with_truth(&truth, Some(&memo), |it| it.tree(&Vec::from_iter(0..taxa)));
        (tree, memo.finish())
    };
    let (_, (notes, cold)) = build(799, memo(Vec::new()));
    let (tree, (_, updated)) = build(800, memo(vec![notes]));
    assert!(cold > 20 && (1..=3).contains(&updated), "{updated} of {cold}");
    assert_eq!(tree, build(800, memo(Vec::new())).0);

    let shares = ["1/2", "2/2"].map(|shard| {
        let (memo, shard) = (memo(Vec::new()), shard.parse::<Shard>().unwrap());
        let Ok(()) =
            with_truth(&truth, Some(&memo), |it| it.prepare(&Vec::from_iter(0..800), shard));
        memo.finish().0
    });
    let (gathered, (_, built)) = build(800, memo(shares.into()));
    assert_eq!((gathered, built), (tree, 0));
}

#[test]
fn guests_go_where_they_were_taken_from_and_move_no_host() {
    for seed in 0..20 {
        let whole = unroot(&random_tree(30, &TreeSettings::default(), seed).value);
        let hosts = Vec::from_iter((0..30).filter(|taxon| taxon % 3 > 0));
        let hung = hang_guests(&unroot(&restrict(&whole, &hosts)), &whole, &hosts);
        assert_same(&hung, &whole);

        let other = unroot(&random_tree(20, &TreeSettings::default(), seed + 100).value);
        assert_same(&restrict(&hang_guests(&other, &whole, &hosts), &hosts), &other);
    }
}
