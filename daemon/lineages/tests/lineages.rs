//! Groups, counts and trees, against the truth of simulations.

use std::convert::Infallible;

use copep_lineages::{
    Builder, Clade, Depth, Differences, Lineage, Masking, Peptides, Reference, Sequences, Sketch,
    Spans, ani, cherry, donors, graft, groups, link_by, root,
};
use copep_model::Alphabet;
use copep_model::assembly::{Assembly, Shape};
use copep_simulate::{
    Model, Outbreak, OutbreakSettings, Settings, Simulation, TreeSettings, random_tree,
};
use copep_trees::{insert, newick, path_lengths, robinson_foulds};
use proptest::prelude::*;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const AUTOMATIC: fn() -> Masking = || Masking { is_automatic: true, own: Spans::default() };

fn random_bases(length: usize, seed: u64) -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..length).map(|_| random.random_range(0..4)).collect()
}

fn changed(bases: &[u8], positions: impl IntoIterator<Item = usize>) -> Vec<u8> {
    let mut bases = bases.to_vec();
    positions.into_iter().for_each(|position| bases[position] ^= 1);
    bases
}

fn dna(contigs: &[&[u8]]) -> Sequences<'static> {
    let mut assembly = Assembly::default();
    contigs.iter().for_each(|contig| assembly.push("contig", contig, Shape::Line));
    Sequences::from(&assembly)
}

fn aligned(genomes: &[Sequences<'_>]) -> Vec<Differences> {
    let reference = Reference::new(&genomes[..genomes.len().min(3)]);
    genomes.iter().map(|genome| reference.align(genome)).collect()
}

fn lineage(genomes: &[Sequences<'_>], masking: &Masking) -> Lineage {
    Lineage::new(&aligned(genomes), &Vec::from_iter(0..genomes.len().min(3)), masking)
}

/// A start that owes nothing to the distances, so that parsimony has all the work to do.
const POOR_START: Builder<'_, Infallible> = Builder {
    build: &|matrix| Ok(random_tree(matrix.taxa(), &TreeSettings::default(), 99).value),
    most: usize::MAX,
};

#[test]
fn an_outbreak_gets_its_true_tree_and_counts_with_or_without_imports() {
    for (seed, imports) in [(1, 0), (2, 0), (3, 6)] {
        let mut settings = OutbreakSettings::default();
        (settings.snps, settings.imports) = (4.0, imports);
        let outbreak = Outbreak::new(&settings, seed).unwrap();
        let drafts =
            (0..settings.isolates).map(|isolate| Sequences::from(&outbreak.draft(isolate)));
        let lineage = lineage(&Vec::from_iter(drafts), &AUTOMATIC());
        for (a, b) in (0..settings.isolates).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (found, truth) = (lineage.pair(a, b).snps as usize, outbreak.snps(a, b));
            assert!(found <= truth && 4 * found + 8 >= 3 * truth, "{found} for {truth}");
        }
        let resolved = lineage.resolve(&POOR_START).unwrap();
        let overlap = robinson_foulds(&resolved.tree, &outbreak.truth().value);
        assert_eq!((overlap.only_first, overlap.only_second), (0, 0), "seed {seed}");
        assert_eq!(resolved.tracts.is_empty(), imports == 0);
    }
}

#[test]
fn a_branch_needs_a_snp() {
    let ancestor = random_bases(20_000, 1);
    let sites: [&[usize]; 5] = [&[], &[2000], &[4000], &[6000, 9000], &[6000]];
    let genomes = sites.map(|sites| dna(&[&changed(&ancestor, sites.iter().copied())]));
    let tree = lineage(&genomes, &AUTOMATIC()).resolve(&POOR_START).unwrap().tree;
    let truth = newick::read("(a:0,b:1,c:1,(d:1,e:0):1);").unwrap().value;
    assert_eq!(tree.nodes().len(), truth.nodes().len());
    assert_eq!(path_lengths(&tree), path_lengths(&truth));
}

