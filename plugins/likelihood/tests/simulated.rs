//! The builder against simulated truths.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Mutex;

use copep_likelihood::PLUGINS;
use copep_plugin_api::host::{Finding, Listener, Output, Report};
use copep_plugin_api::{Alignment, Alphabet, MISSING, Node};
use copep_substitution::{Reversible, gamma_rates, matrices};
use rand::distr::weighted::WeightedIndex;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A random unrooted tree, whose parents come after their children.
fn random_tree(taxa: usize, lengths: [f64; 2], seed: u64) -> Vec<Node> {
    let random = &mut ChaCha8Rng::seed_from_u64(seed);
    let (mut nodes, mut open) = (vec![Node::ROOT; taxa], Vec::from_iter(0..taxa));
    while open.len() > 1 {
        for _ in 0..if open.len() == 3 { 3 } else { 2 } {
            let length = random.random_range(lengths[0].ln()..lengths[1].ln()).exp();
            nodes[open.remove(random.random_range(0..open.len()))] = Node::new(nodes.len(), length);
        }
        open.push(nodes.len());
        nodes.push(Node::ROOT);
    }
    nodes
}

/// A row for each leaf, with so many sites at each rate.
fn evolve<const N: usize>(
    tree: &[Node],
    process: &Reversible<N>,
    rates: &[f64],
    sites: usize,
) -> Vec<Vec<u8>> {
    let random = &mut ChaCha8Rng::seed_from_u64(tree[0].length.to_bits());
    let mut rows = vec![Vec::<u8>::new(); tree.len()];
    for (node, &Node { parent, length, .. }) in tree.iter().enumerate().rev() {
        for site in (0..rates.len()).map(|it| it * sites) {
            let time = if length.is_nan() { 1e4 } else { length * rates[site / sites] };
            let fates =
                process.transition_probabilities(time).map(|row| WeightedIndex::new(row).unwrap());
            for site in site..site + sites {
                let from = rows.get(parent).map_or(0, |row| row[site]);
                rows[node].push(random.sample(&fates[usize::from(from)]) as u8);
            }
        }
    }
    rows.truncate(tree.len() / 2 + 1);
    rows
}

fn hky() -> Reversible<4> {
    Reversible::new(&[1.0, 5.0, 1.0, 1.0, 5.0, 1.0], [0.35, 0.15, 0.2, 0.3])
}

#[derive(Default)]
struct Found {
    nodes: Vec<Node>,
    facts: BTreeMap<String, String>,
    sh_alrt: Vec<f64>,
}

impl Found {
    fn number(&self, fact: &str) -> f64 {
        self.facts[fact].parse().unwrap()
    }
}

struct Ear(Mutex<Found>);

impl Listener for Ear {
    fn begin(&self, _: &str, _: u64) {}

    fn advance(&self, _: u64) -> bool {
        true
    }

    fn report(&self, _: Report) {}

    fn finding(&self, finding: Finding) {
        match finding {
            Finding::Fact(key, value) => _ = self.0.lock().unwrap().facts.insert(key, value),
            Finding::Measure(_, values) => self.0.lock().unwrap().sh_alrt = values,
            _ => {}
        }
    }
}

fn views(rows: &[Vec<u8>]) -> Vec<&[u8]> {
    rows.iter().map(Vec::as_slice).collect()
}

fn build(alignment: Alignment, options: &[(&str, &str)]) -> Found {
    let (mut nodes, ear) = (vec![Node::ROOT; 2 * alignment.taxa()], Ear(Mutex::default()));
    let output = Output { nodes: &mut nodes, ..Output::default() };
    let count = PLUGINS[0].call(alignment.into(), output, options, 0, &ear).unwrap();
    nodes.truncate(count);
    Found { nodes, ..ear.0.into_inner().unwrap() }
}

/// The node above each branch, by the leaves on the side without leaf 0.
fn branches(nodes: &[Node], taxa: usize) -> BTreeMap<BTreeSet<usize>, usize> {
    let mut below = vec![BTreeSet::new(); nodes.len()];
    for leaf in 0..taxa {
        let ancestors = std::iter::successors(Some(leaf), |&node| Some(nodes.get(node)?.parent));
        ancestors.filter(|&node| node < nodes.len()).for_each(|node| _ = below[node].insert(leaf));
    }
    let side = |set: BTreeSet<usize>| {
        if set.contains(&0) { &BTreeSet::from_iter(0..taxa) - &set } else { set }
    };
    below.into_iter().map(side).zip(0..).filter(|(set, _)| !set.is_empty()).collect()
}

