//! Clades and lineages: the tree at every depth, SNPs, and clusters.

mod clusters;
mod order;
mod outbreaks;
mod shown;

use copep_tests::Lab;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A virus of 9 kb that is one gene. `strain` changes one codon in five, and 0 none.
fn virus(strain: u64) -> Vec<u8> {
    let [mut ancestor, mut own] = [0, strain].map(ChaCha8Rng::seed_from_u64);
    // No stop starts with anything but T.
    let codon = |random: &mut ChaCha8Rng| {
        [
            b"ACG"[random.random_range(0..3)],
            b"ACGT"[random.random_range(0..4)],
            b"ACGT"[random.random_range(0..4)],
        ]
    };
    let mut bases = b"CTAACTAACTAAATG".to_vec();
    for _ in 0..3000 {
        let (old, new) = (codon(&mut ancestor), codon(&mut own));
        bases.extend(if strain > 0 && own.random_bool(0.2) { new } else { old });
    }
    [&bases[..], b"TAACTAACTAAC"].concat()
}

/// The same with a SNP in the third base of each of these codons.
fn with_snps(mut bases: Vec<u8>, codons: impl IntoIterator<Item = usize>) -> Vec<u8> {
    for codon in codons {
        let base = &mut bases[17 + 3 * codon];
        *base = match *base {
            b'A' => b'G',
            b'G' => b'A',
            b'C' => b'T',
            _ => b'C',
        };
    }
    bases
}

fn add(lab: &Lab, name: &str, bases: &[u8]) {
    lab.write(format!("genomes/{name}.fna"), [b">", name.as_bytes(), b"\n", bases, b"\n"].concat());
}
