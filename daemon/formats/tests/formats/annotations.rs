//! GFF3, GTF and GFA, and what is left out of any annotation.

use copep_formats::{Content, ReadOptions, Split};
use proptest::prelude::*;

use crate::{content, genome, genomes_with, parts, proteins, refused};

/// MKWF and a stop at 1 to 21, with an intron at 8 to 13; then MED and a stop, reversed, at 24 to 35.
const DNA: &str = "##FASTA\n>one\nATGAAATGTAAAGGGTTTTAACCTTAATCTTCCAT\n";

fn gff(rows: &[&str]) -> String {
    let row = |row: &&str| {
        let cells = Vec::from_iter(row.splitn(6, ' '));
        let [kind, start, end, strand, phase, rest] = cells[..] else { unreachable!() };
        format!("one\t.\t{kind}\t{start}\t{end}\t.\t{strand}\t{phase}\t{rest}\n")
    };
    format!("##gff-version 3\n{}{DNA}", String::from_iter(rows.iter().map(row)))
}

pub fn sound_files() -> [String; 2] {
    let rows = [
        "gene 1 21 + . ID=g",
        "mRNA 1 21 + . ID=t;Parent=g",
        "CDS 1 7 + 0 Parent=t",
        "CDS 14 21 + 2 Parent=t",
    ];
    [gff(&rows), format!("H\tVN:Z:1.0\nS\t1\t{}\tLN:i:39\nL\t1\t+\t1\t+\t0M\n", "ATG".repeat(13))]
}

#[test]
fn every_way_to_write_a_spliced_gene_gives_its_protein() {
    let reverse = "CDS 24 35 - 0 ID=r;product=two%2C reversed";
    for rows in [
        &["CDS 1 7 + 0 ID=c", "CDS 14 21 + 2 ID=c", reverse][..],
        &[
            "CDS 14 21 + 2 ID=c2;Parent=t",
            "CDS 1 7 + 0 ID=c1;Parent=t",
            "mRNA 1 21 + . ID=t",
            reverse,
        ],
        &[
            "CDS 1 7 + 0 gene_id \"g\"; transcript_id \"t\";",
            "CDS 14 18 + 2 gene_id \"g\"; transcript_id \"t\";",
            reverse,
        ],
        // A shorter isoform, and a pseudogene.
        &[
            "gene 1 21 + . ID=g",
            "mRNA 1 21 + . ID=t;Parent=g",
            "mRNA 1 21 + . ID=u;Parent=g",
            "CDS 1 6 + 0 Parent=u",
            "CDS 1 7 + 0 Parent=t",
            "CDS 14 21 + 2 Parent=t",
            "pseudogene 2 19 + . ID=p",
            "CDS 2 19 + 0 ID=q;Parent=p",
            reverse,
        ],
    ] {
        let found = genome("a.gff", gff(rows));
        assert_eq!(proteins(&found), ["MKWF", "MED"], "{rows:?}");
        assert_eq!(found.proteome.proteins().header(1), "r [protein=two, reversed]");
    }
}

#[test]
fn a_phase_and_the_origin_of_a_circle_are_heeded() {
    let circle = "region 1 35 + . ID=x;Is_circular=true";
    assert_eq!(proteins(&genome("a.gff", gff(&[circle, "CDS 32 41 + 1 ID=c"]))), ["HMK"]);
}

#[test]
fn a_fault_in_an_annotation_or_a_graph_names_its_line() {
    let [_, graph] = sound_files();
    for (text, expected) in [
        (gff(&["CDS 9 1 + 0 ID=c"]), "line 2: `9` to `1` is not a rising range"),
        (gff(&["CDS 1 9 . 0 ID=c"]), "line 2: a CDS needs the strand"),
        (
            gff(&["CDS 1 99 + 0 ID=c"]),
            "line 2: the CDS at `join(1..99)` leaves the record's 35 bases",
        ),
        (gff(&["CDS 1 9 + 0 ID=c"]).replace(">one", ">two"), "line 2: the DNA has no record `one`"),
        (gff(&["CDS 1 9 + 0 ID=c"]).replace(DNA, ""), "an annotation without its DNA"),
        (
            gff(&["CDS 1 9 + 0 ID=c"]).replace("\t0\tID", " 0 ID"),
            "line 2: a feature has nine cells",
        ),
        (graph.replace("i:39", "i:40"), "line 2: `1` has 39 bases, and its LN says 40"),
        (graph.clone() + "S\t2\t*\tLN:i:9\n", "line 4: segment `2` has no sequence"),
    ] {
        refused(content("a", text), expected);
    }
    let tracts = gff(&["repeat_region 1 9 + . ID=c"]).replace(DNA, "");
    assert!(matches!(content("masked.gff", tracts), Ok(Content::Other(_))));
}

