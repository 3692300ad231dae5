//! The tree tools against worked examples and brute force.

use std::collections::{BTreeMap, BTreeSet};

use copep_model::{DistanceMatrix, Named, Node, Tree};
use copep_trees::*;
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn read(text: &str) -> Named<Tree> {
    sort_taxa(&newick::read(text).unwrap())
}

fn letters(tree: &Tree) -> String {
    newick::write(tree, &('A'..='Z').map(String::from).collect::<Vec<_>>())
}

/// A rooted tree whose nodes have two to `widest` children.
fn random_tree(taxa: usize, widest: usize, seed: u64) -> Tree {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut nodes = vec![Node::default(); taxa];
    let mut loose: Vec<usize> = (0..taxa).collect();
    while loose.len() > 1 {
        let joined = random.random_range(2..=widest).min(loose.len());
        loose.partial_shuffle(&mut random, joined);
        for child in loose.split_off(loose.len() - joined) {
            nodes[child].parent = Some(nodes.len());
            nodes[child].length = Some(random.random_range(0.05..1.0));
        }
        loose.push(nodes.len());
        nodes.push(Node::default());
    }
    Tree::new(taxa, nodes).unwrap()
}

/// The taxa below each node, as bits.
fn clades(tree: &Tree) -> Vec<u32> {
    let mut clades = vec![0; tree.nodes().len()];
    for taxon in 0..tree.taxa() {
        let path = std::iter::successors(Some(taxon), |&node| tree.nodes()[node].parent);
        path.for_each(|node| clades[node] |= 1 << taxon);
    }
    clades
}

/// The support of each informative split, by its side without taxon 0.
fn supports(tree: &Tree) -> BTreeMap<u32, Option<f64>> {
    let all = (1 << tree.taxa()) - 1;
    let sides =
        clades(tree).into_iter().map(|clade| if clade & 1 == 1 { all ^ clade } else { clade });
    (sides.zip(tree.nodes().iter().map(|node| node.support)))
        .filter(|(side, _)| (2..tree.taxa() as u32 - 1).contains(&side.count_ones()))
        .collect()
}

fn with_support(tree: &Tree, replicates: &[Tree]) -> Tree {
    let mut support = Support::new(tree);
    replicates.iter().for_each(|replicate| support.add(replicate));
    support.finish()
}

fn assert_same_paths(a: &Tree, b: &Tree) {
    let (a, b) = (path_lengths(a), path_lengths(b));
    assert!(a.lower().iter().zip(b.lower()).all(|(a, b)| (a - b).abs() < 1e-9), "{a:?}\n{b:?}");
}

#[test]
fn each_consensus_rule_keeps_its_own_splits() {
    let trees = [
        "((A,B):1,C,(D,(E,F):1));",
        "((A,B):2,D,(C,(E,F):3));",
        "(((A,B):6,C),(D,(E,F):2));",
        "((A,C),B,(D,(E,F)));",
    ];
    let trees = trees.map(|text| read(text).value);
    let of = |trees: &[Tree], rule| letters(&consensus(trees, rule).unwrap());
    assert_eq!(of(&trees, Rule::Strict), "(A,B,C,D,(E,F)100:2);");
    assert_eq!(of(&trees, Rule::Majority), "(A,B,(C,(D,(E,F)100:2)75)75:3);");
    assert_eq!(of(&trees[..2], Rule::Majority), "(A,B,(C,D,(E,F)100:2)100:1.5);");
    assert_eq!(letters(&with_support(&trees[3], &trees)), "(A,(B,(D,(E,F)100)75)25,C);");
}