fn splits(nodes: &[Node], taxa: usize) -> BTreeSet<BTreeSet<usize>> {
    branches(nodes, taxa).into_keys().collect()
}

#[test]
fn the_true_model_tree_and_lengths_are_found() {
    let (mut ratios, mut shapes) = (Vec::new(), Vec::new());
    for (seed, matrix) in (0..).zip([&matrices::LG, &matrices::MTZOA, &matrices::CPREV]) {
        let truth = random_tree(12, [0.03, 0.4], seed);
        let rows = evolve(&truth, &matrix.process(), &gamma_rates(0.6, 4), 600);
        let found = build(Alignment::new(Alphabet::Protein, &views(&rows)), &[]);
        assert_eq!(found.facts["model"], format!("{}+G4", matrix.name));
        let ours = branches(&found.nodes, 12);
        for (split, node) in branches(&truth, 12) {
            ratios.push(found.nodes[ours[&split]].length / truth[node].length);
        }
        shapes.push(found.number("gamma_shape"));
    }
    let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
    assert!((mean - 1.0).abs() < 0.05, "{mean}");
    assert!(shapes.iter().all(|shape| (shape - 0.6).abs() < 0.06), "{shapes:?}");
    println!("lengths are {mean:.3} of the truth");
}

#[test]
fn no_parameter_is_bought_that_the_data_do_not_need() {
    let truth = random_tree(10, [0.03, 0.3], 1);
    let model = |rows: Vec<Vec<u8>>| {
        build(Alignment::new(Alphabet::Dna, &views(&rows)), &[]).facts["model"].clone()
    };
    let general = Reversible::new(&[0.3, 4.0, 2.5, 1.0, 9.0, 1.0], [0.35, 0.15, 0.2, 0.3]);
    assert_eq!(model(evolve(&truth, &Reversible::new(&[1.0; 6], [0.25; 4]), &[1.0], 4000)), "JC");
    assert_eq!(model(evolve(&truth, &hky(), &gamma_rates(0.5, 4), 1000)), "HKY+F+G4");
    assert_eq!(model(evolve(&truth, &general, &[1.0], 4000)), "GTR+F");
}

#[test]
fn families_get_rates_only_if_they_differ_and_partial_genomes_find_their_places() {
    let truth = random_tree(14, [0.04, 0.2], 2);
    let ends = Vec::from_iter((1..=12).map(|family| 250 * family));
    for (rates, expected) in [([0.25, 1.0, 1.75], "family"), ([1.0; 3], "shared")] {
        let mut rows = evolve(&truth, &matrices::WAG.process(), &rates, 1000);
        let random = &mut ChaCha8Rng::seed_from_u64(3);
        let families = rows.iter_mut().flat_map(|row| row.chunks_mut(250));
        families.filter(|_| random.random_bool(0.4)).for_each(|family| family.fill(MISSING));
        let rows = views(&rows);
        let mut alignment = Alignment::new(Alphabet::Protein, &rows);
        alignment.block_ends = &ends;
        let found = build(alignment, &[]);
        assert_eq!(found.facts["rates"], expected);
        assert_eq!(splits(&found.nodes, 14), splits(&truth, 14));
    }
}