#[test]
fn only_the_longest_isoform_of_a_gene_counts_and_no_pseudogene() {
    for [short, long] in [
        ["p1 pep gene:G1.2", "p2 pep gene:G1.2"],
        ["g1.t1", "g1.t2"],
        ["XP_1 kinase isoform X2 [Homo sapiens]", "XP_2 kinase isoform X1 [Homo sapiens]"],
        ["a [db_xref=CCDS:1,GeneID:7]", "b [db_xref=GeneID:7]"],
        ["a [pseudo=true]", "b"],
    ] {
        let text = format!(">{short}\nMKLF\n>{long}\nMKLEF\n>other gene:G2\nMEF\n");
        assert_eq!(proteins(&genome("a.faa", text)), ["MKLEF", "MEF"], "{short}");
    }
    assert_eq!(proteins(&genome("a.faa", ">a [gene=ycf2]\nMKLF\n>b [gene=ycf2]\nMKLF\n")).len(), 2);
}

fn record(organism: &str, features: &str, dna: &str) -> String {
    let features = features.replace('|', "\n     ").replace(" /", "\n                     /");
    format!(
        "LOCUS       X {} bp DNA\n  ORGANISM  Wrapped\nFEATURES\n     source 1..9\n{:21}/organism=\"{organism}\"{features}\nORIGIN\n{dna}\n//\n",
        dna.len(),
        ""
    )
}

#[test]
fn the_ends_of_a_cds_and_the_marks_on_its_gene_are_heeded() {
    for (features, dna, expected) in [
        ("|CDS 1..>8", "ATGAAAGC", &["MKA"][..]),
        ("|CDS 1..>8", "ATGAAAAA", &["MK"]),
        ("|CDS 1..9 /transl_except=(pos:7..9,aa:TERM)", "ATGAAACAA", &["MK"]),
        (
            "|gene 1..6 /locus_tag=\"p\" /pseudo|CDS 1..6 /locus_tag=\"p\"|CDS 4..9",
            "ATGAAAGCT",
            &["KA"],
        ),
        (
            "|CDS 1..6 /gene=\"g\"|CDS 1..9 /gene=\"g\"|CDS 2..7 /gene=\"g\"",
            "ATCAAAGCT",
            &["MKA", "SK"],
        ),
    ] {
        assert_eq!(
            proteins(&genome("a.gbk", record("A b", features, dna))),
            expected,
            "{features}"
        );
    }
}

#[test]
fn organisms_are_told_apart_by_their_whole_names_but_for_shared_proteins() {
    let options = ReadOptions { split: Split::Organism, ..ReadOptions::default() };
    let isolates = ["V (isolate 1)", "V (isolate 2)"];
    let records = isolates.map(|name| record(name, "|CDS 1..9", "ATGAAAGCT")).concat();
    assert_eq!(parts(&genomes_with(&options, "a.gbk", records)), isolates);
    let shared = ">a kinase [Bacillus cereus]\nMKLF\n>b MULTISPECIES: lyase [Bacillus]\nMELF\n";
    assert_eq!(parts(&genomes_with(&options, "a.faa", shared)), ["(the file)"]);
}

#[test]
fn the_genes_of_rnas_are_not_translated() {
    let enzyme = format!("ATG{}TAA", "GCT".repeat(90));
    let text = format!(">a tRNA ligase\n{enzyme}\n>b tRNA-Ala(tgc)\n{}\n", "GGTGA".repeat(15));
    assert_eq!(proteins(&genome("a.ffn", text)), [format!("M{}", "A".repeat(90))]);
}

proptest! {
    #![proptest_config(crate::no_panics::seeded(100))]

    #[test]
    fn a_protein_is_the_same_wherever_its_exons_are_cut_and_in_any_order(
        cuts in prop::collection::btree_set(25usize..=35, 0..4),
        turn in 0usize..4,
    ) {
        let starts = Vec::from_iter([24].into_iter().chain(cuts).chain([36]));
        let row = |pair: &[usize]| format!("CDS {} {} - {} ID=r", pair[0], pair[1] - 1, pair[1] % 3);
        let mut rows = Vec::from_iter(starts.windows(2).map(row));
        let count = rows.len();
        rows.rotate_left(turn % count);
        let text = gff(&Vec::from_iter(rows.iter().map(String::as_str)));
        prop_assert_eq!(proteins(&genome("a.gff", text)), ["MED"]);
    }
}