#[test]
fn extended_consensus_drops_only_splits_that_conflict_with_one_as_frequent() {
    for seed in 0..40 {
        let mut trees: Vec<Tree> = (0..12).map(|i| random_tree(8, 3, seed * 12 + i)).collect();
        let mut shares = BTreeMap::new();
        for side in trees.iter().flat_map(|tree| supports(tree).into_keys()) {
            *shares.entry(side).or_insert(0.0) += 100.0 / 12.0;
        }
        let kept = supports(&consensus(&trees, Rule::Extended).unwrap());
        assert!(kept.keys().all(|side| shares.contains_key(side)));
        for (side, share) in shares {
            let conflicts = |other: u32| ![0, side, other].contains(&(side & other));
            match kept.get(&side) {
                Some(support) => assert!((support.unwrap() - share).abs() < 1e-9),
                None => {
                    assert!(kept.iter().any(|(&k, s)| conflicts(k) && s.unwrap() > share - 1e-9))
                }
            }
        }
        trees.reverse();
        assert_eq!(supports(&consensus(&trees, Rule::Extended).unwrap()), kept);
    }
}

/// Each resolved quartet, as its two pairs.
fn quartets(tree: &Tree) -> BTreeSet<(u32, u32)> {
    let pairs: Vec<u32> = (0..1 << tree.taxa()).filter(|p: &u32| p.count_ones() == 2).collect();
    let mut quartets = BTreeSet::new();
    for side in supports(tree).into_keys() {
        for &a in pairs.iter().filter(|&&pair| pair & side == pair) {
            quartets
                .extend(pairs.iter().filter(|&&b| b & side == 0).map(|&b| (a.min(b), a.max(b))));
        }
    }
    quartets
}

#[test]
fn comparisons_equal_brute_force_with_and_without_polytomies() {
    for seed in 0..40 {
        let (a, b) = (random_tree(10, 2 + seed as usize % 3, seed), random_tree(10, 3, seed + 99));
        let sides = [&a, &b].map(|tree| supports(tree).into_keys().collect::<BTreeSet<_>>());
        assert_eq!(robinson_foulds(&a, &b).distance(), (&sides[0] ^ &sides[1]).len());
        let [in_a, in_b] = [&a, &b].map(quartets);
        let expected = 2.0 * (&in_a & &in_b).len() as f64 / (in_a.len() + in_b.len()) as f64;
        assert_eq!(quartet_similarity(&a, &b, 0).similarity, expected);
    }
}

#[test]
fn sampled_quartets_of_unrelated_trees_agree_a_third_of_the_time() {
    let (a, b) = (random_tree(4000, 2, 1), random_tree(4000, 2, 2));
    let unrelated = quartet_similarity(&a, &b, 0);
    assert!(unrelated.sampled.is_some() && (unrelated.similarity - 1.0 / 3.0).abs() < 0.005);
    let rerooted = root_at_outgroup(&a, &[7]).unwrap().tree;
    assert_eq!(quartet_similarity(&a, &rerooted, 0).similarity, 1.0);
}

#[test]
fn fitted_lengths_satisfy_the_normal_equations() {
    for seed in 0..30 {
        let taxa = 2 + seed as usize % 11;
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let distances = DistanceMatrix::from_fn(taxa, |_, _| random.random());
        let tree = fit_lengths(&random_tree(taxa, 4, seed), &distances);
        let paths = path_lengths(&tree);
        for clade in clades(&tree) {
            let crosses = |a: usize, b: usize| f64::from((clade >> a ^ clade >> b) & 1);
            let residual = |a, b| crosses(a, b) * (distances.get(a, b) - paths.get(a, b));
            assert!(
                DistanceMatrix::from_fn(taxa, residual).lower().iter().sum::<f64>().abs() < 1e-9
            );
        }
    }
}

#[test]
fn rooting_keeps_paths_and_leaves_support_on_its_split() {
    for seed in 0..60 {
        let replicates: Vec<Tree> = (0..30).map(|i| random_tree(7, 2, 100 + i)).collect();
        let tree = with_support(&random_tree(7, 2 + seed as usize % 2, seed), &replicates);
        let midpoint = root_at_midpoint(&tree).unwrap();
        for rooted in [&midpoint, &root_at_outgroup(&tree, &[seed as usize % 7]).unwrap().tree] {
            assert_eq!(rooted.children(rooted.root()).len(), 2);
            assert_eq!(supports(rooted), supports(&tree));
            assert_same_paths(rooted, &tree);
        }
        let depth = |taxon: usize| {
            let path = std::iter::successors(Some(taxon), |&node| midpoint.nodes()[node].parent);
            path.filter_map(|node: usize| midpoint.nodes()[node].length).sum::<f64>()
        };
        let longest = path_lengths(&tree).lower().iter().copied().fold(0.0, f64::max);
        assert!(((0..7).map(depth).fold(0.0, f64::max) - longest / 2.0).abs() < 1e-9);
    }
}