#[test]
fn well_supported_branches_are_true() {
    let (mut sure, mut wrong_and_sure, mut wrong) = ([0; 2], [0; 2], 0);
    for seed in 0..20 {
        let truth = random_tree(24, [0.002, 0.3], seed);
        let rows = evolve(&truth, &hky(), &gamma_rates(0.5, 4), 100);
        let rows = views(&rows);
        let mut alignment = Alignment::new(Alphabet::Dna, &rows);
        alignment.replicates = 200;
        let (found, true_splits) = (build(alignment, &[("model", "HKY+G4")]), splits(&truth, 24));
        for (split, node) in branches(&found.nodes, 24) {
            let is_wrong = usize::from(!true_splits.contains(&split));
            wrong += is_wrong;
            for (test, support) in
                [found.nodes[node].support, found.sh_alrt[node]].into_iter().enumerate()
            {
                sure[test] += usize::from(support >= 95.0);
                wrong_and_sure[test] += usize::from(support >= 95.0) * is_wrong;
            }
        }
    }
    println!("{wrong} of 420 are wrong; {sure:?} have 95 or more, and of those {wrong_and_sure:?}");
    assert!(wrong > 40, "the task is too easy to tell");
    assert!((0..2).all(|test| sure[test] > 100 && 20 * wrong_and_sure[test] <= sure[test]));
}

#[test]
fn a_random_start_is_left_or_kept_as_the_search_says() {
    let (truth, start) = (random_tree(16, [0.03, 0.2], 4), random_tree(16, [0.1, 0.2], 5));
    let rows = evolve(&truth, &hky(), &[1.0], 2000);
    let rows = views(&rows);
    let mut alignment = Alignment::new(Alphabet::Dna, &rows);
    alignment.start = &start;
    assert_eq!(splits(&build(alignment, &[]).nodes, 16), splits(&truth, 16));
    assert_eq!(splits(&build(alignment, &[("search", "none")]).nodes, 16), splits(&start, 16));
}

#[test]
fn a_start_may_be_rooted_and_keeps_its_polytomies_without_a_search() {
    let rows = evolve(&random_tree(6, [0.03, 0.2], 6), &hky(), &[1.0], 500);
    let rows = views(&rows);
    const ROOT: usize = Node::NO_PARENT;
    let shapes: [&[usize]; 4] = [
        &[6, 6, 6, 7, 7, 7, 8, 8, ROOT],
        &[6, 6, 6, 6, 6, 6, ROOT],
        &[7, 6, 6, 6, 8, 8, 7, ROOT, 6],
        &[6, 6, 7, 7, 7, 7, 7, 8, ROOT],
    ];
    for parents in shapes {
        let start = Vec::from_iter(parents.iter().map(|&parent| Node::new(parent, f64::NAN)));
        let mut alignment = Alignment::new(Alphabet::Dna, &rows);
        (alignment.start, alignment.replicates) = (&start[..], 10);
        assert_eq!(splits(&build(alignment, &[("search", "none")]).nodes, 6), splits(&start, 6));
    }
}

#[test]
fn weights_and_constant_sites_stand_for_the_columns_that_they_count() {
    let rows = evolve(&random_tree(8, [1e-4, 1e-3], 7), &hky(), &[1.0], 60_000);
    let (mut constant, mut counts) = ([0; 4], BTreeMap::<Vec<u8>, u32>::new());
    for column in (0..60_000).map(|site| Vec::from_iter(rows.iter().map(|row| row[site]))) {
        match column.iter().all(|&state| state == column[0]) {
            true => constant[usize::from(column[0])] += 1,
            false => *counts.entry(column).or_default() += 1,
        }
    }
    let short =
        Vec::from_iter((0..8).map(|taxon| Vec::from_iter(counts.keys().map(|it| it[taxon]))));
    let (short, weights) = (views(&short), Vec::from_iter(counts.into_values()));
    let mut alignment = Alignment::new(Alphabet::Dna, &short);
    (alignment.weights, alignment.constant_sites) = (Some(&weights[..]), &constant[..]);
    assert_eq!(
        build(alignment, &[]).facts,
        build(Alignment::new(Alphabet::Dna, &views(&rows)), &[]).facts
    );
}

#[test]
fn any_number_of_threads_gives_the_same_bits() {
    let rows = evolve(&random_tree(8, [0.05, 0.5], 8), &matrices::LG.process(), &[0.5, 1.5], 3000);
    let [one, three] = [1, 3].map(|threads| {
        let rows = views(&rows);
        let mut alignment = Alignment::new(Alphabet::Protein, &rows);
        alignment.replicates = 40;
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        let found = pool.install(|| build(alignment, &[("model", "LG+G4")]));
        format!("{:?} {:?} {:?}", found.nodes, found.facts, found.sh_alrt)
    });
    assert_eq!(one, three);
}
