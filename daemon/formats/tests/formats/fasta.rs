use copep_formats::{Content, ReadOptions, Source, Split, write_fasta};

use crate::text::gzip;
use crate::{content, genome, genomes_with, parts, proteins, refused};

#[test]
fn untidy_files_give_the_same_proteins() {
    for text in [
        ">a\nMKVLAAGIVG\nLLPQ\n>b\nMEEFWY\n",
        ">a\nmkvlaagivgllpq\n>b\nMeefwy",
        "\n\n>a\n\nMKVLAAGIVG\n\nLLPQ\n\n\n>b\nMEEFWY\n\n",
        "Proteins of isolate 7, 2024\n; a comment\n>a\n;another\nMKVLAAGIVGLLPQ\n# more\n>b\nMEEFWY\n",
        ">a\n  1 MKVLAAGIVG LLPQ 14\n >b\n\tMEE FWY\u{a0}\n",
        ">a\nMKVLAAGIVGLLPQ*\n>b\nMEEFWY.\n",
        ">a\n--MKVLA-AGIVG..LLPQ*-\n>b\nMEEFWY\n",
        ">\nMKVLAAGIVGLLPQ\n>\nMEEFWY\n",
        ">same\nMKVLAAGIVGLLPQ\n\u{feff}>same\nMEEFWY\n",
    ] {
        let genome = genome("x.faa", text);
        assert_eq!(proteins(&genome), ["MKVLAAGIVGLLPQ", "MEEFWY"], "{text}");
        assert_eq!((genome.source, genome.warnings.len()), (Source::Proteins, 0));
    }
}

#[test]
fn rare_residues_and_inner_stops_are_unknown() {
    assert_eq!(proteins(&genome("x.faa", ">a\nMXBZJUO*?E\n")), ["MXXXXXXXXE"]);
}

#[test]
fn a_protein_rich_in_a_c_g_and_t_is_still_a_protein() {
    let silk = "GAGAGTGCAT".repeat(12);
    for protein in [format!("M{silk}"), format!("{silk}L{silk}")] {
        assert_eq!(proteins(&genome("x.fasta", format!(">silk\n{protein}\n"))), [protein]);
    }
}

#[test]
fn content_decides_and_not_the_ending() {
    let text = "my title\n>a\nMKVLAAGIVGLLPQMKVLAAGIVGLLPQ\n";
    for name in ["plain", "x.txt", "x.gb", "x.fna", "x.faa.gz"] {
        assert_eq!(genome(name, text).source, Source::Proteins);
    }
    assert_eq!(genome("x.faa", ">a\nATGAAAGTTTAA\n").source, Source::Coding);
}

