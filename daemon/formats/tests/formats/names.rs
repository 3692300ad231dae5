use std::collections::HashSet;

use copep_formats::{Found, Naming, Source, file_stem, is_ignored, name_genomes};
use proptest::prelude::*;

/// The name of each file, or `=` and the file that stands for it. `file#part` is a part.
fn named(files: &[&str]) -> Vec<String> {
    let found = files.iter().map(|entry| {
        let (file, part) =
            entry.split_once('#').map_or((*entry, None), |(file, part)| (file, Some(part)));
        let source = match () {
            () if file.contains("cds") => Source::Coding,
            () if file.contains(".gb") => Source::Annotated,
            () if file.contains(".fna") => Source::Dna,
            () => Source::Proteins,
        };
        Found { file, part, source }
    });
    let text = |naming| match naming {
        Naming::Name(name) => name,
        Naming::Superseded { by } => format!("={}", files[by]),
    };
    name_genomes(&found.collect::<Vec<_>>()).into_iter().map(text).collect()
}

#[test]
fn only_known_endings_leave_a_name() {
    for (file, stem) in [
        ("E. coli K-12.v2.FAA.GZ", "E. coli K-12.v2"),
        ("NC_012920.1.gb", "NC_012920.1"),
        ("NC_012920.1", "NC_012920.1"),
        ("a.fasta.txt", "a"),
        ("007.fna.tar.zst", "007"),
        ("O'Brien (é|x),y:[z].fa", "O'Brien (é|x),y:[z]"),
    ] {
        assert_eq!(file_stem(file), stem);
    }
}

#[test]
fn forms_of_one_genome_count_once() {
    assert_eq!(named(&["a.fna", "a.faa.gz", "a.gbk"]), ["=a.gbk", "=a.gbk", "a"]);
    assert_eq!(named(&["X_genomic.fna", "X_protein.faa"]), ["=X_protein.faa", "X_protein"]);
    let (proteins, dna) =
        ("data/GCF_000005845.2/protein.faa", "data/GCF_000005845.2/x_genomic.fna");
    let superseded = format!("={proteins}");
    assert_eq!(
        named(&[proteins, dna, "z.zip#GCF_000005845.2"]),
        ["GCF_000005845.2", &superseded, &superseded]
    );
}

#[test]
fn files_that_would_share_a_name_both_stay() {
    assert_eq!(named(&["a.faa", "a.fasta", "b.faa"]), ["a.faa", "a.fasta", "b"]);
    assert_eq!(named(&["x/a.faa", "y/a.fna", "a.faa", "x/b.faa"]), ["x/a", "y/a", "a", "b"]);
    assert_eq!(named(&["one.gb#Pan", "two.gb#Pan", "two.gb#Mus"]), ["one/Pan", "two/Pan", "Mus"]);
}

#[test]
fn temporary_files_are_ignored() {
    for name in [
        ".a.faa.Xy12Zq",
        "a.faa~",
        "#a.faa#",
        "a.faa.swp",
        "a.faa.part",
        "a.crdownload",
        "__MACOSX",
        "~$names.xlsx",
    ] {
        assert!(is_ignored(name.as_ref()), "{name}");
    }
    for name in ["a.faa", "part.faa", "tmp", "#7.faa"] {
        assert!(!is_ignored(name.as_ref()), "{name}");
    }
}

proptest! {
    #![proptest_config(crate::no_panics::seeded(300))]

    #[test]
    fn names_are_distinct_whatever_the_order(
        files in prop::collection::btree_set("([ab]/){0,2}[ab](\\.faa|\\.fna|\\.gb){1,2}(#[ab])?", 1..12),
    ) {
        let mut files: Vec<&str> = files.iter().map(String::as_str).collect();
        let names = named(&files);
        let mut seen = HashSet::new();
        prop_assert!(names.iter().all(|name| name.starts_with('=') || seen.insert(name)));
        files.reverse();
        prop_assert!(named(&files).iter().rev().eq(&names));
    }
}
