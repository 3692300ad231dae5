//! What the usual assemblers, annotators and download sites call their files. This is all data.

/// The output folder of one program. In a pattern, `*` stands for any run of letters within a name.
pub struct Layout {
    pub program: &'static str,
    /// Paths within the folder, any of which shows that the program wrote it.
    pub marks: &'static [&'static str],
    /// The files that hold the genome, the best first. All that match one pattern are joined.
    pub genomes: &'static [&'static str],
}

const fn layout(
    program: &'static str,
    marks: &'static [&'static str],
    genomes: &'static [&'static str],
) -> Layout {
    Layout { program, marks, genomes }
}

/// Where one program runs another, the outer one comes first.
#[rustfmt::skip]
pub const LAYOUTS: &[Layout] = &[
    layout("funannotate", &["predict_misc/*", "annotate_misc/*"], &["annotate_results/*.proteins.fa", "predict_results/*.proteins.fa"]),
    layout("BRAKER", &["braker.log", "braker.gtf"], &["braker.codingseq", "braker.aa"]),
    layout("PGAP", &["cwltool.log"], &["annot.gbk", "annot.faa"]),
    layout("Snippy", &["snps.log", "snps.aligned.fa"], &["snps.consensus.fa", "snps.aligned.fa"]),
    layout("Shovill", &["shovill.log", "shovill.corrections"], &["contigs.fa"]),
    layout("Dragonflye", &["dragonflye.log"], &["contigs.reoriented.fa", "contigs.fa"]),
    layout("Unicycler", &["unicycler.log"], &["assembly.fasta", "assembly.gfa"]),
    layout("Flye", &["flye.log", "00-assembly/*"], &["assembly.fasta"]),
    layout("Medaka", &["calls_to_draft.bam"], &["consensus.fasta"]),
    layout("SPAdes", &["spades.log", "before_rr.fasta"], &["contigs.fasta", "scaffolds.fasta"]),
    layout("MEGAHIT", &["intermediate_contigs/*"], &["*.contigs.fa"]),
    layout("Velvet", &["Roadmaps", "LastGraph"], &["contigs.fa"]),
    layout("Canu", &["*.seqStore/*"], &["*.contigs.fasta"]),
    layout("BUSCO", &["run_*/busco_sequences/*/*"], &["run_*/busco_sequences/single_copy_busco_sequences/*.faa"]),
    layout("BUSCO", &["busco_sequences/*/*"], &["busco_sequences/single_copy_busco_sequences/*.faa"]),
];

/// What a file holds, by its ending, in the order in which a genome's name is taken from them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Form {
    Proteins,
    Records,
    Genes,
    Dna,
    /// FASTA of either kind.
    Fasta,
    Features,
    Graph,
    Reads,
    /// A part of the genome, or a stage on the way to it.
    Extra,
}

pub const ENDINGS: &[(Form, &[&str])] = &[
    (Form::Proteins, &["faa", "pep", "aa", "prot", "fsa_aa", "gp", "gpff"]),
    (Form::Records, &["gbk", "gbff", "gb", "gbf", "genbank", "embl", "emb"]),
    (Form::Genes, &["ffn", "cds"]),
    (Form::Dna, &["fna", "fsa", "fsa_nt"]),
    (Form::Fasta, &["fasta", "fa", "fas", "fst", "mfa"]),
    (Form::Features, &["gff3", "gff", "gtf"]),
    (Form::Graph, &["gfa"]),
    (Form::Reads, crate::file_names::READS_ENDINGS),
];

/// The ends of stems that say which form of a genome a file is, the longer of two first.
pub const ROLES: &[(&str, Option<Form>)] = &[
    ("protein", None),
    ("translated_cds", None),
    ("cds_from_genomic", Some(Form::Genes)),
    ("rna_from_genomic", Some(Form::Extra)),
    ("genomic", None),
    ("hypotheticals", Some(Form::Extra)),
    ("unassembled", Some(Form::Extra)),
];

/// Stems that say what a file is and not whose, the best first. Its folder then names the sample.
#[rustfmt::skip]
pub const NAMELESS_FILES: &[&str] = &[
    "", "PROKKA_*", "annot", "genome", "consensus", "assembly", "contigs", "final.contigs",
    "scaffolds", "proteins", "proteome", "reads",
];

/// The same for folders.
#[rustfmt::skip]
pub const NAMELESS_FOLDERS: &[&str] = &[
    "assembly", "annotation", "out", "output", "results", "prokka", "bakta", "dfast", "pgap",
    "spades", "shovill", "unicycler", "flye", "megahit", "skesa", "canu", "medaka", "busco",
    "reads", "fastq", "fastq_pass", "bam_pass",
];

/// How the stem of a file starts that is one piece of a genome.
pub const PIECES: &[&str] =
    &["chromosome", "chr", "contig", "scaffold", "plasmid", "segment", "node", "unitig", "tig"];

/// The last words in the name of a file of reads that say which of a pair it is.
#[rustfmt::skip]
pub const MATES: &[[&str; 2]] = &[
    ["R1", "R2"], ["r1", "r2"], ["1", "2"], ["1P", "2P"], ["read1", "read2"], ["fwd", "rev"],
    ["forward", "reverse"],
];

/// Those that may follow, and say nothing of the sample.
#[rustfmt::skip]
pub const AFTERWORDS: &[&str] = &[
    "001", "trimmed", "trim", "paired", "unpaired", "clean", "cleaned", "filtered", "fastp", "1U", "2U",
];

/// The folders, the starts of files' names and the words within them that mark reads of no sample.
pub const DISCARDED_READS: [&[&str]; 3] =
    [&["fastq_fail", "bam_fail", "unclassified"], &["Undetermined_S0"], &["_I1_001", "_I2_001"]];
