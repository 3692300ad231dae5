//! Coding sequences and the gene finder, on genomes whose genes are planted.

use std::collections::BTreeSet;

use copep_formats::{Genome, ReadOptions, Source, Split, check_genetic_code};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::{content, genome, genomes_with, parts, proteins, refused, through};

/// The amino acids of NCBI's tables 11, 2, 4, 5 and 9, as NCBI prints them: TTT, TTC, TTA, …
const BACTERIAL: &str = "FFLLSSSSYY**CC*WLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG";
const VERTEBRATE: &str = "FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNKKSS**VVVVAAAADDEEGGGG";
const MOLD: &str = "FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG";
const INVERTEBRATE: &str = "FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIMMTTTTNNKKSSSSVVVVAAAADDEEGGGG";
const ECHINODERM: &str = "FFLLSSSSYY**CCWWLLLLPPPPHHQQRRRRIIIMTTTTNNNKSSSSVVVVAAAADDEEGGGG";

const GRACILIBACTERIA: &str = "FFLLSSSSYY**CCGWLLLLPPPPHHQQRRRRIIIMTTTTNNKKSSRRVVVVAAAADDEEGGGG";

/// Letters to draw from, each about as often as in soluble and in membrane proteins.
const SOLUBLE: &str =
    "AAAAAAACDDDDDEEEEEEFFFFGGGGGGHHIIIIIKKKKKLLLLLLLLLMMNNNNPPPPQQQQRRRRRSSSSSTTTTTVVVVVVWYYY";
const MEMBRANE: &str =
    "AAAAACDDEEFFFFFFFGGGGGHHIIIIIIIIKKLLLLLLLLLLLLLLMMMMMNNNNPPPPQQRRSSSSSSSSTTTTTVVVVVWWWYYYY";
/// Pieces of human cytochrome oxidase and NADH dehydrogenase, which tell codes with the same stops apart.
const RESPIRATORY: &str = "MFADRWLFSTNHKDIGTLYLLFGAWAGVLGTALSLLIRAELGQPGNLLGNDHIYNVIVTAHAFVMIFFMVMPIMIGGFGNWLVPLMIGAPDMAFPRMNNMSFWLLPPS\
    LPVLAAGITMLLTDRNLNTTFFDPAGGGDPGMVWAMMSIGFLGFIVWAHHMFTVGMDVDTRAYFTSATMIIAIPTGVKVFSWLGVNLTFFPQHFLGLSGMPRRYSDYPDA\
    ERKILGYMQLRKGPNVVGWASNSNYALIGALRAVAQTISYEVAETNRTPFDLAEGESELVSGFNIEY";

struct Planted {
    proteins: Vec<String>,
    genes: Vec<String>,
    dna: String,
}

fn random_dna(rng: &mut impl Rng, length: usize) -> String {
    (0..length).map(|_| *['A', 'C', 'G', 'T'].choose(rng).unwrap()).collect()
}

fn other_strand(dna: &str) -> String {
    dna.chars().rev().map(|base| b"TGCA"["ACGT".find(base).unwrap()] as char).collect()
}

impl Planted {
    fn new(table: &str, letters: &str, count: usize) -> Self {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut protein = || -> String {
            let length = rng.random_range(200..450);
            let rest = (0..length).map(|_| *letters.as_bytes().choose(&mut rng).unwrap() as char);
            std::iter::once('M').chain(rest).collect()
        };
        let mut proteins: Vec<String> = (0..count).map(|_| protein()).collect();
        if letters == MEMBRANE {
            proteins.push(RESPIRATORY.into());
        }
        let (mut genes, mut dna) = (Vec::new(), String::new());
        for (number, protein) in proteins.iter().enumerate() {
            let is_bacterial_start = table == BACTERIAL && number % 5 == 0;
            let mut gene = String::from(if is_bacterial_start { "GTG" } else { "ATG" });
            for letter in protein.chars().skip(1) {
                let synonyms: Vec<usize> = table.match_indices(letter).map(|(at, _)| at).collect();
                let codon = synonyms.choose(&mut rng).unwrap();
                gene.extend(
                    [codon / 16, codon / 4 % 4, codon % 4].map(|base| b"TCAG"[base] as char),
                );
            }
            gene += "TAA";
            let unit = format!("{}TAAGGAGGTCACCC{gene}", random_dna(&mut rng, 40));
            dna += &if number % 3 == 0 { other_strand(&unit) } else { unit };
            genes.push(gene);
        }
        Self { proteins, genes, dna }
    }