#[test]
fn other_files_are_skipped() {
    for (name, text) in [
        ("README.md", "# Genomes\n\n> Downloaded in May\nand never checked again\n"),
        (
            "README",
            "Files look like this:\nfirst a header,\nthen letters.\n>a\nMKVLAAGIVGLLPQMKVLAAGIVG\n",
        ),
        ("tree.nwk", "((a,b),(c,d));\n"),
        ("names.tsv", "genome\tname\na\tb\n"),
        ("x.gff", "##gff-version 3\n"),
        ("photo.png", "\u{89}PNG\r\n\u{1a}\n\0\0\0"),
        ("empty", ""),
    ] {
        assert!(matches!(content(name, text), Ok(Content::Other(_))), "{name}");
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    let headless = "MKVLAAGIVG".repeat(6) + "\n>b\nMEEFWY\n";
    for (text, expected) in [
        ("", "an empty file"),
        (">a\n>b\n", "no sequence"),
        ("MKVLAAGIVG\n", "without a `>` header"),
        (&headless, "line 1: a sequence comes before any header"),
        ("<!DOCTYPE html><title>404</title>", "a web page"),
        (">a\nMKV\nMK%V\n", "line 3: '%' is neither"),
        (">a\nMKVLE>b\nMEEF\n", "line 2: '>' is neither"),
        (">a\nMKVLE\n\0\0\0\0", "line 3: '\\0' is neither"),
    ] {
        refused(content("x.faa", text), expected);
    }
}

#[test]
fn empty_records_and_stray_dna_are_warned_of() {
    let dna = "ACGT".repeat(100);
    let genome = genome("x.faa", format!(">a\nMKVLEEF\n>empty\n>dna\n{dna}\n"));
    assert_eq!(proteins(&genome).len(), 2);
    assert!(genome.warnings[0].starts_with("line 4: `dna` looks like DNA"));
    assert!(genome.warnings[1].starts_with("line 3: `empty` has no sequence"));
}

#[test]
fn a_protein_past_the_limit_is_refused_before_the_rest_is_read() {
    let protein = |length: usize| format!(">long\n{}\n", "MKVLEEFWYP".repeat(length / 10));
    assert_eq!(proteins(&genome("x.faa", protein(100_000)))[0].len(), 100_000);
    let mut bomb = gzip(protein(1_000_000).as_bytes());
    bomb.extend(b"a corrupt stream, never reached");
    let bomb = [gzip(protein(100_010).as_bytes()), bomb].concat();
    refused(content("x.faa.gz", bomb), "line 1: `long` is longer than the limit of 100000");
}

#[test]
fn a_line_past_the_limit_is_refused() {
    let mebibyte = zstd::encode_all(&vec![b'A'; 1 << 20][..], 1).unwrap();
    let bomb = [zstd::encode_all(&b">a\n"[..], 1).unwrap(), mebibyte.repeat(10_000)].concat();
    refused(content("x.fna.zst", bomb), "line 2: the line is longer than the limit of 256 MiB");
}

#[test]
fn raw_reads_are_refused_with_advice() {
    let read = "TAACTAACTAAGGCTTAGCTAGCTAATCGATTAG";
    let short: String = (0..1000).map(|n| format!(">{n}\n{read}\n")).collect();
    let named: String = (1..20).map(|n| format!(">SRR123456.{n}\n{read}\n")).collect();
    for text in ["@r1\nACGT\n+\nIIII\n", "@HD\tVN:1.6\n", &short, &named] {
        refused(content("sample", text), "raw reads; assemble them");
    }
}

const SEVERAL: &str = "\
>lcl|NC_1.1_prot_YP_1.1_1 cytochrome b [Homo sapiens]\nMKVLE
>lcl|NC_2.1_prot_YP_2.1_1 [gene=a] [organism=[Clostridium] scindens]\nMEEF
>lcl|NC_3.1_prot_3 Albumin OS=Homo sapiens OX=9606 GN=ALB\nMWWP
>lcl|NC_2.1_prot_YP_4.1_2 kinase [ATP] [[Clostridium] scindens]\nMQQL\n";

#[test]
fn a_file_is_split_by_organism_or_record_on_request() {
    let split = |split| genomes_with(&ReadOptions { split, genetic_code: None }, "x.faa", SEVERAL);
    let by_organism = split(Split::Organism);
    assert_eq!(parts(&by_organism), ["Homo sapiens", "[Clostridium] scindens"]);
    assert_eq!(proteins(&by_organism[0]), ["MKVLE", "MWWP"]);
    assert_eq!(parts(&split(Split::Record)), ["NC_1.1", "NC_2.1", "NC_3.1"]);
    assert!(split(Split::File)[0].warnings[0].contains("several organisms"));
}

#[test]
fn splitting_needs_every_header_or_none_to_name_its_organism() {
    let options = ReadOptions { split: Split::Organism, genetic_code: None };
    assert_eq!(parts(&genomes_with(&options, "x.faa", ">a\nMKE\n>b\nMEE\n")), ["(the file)"]);
    let read = |path: &_| copep_formats::read_genomes(path, &options);
    refused(
        crate::through("x.faa", format!("{SEVERAL}>b\nMEE\n"), read),
        "line 9: `b` does not say",
    );
}

#[test]
fn written_fasta_is_wrapped_at_sixty() {
    let text = format!(">a gene\n{}\nMK\n>b\nEEF\n", "MKVLEEFWYP".repeat(6));
    let mut written = Vec::new();
    write_fasta(&mut written, genome("x.faa", &text).proteome.proteins()).unwrap();
    assert_eq!(written, text.as_bytes());
}
