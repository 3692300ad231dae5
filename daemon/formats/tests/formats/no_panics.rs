//! No input makes a parser panic: neither noise nor a sound file with some edits.

use copep_formats::{ReadOptions, Split};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use crate::{alignments, archives, flatfiles, matrices, text, through};

pub fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(cases)
    }
}

fn read_every_way(bytes: &[u8]) {
    through("x.faa", bytes, |path| {
        for split in [Split::File, Split::Organism, Split::Record] {
            drop(copep_formats::read_genomes(path, &ReadOptions { split, genetic_code: None }));
        }
        drop(copep_formats::read_matrix(path));
        drop(copep_formats::read_gene(path));
        drop(copep_formats::read_unaligned(path));
        drop(copep_formats::read_names(path));
        drop(copep_formats::read_list(path));
        drop(copep_formats::read_report(path));
        drop(copep_formats::Sheet::read(path));
        drop(copep_formats::Reads::open(path).map(Iterator::count));
    });
}

fn sound_files() -> Vec<Vec<u8>> {
    let fasta =
        b">lcl|A_cds_1 [frame=2] [Homo sapiens]\nCATGAANTGATAA\n>b x OS=Pan OX=1\nATGAGATAG\n";
    let features = [
        "complement(join(<1..4,8..>15)) /codon_start=2 /transl_except=(pos:9..11,aa:Trp)",
        "1..9 /translation=\"MT Q\"",
    ];
    let genbank = flatfiles::genbank("X", "Homo sapiens", &features, "atgacccaagtttaa");
    let texts = [flatfiles::EMBL, &genbank, &genbank, &genbank, "genome,name\n\"a,b\",c\n"];
    let annotations = crate::annotations::sound_files();
    let annotations = annotations.each_ref().map(String::as_str);
    let texts = texts.iter().chain(&annotations).chain(matrices::FORMS).chain(alignments::FORMS);
    let texts =
        texts.chain(crate::reports::FORMS).chain(&[crate::reads::FASTQ, crate::lists::SHEET]);
    let members = [("GCF_000000001.1/protein.faa", &fasta[..])];
    let others = [
        fasta.into(),
        text::gzip(fasta),
        archives::zip(&members),
        archives::tar(&members),
        crate::reads::bam(),
    ];
    texts.map(|text| text.as_bytes().into()).chain(others).collect()
}

fn insertion() -> impl Strategy<Value = Vec<u8>> {
    let marks = "[\n\t >'\"()\\[\\]{},;.=/<0-9é€\u{a0}\u{2003}N*-]{0,3}|18446744073709551615";
    prop_oneof![4 => marks.prop_map(String::into_bytes), 1 => prop::collection::vec(any::<u8>(), 1..3)]
}

proptest! {
    #![proptest_config(seeded(3000))]

    #[test]
    fn edited_files(
        mut bytes in select(sound_files()),
        edits in prop::collection::vec((any::<Index>(), 0..6usize, insertion()), 1..5),
    ) {
        for (place, removed, inserted) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + removed), inserted);
        }
        read_every_way(&bytes);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn noise(bytes in prop::collection::vec(any::<u8>(), 0..600)) {
        read_every_way(&bytes);
    }

    #[test]
    fn odd_dna(text in "(>c( circular| linear)?\n(ATG|TAA|N{1,4}|[ACGT]{1,9}|(CTG){20,40}|(TTC){30}){0,14}\n){1,3}") {
        read_every_way(text.as_bytes());
    }
}