    /// The planted proteins that were found, but perhaps for their start.
    fn found_in(&self, genome: &Genome) -> usize {
        let found = proteins(genome);
        self.proteins
            .iter()
            .filter(|protein| found.iter().any(|it| it.ends_with(&protein[60..])))
            .count()
    }
}

#[test]
fn genes_and_their_code_are_found_in_bare_dna_and_in_coding_sequences() {
    for (code, table, letters, count) in [
        (11, BACTERIAL, SOLUBLE, 250),
        (4, MOLD, SOLUBLE, 250),
        (25, GRACILIBACTERIA, SOLUBLE, 250),
        (2, VERTEBRATE, MEMBRANE, 11),
        (4, MOLD, MEMBRANE, 11),
        (5, INVERTEBRATE, MEMBRANE, 11),
        (9, ECHINODERM, MEMBRANE, 11),
    ] {
        let planted = Planted::new(table, letters, count);
        let bare = genome("x.fna", format!(">x\n{}\n", planted.dna));
        assert_eq!(
            (bare.source, bare.genetic_code, &bare.warnings[..]),
            (Source::Dna, Some(code), &[][..])
        );
        assert_eq!(planted.found_in(&bare), planted.proteins.len(), "code {code}");
        assert!(proteins(&bare).len() <= planted.proteins.len() + 2, "code {code}");
        assert_eq!(bare.proteome.proteins().codons.len(), bare.proteome.proteins().residues.len());

        let coding = genome(
            "x.fna",
            planted.genes.iter().map(|gene| format!(">g\n{gene}\n")).collect::<String>(),
        );
        assert_eq!((coding.source, coding.genetic_code), (Source::Coding, Some(code)));
        assert_eq!(proteins(&coding), planted.proteins);
    }
}

#[test]
fn a_circle_gives_the_same_proteins_from_any_origin_and_strand() {
    let dna = Planted::new(VERTEBRATE, MEMBRANE, 11).dna;
    let found = |dna: &str| BTreeSet::from_iter(proteins(&genome("x.fna", format!(">x\n{dna}\n"))));
    let expected = found(&dna);
    for cut in [1, 500, 2_222, 7_001] {
        let turned = [&dna[cut..], &dna[..cut]].concat();
        assert_eq!(found(&turned), expected);
        assert_eq!(found(&other_strand(&turned)), expected);
    }
}

#[test]
fn a_header_gives_the_place_of_its_gene() {
    let planted = Planted::new(BACTERIAL, SOLUBLE, 250);
    let genome = genome("x.fna", format!(">chr one\n{}\n", planted.dna));
    let found = proteins(&genome);
    for (number, sign) in [(3, '-'), (4, '+')] {
        let gene = &planted.genes[number][..planted.genes[number].len() - 3];
        let start =
            planted.dna.find(&if sign == '+' { gene.into() } else { other_strand(gene) }).unwrap();
        let at = found.iter().position(|protein| *protein == planted.proteins[number]).unwrap();
        assert_eq!(
            genome.proteome.proteins().header(at),
            format!("chr:{}-{}({sign})", start + 1, start + gene.len())
        );
    }
}

#[test]
fn genes_are_found_to_the_ends_of_contigs_and_up_to_gaps() {
    let planted = Planted::new(BACTERIAL, SOLUBLE, 60);
    let (left, right) = planted.dna.split_at(planted.dna.find(&planted.genes[31]).unwrap() + 300);
    let (head, tail) = planted.proteins[31].split_at(100);
    for between in ["\n>b\nacgt\n>c\n", &"N".repeat(100)] {
        let found = proteins(&genome("x.fna", format!(">a\n{left}{between}{right}\n")));
        assert!(
            found.iter().any(|it| it.contains(&head[30..]))
                && found.iter().any(|it| it.ends_with(tail))
        );
        assert!(!found.iter().any(|it| it.contains("XXX")));
    }
}

#[test]
fn a_record_without_features_is_bare_dna() {
    let planted = Planted::new(INVERTEBRATE, MEMBRANE, 11);
    let genome = genome("x.gb", crate::flatfiles::genbank("X", "y", &[], &planted.dna));
    assert_eq!((genome.source, planted.found_in(&genome)), (Source::Dna, 12));
}