#[test]
fn an_outgroup_is_cut_off_with_as_few_other_taxa_as_possible() {
    let rooted = |text: &str, outgroup: &[usize]| {
        let rooted = root_at_outgroup(&read(text).value, outgroup).unwrap();
        (letters(&rooted.tree), rooted.intruders)
    };
    let text = "(A,B,(C,(D,(E,F)70)80:2)90);";
    assert_eq!(rooted(text, &[0, 1, 2]), ("(((A,B)90,C)80:1,(D,(E,F)70)80:1);".into(), vec![]));
    assert_eq!(rooted(text, &[0, 2]), ("(((A,B)90,C)80:1,(D,(E,F)70)80:1);".into(), vec![1]));
    assert_eq!(rooted("(A,B,C,D);", &[1, 3]), ("((A,C),(B,D));".into(), vec![]));
    let pair = read("(A,B);").value;
    assert_eq!(root_at_outgroup(&pair, &[0, 1]).unwrap_err(), RootError::EmptyIngroup);
    assert_eq!(root_at_midpoint(&read("(A,B,C);").value), Err(RootError::NoLengths));
}

#[test]
fn a_pruned_taxon_is_put_back_where_it_was() {
    for seed in 0..40 {
        let last = 1 + seed as usize % 20;
        let tree = random_tree(last + 1, 3, seed);
        let paths = path_lengths(&tree);
        let distances: Vec<f64> = (0..last).map(|taxon| paths.get(taxon, last)).collect();
        let pruned = restrict(&tree, &Vec::from_iter(0..last));
        assert_same_paths(&insert(&pruned, &distances), &tree);
    }
}

#[test]
fn changes_name_sister_groups_and_regroupings() {
    let before = read("((A,B),C,(D,(E,(F,Gone))));");
    let changes = changes(&before, &read("((New,(A,C)),B,(D,(E,F)));"));
    assert_eq!(changes.attached[0].newcomer, "New");
    assert_eq!(changes.attached[0].beside, ["A", "C"]);
    assert_eq!(changes.gained, [["A", "C"]]);
    assert_eq!(changes.lost, [["A", "B"]]);
}

#[test]
fn a_caterpillar_of_fifty_thousand_leaves_overflows_nothing() {
    let rungs: String = (1..50_000).map(|taxon| format!(",t{taxon:05}:1):1")).collect();
    let tree = read(&format!("{}t00000:1{rungs};", "(".repeat(49_999)));
    let rooted = root_at_midpoint(&root_at_outgroup(&tree.value, &[9]).unwrap().tree).unwrap();
    let reread = read(&newick::write(&rooted, &tree.names)).value;
    let agreed = consensus([&tree.value, &reread], Rule::Strict).unwrap();
    let expected = RobinsonFoulds { shared: 49_997, only_first: 0, only_second: 0 };
    assert_eq!(robinson_foulds(&tree.value, &agreed), expected);
}

#[test]
fn short_inner_branches_collapse() {
    let tree = read("(A:0,B:1,(C:1,(D:1,(E:1,F:1):2):0.1):-1);").value;
    assert_eq!(letters(&collapse(&tree, 0.5)), "(A:0,B:1,C:1,D:1,(E:1,F:1):2);");
}

#[test]
fn concordance_counts_only_the_sources_that_could_hold_a_branch() {
    let quartet = read("((a,b),(c,d));").value;
    let sources = [[0, 1, 2, 3], [3, 4, 1, 0], [0, 2, 1, 4], [2, 0, 4, 3]]
        .map(|taxa| Source { tree: quartet.clone(), taxa: taxa.into() });
    let supertree = with_concordance(&read("((A,B),C,(D,E));").value, &sources);
    assert_eq!(letters(&supertree), "(A,B,(C,(D,E)100)66.7);");
    assert_eq!(unlinked_taxa(7, &sources), [5, 6]);
}
