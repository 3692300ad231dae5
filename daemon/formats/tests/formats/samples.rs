use copep_formats::{Plan, Sampling, Sheet, file_stem};
use proptest::prelude::*;

/// Each genome that comes of a listing, as `name = the files that are read`.
fn samples(listing: &str, sampling: Sampling) -> Vec<String> {
    let size = |file: &str| if file.contains("huge") { 1 << 30 } else { 1000 };
    let plan = Plan::of(
        listing.split_whitespace().map(|file| (file, size(file))),
        sampling,
        &Sheet::default(),
    );
    let is_read = |file: &&str| plan.passed_over.iter().all(|(other, _)| other != file);
    let sample = |file: &str| {
        let sample = plan.samples.get(file);
        let name = sample.map_or(file, |it| &it.named_as).rsplit('/').next().unwrap();
        let companions = sample.iter().flat_map(|it| &it.companions).map(|it| format!(" {it}"));
        format!("{} = {file}{}", file_stem(name), String::from_iter(companions))
    };
    listing.split_whitespace().filter(is_read).map(sample).collect()
}

#[test]
fn the_files_of_one_sample_give_one_genome_from_its_best_form() {
    for (listing, expected) in [
        (
            "s/spades.log s/contigs.fasta s/scaffolds.fasta s/K21/final_contigs.fasta",
            "s = s/contigs.fasta",
        ),
        (
            "s/flye/flye.log s/flye/assembly.fasta.gz s/flye/10-consensus/consensus.fasta",
            "s = s/flye/assembly.fasta.gz",
        ),
        (
            "s/spades/spades.log s/spades/contigs.fasta s/prokka/PROKKA_01022024.faa s/prokka/PROKKA_01022024.gbk",
            "s = s/prokka/PROKKA_01022024.gbk",
        ),
        ("s/scaffolds.fasta s/contigs.fasta", "s = s/contigs.fasta"),
        ("d/s.faa d/s.hypotheticals.faa d/s.ffn d/s.fna d/s.gbff d/s.gff3", "s = d/s.gbff"),
        ("s.fa s.gff3", "s = s.gff3 s.fa"),
        ("s.fna s.faa", "s = s.faa s.fna"),
        ("s.gfa s.fna", "s = s.fna"),
        ("huge.fna huge.faa huge.gff", "huge = huge.faa"),
        (
            "x_protein.faa.gz x_genomic.gbff.gz x_rna_from_genomic.fna.gz",
            "x_protein = x_genomic.gbff.gz",
        ),
        ("s/chr2.fa s/chrX.fa s/plasmid_pA.fa", "s = s/chr2.fa s/chrX.fa s/plasmid_pA.fa"),
        (
            "s/run_x/busco_sequences/single_copy_busco_sequences/1.faa s/run_x/busco_sequences/single_copy_busco_sequences/2.faa \
             s/run_x/busco_sequences/multi_copy_busco_sequences/3.faa",
            "s = s/run_x/busco_sequences/single_copy_busco_sequences/1.faa s/run_x/busco_sequences/single_copy_busco_sequences/2.faa",
        ),
    ] {
        assert_eq!(samples(listing, Sampling::Auto), [expected]);
    }
    assert!(samples("s/spades.log s/K21/final_contigs.fasta", Sampling::Auto).is_empty());
}

#[test]
fn files_that_may_be_separate_genomes_stay_so() {
    for listing in [
        "a.faa b.faa 2024/a.faa 2024/b.faa",
        "a.faa a.fasta",
        "chr1.fa chr2.fa contigs.fasta",
        "sub/TIGR4.fna sub/Chromobacterium.fna",
        "sub/plasmid_1.fna sub/plasmid_2.fna",
        "ncbi_dataset/data/genomic.fna ncbi_dataset/data/protein.faa",
    ] {
        assert!(
            Plan::of(listing.split(' ').map(|file| (file, 1)), Sampling::Auto, &Sheet::default())
                .is_empty(),
            "{listing}"
        );
    }
}

#[test]
fn mates_lanes_and_chunks_of_reads_are_one_sample() {
    for (listing, expected) in [
        (
            "a_R1.fastq.gz a_R2.fastq.gz b_1.fq b_2.fq",
            "a = a_R1.fastq.gz a_R2.fastq.gz; b = b_1.fq b_2.fq",
        ),
        (
            "a_S3_L001_R1_001.fq a_S3_L002_R1_001.fq a_S3_L001_I1_001.fq Undetermined_S0_R1_001.fq",
            "a = a_S3_L001_R1_001.fq a_S3_L002_R1_001.fq",
        ),
        ("p_S1_R1.fq p_S2_R1.fq", "p_S1 = p_S1_R1.fq; p_S2 = p_S2_R1.fq"),
        ("i_1.fq i_2.fq i_3.fq", "i_1 = i_1.fq; i_2 = i_2.fq; i_3 = i_3.fq"),
        ("a.1.trimmed.fq a.2.trimmed.fq", "a = a.1.trimmed.fq a.2.trimmed.fq"),
        (
            "fastq_pass/barcode01/x_0.fq fastq_pass/barcode01/y.fq fastq_fail/barcode01/x_0.fq",
            "barcode01 = fastq_pass/barcode01/x_0.fq fastq_pass/barcode01/y.fq",
        ),
        ("s/R1.fq s/R2.fq t.bam", "s = s/R1.fq s/R2.fq; t = t.bam"),
        ("a.fna reads/a_1.fq reads/a_2.fq", "a = a.fna"),
    ] {
        assert_eq!(samples(listing, Sampling::Auto).join("; "), expected);
    }
}

#[test]
fn a_setting_makes_a_sample_of_each_file_or_each_folder() {
    assert_eq!(samples("a.faa a.gbk", Sampling::File), ["a = a.faa", "a = a.gbk"]);
    assert_eq!(
        samples("s/cox1.faa s/more/cytb.faa t.faa", Sampling::Folder),
        ["s = s/cox1.faa s/more/cytb.faa", "t = t.faa"]
    );
}

proptest! {
    #![proptest_config(crate::no_panics::seeded(500))]

    #[test]
    fn every_file_has_one_fate_whatever_the_order(
        files in prop::collection::btree_set(
            "((s|t|out|GCF_000000001\\.1)/){0,2}(a|é|chr1|chr2|contigs|protein|a_genomic|spades|a_R1|a_2|_3)\\.(fq|bam|faa|fna|fasta|gbk|gff|log)(\\.gz)?",
            0..12,
        ).prop_map(Vec::from_iter).prop_shuffle(),
        sampling in prop::sample::select(Sampling::ALL),
    ) {
        let plan = Plan::of(files.iter().map(|file| (&**file, 1)), sampling, &Sheet::default());
        prop_assert_eq!(&plan, &Plan::of(files.iter().rev().map(|file| (&**file, 1)), sampling, &Sheet::default()));
        let passed = Vec::from_iter(plan.passed_over.iter().map(|(file, _)| file));
        prop_assert!(passed.windows(2).all(|pair| pair[0] != pair[1]));
        for (first, sample) in &plan.samples {
            prop_assert!(!passed.contains(&first) && sample.companions.iter().all(|it| passed.contains(&it)));
        }
        prop_assert!(files.iter().all(|file| file.starts_with(Plan::kin_prefix(file))));
    }
}