#[test]
fn records_of_dna_become_genomes_each_with_its_own_code() {
    let [cow, fly] = [VERTEBRATE, INVERTEBRATE].map(|table| Planted::new(table, MEMBRANE, 11).dna);
    let text =
        format!(">NC_1.1 Bos taurus mitochondrion\n{cow}\n>NC_2.1 Musca domestica, all\n{fly}\n");
    for (split, names) in [
        (Split::Record, ["NC_1.1", "NC_2.1"]),
        (Split::Organism, ["Bos taurus", "Musca domestica"]),
    ] {
        let genomes = genomes_with(&ReadOptions { split, genetic_code: None }, "x.fna", &text);
        assert_eq!(parts(&genomes), names);
        assert_eq!([genomes[0].genetic_code, genomes[1].genetic_code], [Some(2), Some(5)]);
    }
}

#[test]
fn a_code_in_the_settings_is_used() {
    let options = |code| ReadOptions { genetic_code: Some(code), split: Split::File };
    let ciliate = &genomes_with(&options(6), "x.ffn", ">g\nATGTAATAGAAATGA\n")[0];
    assert_eq!((proteins(ciliate), ciliate.genetic_code), (vec!["MQQK".into()], Some(6)));
    let bare = format!(">x\n{}\n", Planted::new(INVERTEBRATE, MEMBRANE, 11).dna);
    assert_eq!(genomes_with(&options(13), "x.fna", &bare)[0].genetic_code, Some(13));
    refused(
        through("x.fna", bare, |path| copep_formats::read_genomes(path, &options(7))),
        "no genetic code 7",
    );
    assert!(check_genetic_code(33).is_ok() && check_genetic_code(0).is_err());
}

#[test]
fn ncbi_tags_on_coding_sequences_are_honoured() {
    let text = ">a\nATGAAATAA\n>b [frame=2]\nCGTGAAATAA\n>c [pseudo=true]\nATGTAATAAAAA\n>d [partial=5']\nTTGAAA\n";
    let genome = genome("x.fna", text);
    assert_eq!(
        (proteins(&genome), genome.genetic_code),
        (["MK", "VK", "LK"].map(String::from).into(), Some(1))
    );
}

#[test]
fn sparse_genes_look_like_a_nuclear_genome_and_none_is_an_error() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    let genes = Planted::new(BACTERIAL, SOLUBLE, 60).genes;
    let dna: String = genes.iter().map(|gene| random_dna(&mut rng, 5_000) + gene).collect();
    let genome = genome("x.fna", format!(">x\n{dna}\n"));
    assert!(genome.warnings[0].contains("nuclear genome of a eukaryote"));
    assert_eq!(genome.genetic_code, Some(1));
    refused(content("x.fna", format!(">x\n{}\n", "TTAA".repeat(500))), "no gene was found");
}

/// A gene of about 3,000 codons, and its protein.
fn polyprotein() -> (String, String) {
    let Planted { proteins, genes, .. } = Planted::new(BACTERIAL, SOLUBLE, 10);
    let inner = genes.iter().map(|gene| &gene[3..gene.len() - 3]);
    (inner.collect(), proteins.iter().map(|protein| &protein[1..]).collect())
}

#[test]
fn a_lone_record_keeps_a_polyprotein_that_runs_off_both_ends() {
    let (gene, protein) = polyprotein();
    for header in ["virus", "virus, complete genome"] {
        let found = proteins(&genome("virus.fna", format!(">{header}\n{}\n", &gene[1..])));
        assert_eq!(found, [&protein[1..]], "{header}");
    }
}

#[test]
fn a_gene_goes_on_through_bases_that_were_not_read() {
    let (gene, protein) = polyprotein();
    for unread in ["N", "-"] {
        let mut dna = format!("CTAAATG{gene}TAACC");
        for start in (700..8000).step_by(900) {
            dna.replace_range(start..start + 200, &unread.repeat(200));
        }
        let [found] =
            proteins(&genome("virus.fna", format!(">virus\n{dna}\n"))).try_into().unwrap();
        assert_eq!(found.len(), protein.len() + 1, "{unread}");
        assert!(found.bytes().skip(1).zip(protein.bytes()).all(|(a, b)| a == b || a == b'X'));
    }
}
