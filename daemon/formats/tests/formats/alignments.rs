use copep_formats::{
    AlignmentFormat, Error, Gene, read_alignment, read_gene, read_unaligned, write_alignment,
};
use copep_model::{Alignment, Alphabet, Named, residue};
use proptest::prelude::*;

use crate::matrices::awkward_names;
use crate::{refused, through};

fn read(text: impl AsRef<[u8]>) -> Result<Named<Alignment>, Error> {
    through("alignment", text, read_alignment)
}

fn rows(alignment: &Alignment) -> Vec<String> {
    let letter = |&state: &u8| char::from(alignment.alphabet().letter(state));
    alignment.rows().map(|row| row.iter().map(letter).collect()).collect()
}

pub const FORMS: &[&str] = &[
    ">Homo\nACGTAC\nGG\n>Pan\nacnuac.g\n>Mus\nAC-TTC?G\n",
    "3 8\nHomo ACGTACGG\nPan AC-TAC-G\nMus AC-TTC-G\n",
    " 3 8 I\nHomo      ACGT\nPan       AC-T\nMus       AC-T\n\n ACGG\n AC-G\n TC-G\n",
    "3 8\nHomo  ACGT\nPan   AC-T\nMus   AC-T\n\nHomo  ACGG\nPan   AC-G\nMus   TC-G\n",
    "3 8\nHomo\nACGT\nACGG\nPan\n..-...-.\nMus  ..-.\nT.-.\n",
    "CLUSTAL W (1.83)\n\nHomo ACGT 4\nPan  AC-T 3\nMus  AC-T 3\n     ** *\n\nHomo ACGG\nPan  AC-G\nMus  TC-G\n",
    "# STOCKHOLM 1.0\n#=GF ID x\nHomo ACGTACGG\nPan AC.TAC.G\nMus AC-TTC-G\n//\n",
    "#NEXUS\n[a [nested] comment; it's long]\nbegin taxa; dimensions ntax=3; taxlabels Homo Pan Mus; end;\n\
     BEGIN CHARACTERS;\nDimensions nchar = 8;\nformat datatype=DNA gap=- missing=? matchchar=. interleave;\n\
     matrix\nHomo ACGT [4]\n'Pan' ..{AG}.\nMus ..-.\n\nHomo ACGG\nPan ..?.\nMus T.(A,C).\n;\nend;\n",
    "#nexus begin data; dimensions ntax=3 nchar=8; format datatype=dna; matrix Homo\nACGT\nACGG\n\
     Pan AC-TAC-G\nMus AC-T TC-G;\nend;",
];

#[test]
fn every_form_gives_the_same_alignment() {
    for text in FORMS {
        let alignment = read(text).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert_eq!(alignment.names, ["Homo", "Pan", "Mus"], "{text}");
        assert_eq!(alignment.value.alphabet(), Alphabet::Dna);
        assert_eq!(rows(&alignment.value), ["ACGTACGG", "AC-TAC-G", "AC-TTC-G"], "{text}");
    }
}

#[test]
fn names_keep_their_spaces_and_lose_their_descriptions() {
    for (text, names) in [
        ("2 4\nE. coli   MKVL\nSalmonellaMKIL\n", ["E. coli", "Salmonella"]),
        ("2 4\nstrain 1  MKVL\nHomo sapiens 2  MKIL\n", ["strain 1", "Homo sapiens 2"]),
        ("Kalign (2.0) alignment\n\n'a b' MK\nc MK\n\na_b VL\nc IL\n", ["a b", "c"]),
        (">Homo sapiens\nMKVL\n>Pan paniscus\nMKIL\n", ["Homo sapiens", "Pan paniscus"]),
        (">Homo_sapiens cytochrome b\nMKVL\n>P12 cytb\nMKIL\n", ["Homo_sapiens", "P12"]),
    ] {
        let alignment = read(text).unwrap();
        assert_eq!(alignment.names, names);
        assert_eq!(rows(&alignment.value), ["MKVL", "MKIL"]);
    }
}

#[test]
fn faults_name_their_line_and_cause() {
    let nexus = |body| format!("#NEXUS\nbegin data;\ndimensions ntax=2 nchar=4;\n{body}");
    for (text, expected) in [
        (">a\nMKV\n>b\nMKVL\n>c\nMKVL\n", "line 1: `a` has 3 columns, not 4 like the others"),
        (">a\nMKV\n>a\nMKL\n", "line 3: `a` is also the name on line 1"),
        (">a\nMKV\n>\nMKL\n", "line 3: the taxon has no name"),
        ("3 4\na MKVL\nb MKV\nc MKVL\n", "line 3: `b` has 3 columns, not 4"),
        ("3 4\na MKVL\nb MKVL\n", "line 1: the head says 3 taxa and there are 2"),
        ("CLUSTAL\n\na MK\nb MK\n\na VL\n", "line 4: `b` has 2 columns, not 4"),
        (&nexus("matrix\na MKV\nb MKVL\n;end;"), "line 5: `a` has 3 columns, not 4"),
        (&nexus("matrix\na MKVL\n;end;"), "line 4: NTAX is 2 and the matrix has 1"),
        (&nexus("matrix\na MKVL\nb MK"), "line 4: the command has no closing `;`"),
        (
            &nexus("format datatype=standard;\nmatrix\na 0101\nb 0011;"),
            "the data type is `standard`",
        ),
        ("# STOCKHOLM 1.0\na MK\nb MK\n", "no closing `//`"),
        (&"# STOCKHOLM 1.0\na MK\nb MK\n//\n".repeat(2), "line 5: more follows the closing `//`"),
        ("(a,b,c);", "it is a tree"),
    ] {
        refused(read(text), expected);
    }
}

