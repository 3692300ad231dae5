//! Simulated raw reads.

use std::ops::Range;

use copep_model::Proteins;
use copep_model::assembly::Assembly;
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{Lab, peer, run};

const ADAPTER: &[u8] = b"AGATCGGAAGAGCACACGTCTGAACTCCAGTCACATCACGATCTCGTATGCCGTCTTCTGCTTGAAAAAAAAAAGGGGGGGGGGGGGGGGGGGG";

/// Reads a genome at random places.
pub struct Sequencer {
    contigs: Vec<Vec<u8>>,
    random: ChaCha8Rng,
}

fn other_strand(bases: &[u8]) -> Vec<u8> {
    bases.iter().rev().map(|base| b"TGAC"[usize::from(base >> 1 & 3)]).collect()
}

fn record(out: &mut Vec<u8>, bases: &[u8], qualities: &[u8]) {
    [b"@read\n", bases, b"\n+\n", qualities, b"\n"].iter().for_each(|part| out.extend(*part));
}

impl Sequencer {
    /// One for a genome whose bases are all known.
    pub fn new(genome: &Assembly<'_>, seed: u64) -> Self {
        let letters =
            Vec::from_iter(genome.unpack().iter().map(|&code| b"ACGT"[usize::from(code & 3)]));
        let contigs = genome.layout.ranges().map(|(_, range)| letters[range].to_vec());
        Self { contigs: contigs.collect(), random: ChaCha8Rng::seed_from_u64(seed) }
    }

    /// Pieces from either strand, of which so many bases each are read, to this depth.
    fn fragments(&mut self, depth: f64, lengths: Range<usize>, read: usize) -> Vec<Vec<u8>> {
        let mut fragments = Vec::new();
        for contig in &self.contigs {
            for _ in 0..(depth * (contig.len() + read) as f64 / read as f64) as usize {
                let length = self.random.random_range(lengths.clone());
                let end = self.random.random_range(1..contig.len() + length);
                let piece = &contig[end.saturating_sub(length)..end.min(contig.len())];
                fragments.push(if self.random.random() {
                    piece.to_vec()
                } else {
                    other_strand(piece)
                });
            }
        }
        fragments
    }

    /// Two FASTQ texts of 150 bases a read, with 0.3% of errors. Short fragments run into the
    /// adapter, and one read in ten has a tail of noise.
    pub fn pairs(&mut self, depth: f64) -> [Vec<u8>; 2] {
        let mut texts = [Vec::new(), Vec::new()];
        for fragment in self.fragments(depth, 110..500, 300) {
            for (text, strand) in texts.iter_mut().zip([other_strand(&fragment), fragment]) {
                let mut read = [&strand, ADAPTER].concat();
                read.truncate(150);
                let sound = if self.random.random_bool(0.1) {
                    read.len().saturating_sub(30)
                } else {
                    read.len()
                };
                for (at, base) in read.iter_mut().enumerate() {
                    if self.random.random_ratio(if at < sound { 4 } else { 500 }, 1000) {
                        *base = b"ACGT"[self.random.random_range(0..4)];
                    }
                }
                let qualities =
                    Vec::from_iter((0..read.len()).map(|at| if at < sound { b'F' } else { b'#' }));
                record(text, &read, &qualities);
            }
        }
        texts
    }

    /// FASTQ of reads of 8 kb with about 1.5% of errors, four fifths of them indels in homopolymers,
    /// and the more the longer those are.
    pub fn long(&mut self, depth: f64) -> Vec<u8> {
        let mut text = Vec::new();
        for fragment in self.fragments(depth, 2000..14_000, 8000) {
            let mut read = Vec::new();
            for run in fragment.chunk_by(|a, b| a == b) {
                let start = read.len();
                read.extend(run);
                if self.random.random_bool((0.047 * (run.len() - 1) as f64).min(0.4)) {
                    let length =
                        if self.random.random_bool(0.6) { run.len() - 1 } else { run.len() + 1 };
                    read.resize(start + length, run[0]);
                } else if self.random.random_bool(0.0055) {
                    read[start] = b"ACGT"[self.random.random_range(0..4)];
                }
            }
            record(&mut text, &read, &vec![b'3'; read.len()]);
        }
        text
    }
}

/// A chromosome for some proteins, with a bias among codons and 90 bases between genes.
pub fn back_translate(proteins: Proteins<'_>, random: &mut impl Rng) -> Vec<u8> {
    const CODE: &[u8] = b"KNKNTTTTRSRSIIMIQHQHPPPPRRRRLLLLEDEDAAAAGGGGVVVV*Y*YSSSS*CWCLFLF";
    let mut codons = vec![Vec::new(); 128];
    for (codon, &letter) in (0u8..).zip(CODE) {
        let bases = [codon >> 4, codon >> 2 & 3, codon & 3];
        codons[usize::from(letter)].extend(vec![bases; random.random_range(1..8)]);
    }
    let (mut text, mut bases) = (Vec::new(), Vec::new());
    copep_formats::write_fasta(&mut text, proteins).unwrap();
    for record in text.split(|&it| it == b'>').skip(1) {
        bases.extend((0..90).map(|_| random.random_range(0..4u8)));
        let residues = record.split(|&it| it == b'\n').skip(1).flatten();
        for &letter in b"M".iter().chain(residues).chain(b"*") {
            bases.extend(codons[usize::from(letter)].choose(random).into_iter().flatten());
        }
    }
    bases
}

/// Has ART read a lab's FASTA file in pairs of 150 bases, into `STEM_1.fq` and `STEM_2.fq`.
pub fn art(lab: &Lab, genome: &str, depth: usize, stem: &str) {
    let arguments = format!(
        "-ss HS25 -p -l 150 -m 400 -s 50 -na -q -rs {} -f {depth} -i {genome} -o {stem}_",
        stem.bytes().map(u32::from).sum::<u32>()
    );
    run(peer("art_illumina").args(arguments.split(' ')).current_dir(lab.path(""))).ok();
}
