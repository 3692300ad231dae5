//! Collections with a known tree that `copep simulate` does not make.

use std::fs::File;
use std::io::BufWriter;

use copep_model::assembly::{Assembly, Shape};
use copep_model::{Named, Node, Tree};
use copep_simulate::{Settings, Simulation};
use copep_tests::Lab;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub fn add_organelles(lab: &Lab, truth: &Named<Tree>) {
    let simulation = Simulation::new(&truth.value, &Settings::default(), 1).unwrap();
    for (taxon, proteome) in simulation.proteomes() {
        let file = File::create(lab.path(format!("genomes/{}.faa", truth.names[taxon]))).unwrap();
        copep_formats::write_fasta(BufWriter::new(file), proteome.proteins()).unwrap();
    }
}

/// Half of its splits are worse than 1 to 7. Its rates are inherited and drift within a factor of
/// 4, and at one rate its lengths differ by a factor of 7.
pub fn lopsided_tree(taxa: usize, seed: u64) -> Named<Tree> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (mut nodes, mut pending) = (vec![Node::default(); taxa], vec![(0..taxa, None, 1.0_f64)]);
    while let Some((leaves, parent, rate)) = pending.pop() {
        let rate = (rate * random.random_range(-0.3..0.3_f64).exp()).clamp(0.5, 2.0);
        let length = 0.01 * rate * random.random_range(-1.0..1.0_f64).exp();
        let node = Node { parent, length: parent.map(|_| length), support: None };
        if leaves.len() == 1 {
            nodes[leaves.start] = node;
            continue;
        }
        let few = (leaves.len() as f64 * random.random::<f64>().powi(2) / 2.0).ceil().max(1.0);
        let middle = leaves.start + few as usize;
        pending.extend(
            [leaves.start..middle, middle..leaves.end].map(|it| (it, Some(nodes.len()), rate)),
        );
        nodes.push(node);
    }
    let names = (0..taxa).map(|taxon| format!("taxon{taxon}")).collect();
    Named { names, value: Tree::new(taxa, nodes).unwrap() }
}

/// Writes what becomes of a chromosome along a tree whose lengths are in changes a base.
pub fn descend(lab: &Lab, tree: &Named<Tree>, ancestor: Vec<u8>, random: &mut impl Rng) {
    let mut pending = vec![(tree.value.root(), ancestor)];
    while let Some((node, mut bases)) = pending.pop() {
        let sites = bases.len();
        let changes = tree.value.nodes()[node].length.unwrap_or(0.0) * sites as f64;
        for _ in 0..changes.round() as usize {
            bases[random.random_range(0..sites)] ^= random.random_range(1..4);
        }
        pending.extend(tree.value.children(node).iter().map(|&child| (child, bases.clone())));
        if let Some(name) = tree.names.get(node) {
            let mut dna = Assembly::default();
            dna.push(name, &bases, Shape::Line);
            lab.add_dna(name, &dna);
        }
    }
}
