//! Panels, families and rows, on random proteins.

use copep_families::{Candidate, Families, Row, align_family, choose_panel};
use copep_model::{Alignment, Digest, GenomeId, Proteome, Silent};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn protein(seed: u64, length: usize) -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..length).map(|_| random.random_range(0..20)).collect()
}

/// Replaces one residue in `every`, from `first` on.
fn mutated(protein: &[u8], first: usize, every: usize) -> Vec<u8> {
    let mut protein = protein.to_vec();
    protein[first..].iter_mut().step_by(every).for_each(|residue| *residue = (*residue + 1) % 20);
    protein
}

fn proteome(proteins: &[Vec<u8>]) -> Proteome {
    let mut proteome = Proteome::default();
    proteins.iter().for_each(|protein| proteome.push("p", protein));
    proteome
}

fn families_of(genes: &[Vec<u8>]) -> Families {
    let variant = |first| Vec::from_iter(genes.iter().map(|gene| mutated(gene, first, 25)));
    let panel = Vec::from_iter((5..10).map(|first| proteome(&variant(first))));
    Families::find(&Vec::from_iter(panel.iter().map(Proteome::proteins)), &Silent).unwrap()
}

#[test]
fn the_panel_passes_over_copies_and_tiny_genomes_in_any_order() {
    let candidate = |number: u8, residues| Candidate {
        id: GenomeId { sequences: Digest::of([number]), details: Digest::default() },
        residues,
    };
    let few = [candidate(1, 900), candidate(1, 900), candidate(2, 10), candidate(3, 1000)];
    let mut panel = choose_panel(&few, 0);
    panel.sort_unstable();
    assert_eq!(panel, [0, 3]);

    let mut many = Vec::from_iter((0..50).map(|number| candidate(number, 1000)));
    let ids = |all: &[Candidate], seed| {
        Vec::from_iter(choose_panel(all, seed).iter().map(|&it| all[it].id))
    };
    let forwards = ids(&many, 0);
    many.reverse();
    assert_eq!((forwards.len(), &forwards), (32, &ids(&many, 0)));
    assert_ne!(forwards, ids(&many, 1));
}

#[test]
fn a_family_is_aligned_around_its_gaps() {
    let gene = protein(1, 120);
    let shorter = [&gene[..40], &gene[50..]].concat();
    let longer = [&gene[..80], &protein(2, 9), &gene[80..]].concat();
    let alignment = align_family(&[&gene, &shorter, &longer, &gene, &protein(3, 100)]);
    assert_eq!([alignment.row(0), alignment.row(2)], [&gene; 2]);
    let kept =
        alignment.row(1).iter().zip(&gene).filter(|(state, _)| **state != Alignment::MISSING);
    assert!(kept.clone().all(|(state, residue)| state == residue) && kept.count() == 110);
    assert_eq!(alignment.row(4), [Alignment::MISSING; 120]);
    assert_eq!(align_family(&[&[], &[]]).columns(), 0);
}

#[test]
fn fused_genes_serve_both_families() {
    let genes = [protein(1, 200), protein(2, 150)];
    let families = families_of(&genes);
    let (apart, fused) = (proteome(&genes), proteome(&[genes.concat()]));
    assert_eq!(families.columns(), 350);
    assert_eq!(families.row(fused.proteins()).residues, families.row(apart.proteins()).residues);
}

#[test]
fn a_distant_paralogue_does_not_stand_in_for_a_lost_gene() {
    let mut genes = Vec::from_iter((0..4).map(|seed| protein(seed, 300)));
    let families = families_of(&genes);
    genes[3] = mutated(&mutated(&genes[3], 20, 2), 21, 8);
    let mut members = families.row(proteome(&genes).proteins()).members;
    members.sort_unstable();
    assert_eq!(members, [0, 1, 2, Row::ABSENT]);
}

#[test]
fn bases_follow_their_residues() {
    let gene = protein(1, 100);
    let mut coding = Proteome::default();
    coding.push_coding("p", &gene, &[0b11_00_10; 100]);
    assert_eq!(families_of(&[gene]).row(coding.proteins()).bases, [3, 0, 2].repeat(100));
}

#[test]
fn the_pieces_of_a_broken_gene_are_joined_and_a_second_copy_is_not() {
    let gene = protein(1, 300);
    let families = families_of(std::slice::from_ref(&gene));
    let row = |pieces: &[Vec<u8>]| families.row(proteome(pieces).proteins()).residues;
    let pieces = [&gene[200..], &gene[..90], &gene[90..200]].map(<[u8]>::to_vec);
    assert_eq!(row(&pieces), gene);

    let (first, overlapping) = (gene[..200].to_vec(), mutated(&gene[160..], 0, 10));
    assert_eq!(row(&[first.clone(), overlapping]), row(&[first]));
}

#[test]
fn a_panel_of_partial_genomes_still_gives_nearly_every_family_and_keeps_paralogues_apart() {
    // Ten pairs of paralogues share a tenth of their length.
    let mut genes = Vec::from_iter((0..30).map(|seed| protein(seed, 150)));
    let paralogue = |gene: usize| [&genes[gene][..15], &mutated(&genes[gene][15..], 0, 3)].concat();
    genes.extend(Vec::from_iter((0..10).map(paralogue)));
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let panel = Vec::from_iter((0..32).map(|genome| {
        let kept = genes.iter().filter(|_| random.random_bool(0.45));
        proteome(&Vec::from_iter(kept.map(|gene| mutated(gene, genome, 33))))
    }));
    let panel = Vec::from_iter(panel.iter().map(Proteome::proteins));
    let found = Families::find(&panel, &Silent).unwrap().len();
    assert!((39..=40).contains(&found), "{found}");
}
