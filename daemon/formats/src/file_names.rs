//! What a file's name says of its content.

use std::collections::HashSet;
use std::ffi::OsStr;

const COMPRESSION_ENDINGS: &[&str] =
    &["gz", "gzip", "bgz", "bgzf", "bz2", "bzip2", "xz", "zst", "zstd", "zip", "tar", "tgz"];
const GENOME_ENDINGS: &[&str] = &[
    "faa", "pep", "aa", "prot", "fa", "fas", "fasta", "fsa", "fst", "mfa", "mpfa", "fna", "ffn",
    "fsa_nt", "fsa_aa", "cds", "gb", "gbk", "gbf", "gbff", "genbank", "gp", "gpff", "embl", "emb",
    "gfa", "fastq", "fq", "bam", "ubam",
];
pub(crate) const READS_ENDINGS: &[&str] = &["fastq", "fq", "bam", "ubam"];
const ALIGNMENT_ENDINGS: &[&str] =
    &["aln", "afa", "clustal", "clw", "phy", "phylip", "nex", "nexus", "nxs", "sto"];
/// Endings that a genome may have, and other files too.
const OTHER_ENDINGS: &[&str] = &["txt", "seq", "dat", "gff", "gff3", "gtf"];

/// Whether a file or folder is no input: hidden, the system's own, or a temporary file of an editor,
/// a browser or a copying program.
pub fn is_ignored(file_name: &OsStr) -> bool {
    #[rustfmt::skip]
    const TEMPORARY: &[&str] = &[
        "tmp", "temp", "swp", "swo", "swx", "bak", "orig", "kate-swp", "part", "partial",
        "filepart", "crdownload", "crswap", "download", "opdownload", "aria2", "aspera-ckpt",
    ];
    #[rustfmt::skip]
    const OF_SYSTEMS: &[&str] = &[
        "__MACOSX", "Thumbs.db", "desktop.ini", "lost+found", "System Volume Information",
        "$RECYCLE.BIN", "@eaDir", "#recycle", "#snapshot",
    ];
    let name = file_name.to_string_lossy();
    name.starts_with('.')
        || name.starts_with("~$")
        || name.ends_with('~')
        || (name.starts_with('#') && name.ends_with('#'))
        || name.ends_with(":Zone.Identifier")
        || OF_SYSTEMS.contains(&&*name)
        || strip_ending(&name, TEMPORARY).is_some()
}

fn strip_ending<'a>(name: &'a str, endings: &[&str]) -> Option<&'a str> {
    let (stem, ending) = name.rsplit_once('.')?;
    let is_known = endings.iter().any(|known| known.eq_ignore_ascii_case(ending));
    (is_known && !stem.is_empty()).then_some(stem)
}

pub(crate) fn strip_compression(mut name: &str) -> &str {
    while let Some(stem) = strip_ending(name, COMPRESSION_ENDINGS) {
        name = stem;
    }
    name
}

/// A file's name less its compression and format endings: `E.coli.faa.gz` gives `E.coli`.
pub fn file_stem(file_name: &str) -> &str {
    let name = strip_compression(file_name);
    // Windows editors add `.txt` to the ending that was typed.
    let name = strip_ending(name, OTHER_ENDINGS).unwrap_or(name);
    let name = strip_ending(name, ALIGNMENT_ENDINGS).unwrap_or(name);
    strip_ending(name, GENOME_ENDINGS).unwrap_or(name)
}

/// Whether a file's name says that it holds a genome, or an archive of them.
pub fn promises_genome(file_name: &str) -> bool {
    strip_ending(strip_compression(file_name), GENOME_ENDINGS).is_some()
        || strip_ending(file_name, &["zip"]).is_some()
}

/// Whether a file's name says that it holds raw reads.
pub fn promises_reads(file_name: &str) -> bool {
    !file_name.contains(".tar")
        && strip_ending(strip_compression(file_name), READS_ENDINGS).is_some()
}

/// Whether a file's name says that it holds an alignment.
pub(crate) fn promises_alignment(file_name: &str) -> bool {
    strip_ending(strip_compression(file_name), ALIGNMENT_ENDINGS).is_some()
}

/// The name of a file that lies where an NCBI Datasets virus package keeps all its genomes together.
pub(crate) fn in_virus_package(path: &str) -> Option<&str> {
    let (folder, name) = path.rsplit_once('/')?;
    folder.ends_with("ncbi_dataset/data").then(|| file_stem(name))
}

/// Whether NCBI gives this name to an assembly's RNA, which would pass for its DNA.
pub(crate) fn is_ncbi_rna(path: &str) -> bool {
    let mut names = path.rsplit('/');
    let (stem, parent) = (file_stem(names.next().unwrap_or(path)), names.next().unwrap_or(""));
    stem.ends_with("rna_from_genomic")
        || (stem == "rna" && is_accession(parent))
        || (stem.ends_with("_rna") && (stem.starts_with("GCF_") || stem.starts_with("GCA_")))
}

/// For each member of an archive, whether it is DNA of an NCBI assembly whose proteins are there
/// too. Its genes would be found only to be superseded.
pub(crate) fn needless_dna(paths: &[String]) -> Vec<bool> {
    let with_proteins: HashSet<&str> =
        paths.iter().filter_map(|path| path.strip_suffix("/protein.faa")).collect();
    let is_needless = |path: &String| {
        let (folder, name) = path.rsplit_once('/').unwrap_or_default();
        file_stem(name).ends_with("genomic")
            && with_proteins.contains(folder)
            && folder.rsplit('/').next().is_some_and(is_accession)
    };
    paths.iter().map(is_needless).collect()
}

/// The accessions of assemblies in a text.
pub(crate) fn accessions_in(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices("GC").filter_map(|(at, _)| {
        let digits = text.get(at + 14..)?.bytes().take_while(u8::is_ascii_digit).count();
        text.get(at..at + 14 + digits).filter(|it| is_accession(it))
    })
}

/// Whether this is the accession of an assembly, such as `GCF_000005845.2`.
pub(crate) fn is_accession(name: &str) -> bool {
    let number = name.strip_prefix("GCF_").or_else(|| name.strip_prefix("GCA_"));
    number.and_then(|number| number.split_once('.')).is_some_and(|(serial, version)| {
        serial.len() == 9 && serial.parse::<u32>().is_ok() && version.parse::<u32>().is_ok()
    })
}