#[test]
fn a_gene_file_says_whether_it_is_aligned() {
    let gene = |name, text| through(name, text, read_gene);
    assert!(matches!(
        gene("a.fa", ">a\nMK-L\n>b\nMKVL\n").unwrap().unwrap().value,
        Gene::Aligned(_)
    ));
    for text in [">a\nMKL\n>b\nMKVL*\n", ">a\nATGAAACTT\n>b\nATGAAAGTTCTTTAA\n"] {
        let Gene::Unaligned(proteome) = gene("a.fa", text).unwrap().unwrap().value else {
            panic!("{text}")
        };
        assert_eq!(proteome.proteins().get(1), b"MKVL".map(residue::encode));
    }
    let forced = through("a.fa", ">a\nATGAAA\n>b\nATGGTT\n", read_unaligned).unwrap();
    assert_eq!(forced.value.proteins().residues, b"MKMV".map(residue::encode));
    refused(gene("a.fa", ">a\nM-KL\n>b\nMKVLL\n>c\nMKVLL\n"), "`a` has 4 columns");
    refused(gene("a.phy", ""), "an empty file");
    assert_eq!(gene("README", "Genes of May.\n").unwrap(), None);
}

proptest! {
    #![proptest_config(crate::no_panics::seeded(200))]

    #[test]
    fn awkward_names_survive_a_round_trip(mut names in awkward_names(2..5), columns in 4..130usize) {
        // In FASTA, what follows an identifier in every header is a description.
        names.push("plain name".into());
        let state = |at: usize| if at % 7 == 6 { Alignment::MISSING } else { (at % 20) as u8 };
        let value = Alignment::new(Alphabet::Protein, names.len(), (0..names.len() * columns).map(state).collect());
        for format in [AlignmentFormat::Fasta, AlignmentFormat::Phylip, AlignmentFormat::Nexus] {
            let mut text = Vec::new();
            write_alignment(&mut text, &names, &value, format).unwrap();
            let read = read(&text).unwrap_or_else(|error| panic!("{error}\n{}", text.escape_ascii()));
            prop_assert_eq!((&read.names, &read.value), (&names, &value));
        }
    }
}

#[test]
fn the_variants_of_nexus_give_the_same_alignment() {
    let block = |format: &str, columns: usize, rows: &str| {
        format!(
            "begin characters; dimensions nchar={columns};\nformat datatype=dna {format};\nmatrix\n{rows};end;\n"
        )
    };
    let plain = through("a", ">Homo\nACGT\n>Pan t\nAC--\n>Mus\nTCGA\n", read_alignment).unwrap();
    for blocks in [
        block("", 4, "1 ACGT\n2 AC--\n3 TCGA\n"),
        block("nolabels", 4, "AC\nGT\nAC--\nTCGA\n"),
        block("labels=no interleave", 4, "AC\nAC\nTC\n\nGT\n--\nGA\n"),
        block("transpose", 4, "one AAT\ntwo CCC\nthree G-G\nfour T-A\n"),
        block("interleave", 2, "Homo AC\n'Pan t' AC\nMus TC\n")
            + &block("", 2, "Mus G\nA\nHomo GT\n").replace("nchar", "ntax=2 nchar"),
    ] {
        let text = format!(
            "#NEXUS\nbegin taxa; dimensions ntax=3; taxlabels Homo 'Pan t'\nMus; end;\n{blocks}"
        );
        assert_eq!(through("a", &text, read_alignment).expect(&text), plain, "{text}");
    }
    let mixed = block("", 2, "a AC\n") + &block("datatype=protein", 2, "a MK\n");
    refused(
        through("a", format!("#NEXUS\n{mixed}"), read_alignment),
        "line 10: this matrix has another data type",
    );
}

#[test]
fn snps_that_are_often_heterozygous_are_dna() {
    let alphabet = |row: &str| {
        let text = format!(">a\n{0}\n>b\n{0}\n", row.repeat(5));
        through("a", text, read_alignment).unwrap().value.alphabet()
    };
    assert_eq!(
        [alphabet("ARGTYCMAKT"), alphabet("ARGTYCMAKL")],
        [Alphabet::Dna, Alphabet::Protein]
    );
}