#[test]
fn masks_can_be_turned_off_and_added_to() {
    let ancestor = random_bases(200_000, 1);
    let other = changed(&ancestor, (50_000..52_000).step_by(100).chain([10_000, 150_000]));
    let snps = |masking| lineage(&[dna(&[&ancestor]), dna(&[&other])], &masking).pair(0, 1).snps;
    assert_eq!(snps(AUTOMATIC()), 2);
    assert_eq!(snps(Masking::default()), 22);
    assert_eq!(snps(Masking { own: Spans::from(9_000..11_000), ..AUTOMATIC() }), 1);
}

#[test]
fn a_copy_of_a_repeat_is_told_by_its_flanks_or_not_at_all() {
    let [left, repeat, middle, right] = [1, 2, 3, 4].map(|seed| random_bases(3000, seed));
    let variant = changed(&repeat, [1500]);
    let whole = [&left[..], &repeat, &middle, &variant, &right].concat();
    let snps =
        |contigs: &[&[u8]]| lineage(&[dna(&[&whole]), dna(contigs)], &AUTOMATIC()).pair(0, 1).snps;
    assert_eq!(snps(&[&changed(&whole, [4000])]), 1);
    assert_eq!(snps(&[&left, &changed(&repeat, [1000]), &middle, &right]), 0);
}

#[test]
fn what_the_first_donor_lacks_is_still_compared() {
    let whole = random_bases(20_000, 1);
    let mut unread = whole.clone();
    unread[2000..3000].fill(60);
    let first = dna(&[&unread[..8000], &unread[9000..]]);
    let genomes = [first, dna(&[&whole]), dna(&[&changed(&whole, [2500, 8500])])];
    let lineage = lineage(&genomes, &AUTOMATIC());
    assert_eq!((lineage.pair(1, 2).snps, lineage.pair(0, 2).snps), (2, 0));
}

#[test]
fn fragments_join_a_lineage_and_a_mixture_bridges_none() {
    let [one, two] = [1, 2].map(|seed| random_bases(30_000, seed));
    let near = |bases: &[u8], step| changed(bases, (0..bases.len()).step_by(step));
    let genomes = [
        dna(&[&one]),
        dna(&[&two]),
        dna(&[&near(&one, 200)]),
        dna(&[&near(&two, 300), &random_bases(5000, 3)]),
        dna(&[&one[..9000]]),
        dna(&[&one, &two]),
        dna(&[&near(&one, 9)]),
    ];
    let sketches = genomes.each_ref().map(Sketch::of);
    let expected: [&[usize]; 4] = [&[0, 2, 4], &[1, 3], &[5], &[6]];
    assert_eq!(groups(&sketches, Depth::Lineage), expected);
    assert!((sketches[0].likeness(&sketches[2]).identity - 0.995).abs() < 0.002);
    assert_eq!(donors(&[3.0, 10.0, 20.0, 10.0, 9.5, 10.0]), [1, 3, 4]);
}

#[test]
fn two_far_groups_that_share_words_are_not_compared_pair_by_pair() {
    let sketches = vec![Sketch::of(&dna(&[&random_bases(5000, 1)])); 200];
    let mut compared = 0;
    let mut linkage = link_by(&sketches, |a, b| {
        compared += 1;
        if a % 2 == b % 2 { Ok(()) } else { Err(10.0) }
    });
    assert_eq!(Vec::from_iter(linkage.sets().iter().map(Vec::len)), [100, 100]);
    assert!(compared <= 5 * 200, "{compared}");
}

#[test]
fn a_clade_of_proteomes_gets_its_true_distances() {
    let truth =
        random_tree(8, &TreeSettings { branch_length: 0.003, ..TreeSettings::default() }, 1);
    let settings = Settings { genes: 100, ..Settings::default() };
    let simulation = Simulation::new(&truth.value, &settings, 1).unwrap();
    let proteomes = Vec::from_iter((0..8).map(|taxon| simulation.proteome(taxon)));
    let genomes = Vec::from_iter(proteomes.iter().map(|it| Sequences::from(it.proteins())));
    assert_eq!(groups(&Vec::from_iter(genomes.iter().map(Sketch::of)), Depth::Clade).len(), 1);
    let refuse = Builder { build: &|matrix| Err(matrix.clone()), most: usize::MAX };
    let found = Clade::new(Alphabet::Protein, &aligned(&genomes)).tree(&refuse).unwrap_err();
    for (found, truth) in found.lower().iter().zip(path_lengths(&truth.value).lower()) {
        assert!((found / truth - 1.0).abs() < 0.25, "{found} for {truth}");
    }
}

#[test]
fn a_scion_is_rooted_by_an_outsider_and_keeps_its_delegate_in_place() {
    let scion = insert(&cherry(2.0), &[5.0, 5.0]);
    let rooted = root(&scion, Some(&[10.0, 11.0, 14.0]));
    let trunk = newick::read("(x:1,group:20,y:1);").unwrap().value;
    let tree = graft(&trunk, |leaf| (leaf == 1).then_some((&rooted, 0)));
    let lengths = path_lengths(&tree);
    let from_x = [1, 2, 3, 4].map(|leaf| (lengths.get(0, leaf) * 1e6).round() / 1e6);
    assert_eq!(from_x, [21.0, 22.0, 25.0, 2.0]);
}

/// Where a contig starts, its length, and whether it is of the other strand.
type Piece = (usize, usize, bool);

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    /// Each genome is some pieces of one ancestor, on either strand, with SNPs and unknown bases.
    #[test]
    fn no_difference_is_invented_however_genomes_are_cut(
        genomes in prop::collection::vec(
            (prop::collection::vec((0usize..3000, 0usize..1500, any::<bool>()), 1..5), 0usize..3000),
            2..5,
        )
    ) {
        let ancestor = random_bases(4500, 7);
        let assemble = |(number, (pieces, unread)): (usize, &(Vec<Piece>, usize))| {
            let mut own = changed(&ancestor, [700 * (number + 1)]);
            own[*unread..*unread + 40].fill(60);
            let contigs = Vec::from_iter(pieces.iter().map(|&(start, length, is_reverse)| {
                let piece = own[start..start + length].iter().copied();
                let complement = |base| if base < 4 { 3 - base } else { base };
                if is_reverse { piece.rev().map(complement).collect() } else { Vec::from_iter(piece) }
            }));
            dna(&Vec::from_iter(contigs.iter().map(Vec::as_slice)))
        };
        let genomes = Vec::from_iter(genomes.iter().enumerate().map(assemble));
        let lineage = lineage(&genomes, &AUTOMATIC());
        prop_assert!((1..genomes.len()).all(|other| lineage.pair(0, other).snps <= 2));
        prop_assert_eq!(lineage.resolve(&POOR_START).unwrap().tree.taxa(), genomes.len());
    }
}

#[test]
fn identities_are_those_of_the_simulation() {
    let bases = random_bases(50_000, 1);
    let other = changed(&bases[..40_000], (0..40_000).step_by(25));
    let reference = Reference::new(&[dna(&[&bases])]);
    let found = ani(&reference, &dna(&[&other, &random_bases(10_000, 2)]), 50_000).unwrap();
    assert!(
        (found.identity - 0.96).abs() < 1e-3 && (found.aligned - 0.8).abs() < 1e-2,
        "{found:?}"
    );
    assert_eq!(ani(&reference, &dna(&[&random_bases(50_000, 3)]), 50_000), None);

    let simulation = Simulation::new(&cherry(0.4), &Settings::default(), 1).unwrap();
    let identity = |gene| {
        let truth = simulation.alignment(gene, Model::Jtt);
        let both = truth.row(0).iter().zip(truth.row(1)).filter(|(a, b)| **a.max(b) < 20);
        both.clone().filter(|(a, b)| a == b).count() as f64 / both.count() as f64
    };
    let [a, b] = [0, 1].map(|taxon| simulation.proteome(taxon));
    let found = Peptides::new(a.proteins()).aai(b.proteins()).unwrap();
    assert!(
        (found.identity - (0..13).map(identity).sum::<f64>() / 13.0).abs() < 0.015,
        "{found:?}"
    );
}
