//! What a file is, by its first lines.

use crate::fasta;

/// The kind of a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Fasta,
    /// GenBank or EMBL.
    FlatFile,
    /// GFF3 or GTF.
    Features,
    /// An assembly graph in GFA.
    Graph,
    /// FASTQ, SAM, BAM, CRAM or SRA.
    Reads,
    /// No genome, but this.
    Other(&'static str),
}

/// Tells the kind of the file that starts with `head`. Where the name promises a genome, any
/// header makes it FASTA, so that its faults are reported and not passed over.
pub fn sniff(head: &str, promises_genome: bool) -> Kind {
    let start = head.trim_start();
    let opens_with = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    let lines = || start.lines().filter(|line| !line.trim().is_empty());
    let is_read = |line: &str| line.len() >= 50 && line.bytes().all(|it| b"ACGTUN".contains(&it));
    let is_fastq = start.starts_with('@')
        && (lines().nth(1).is_some_and(is_read)
            || lines().nth(2).is_some_and(|it| it.starts_with('+')));
    if is_fastq || opens_with(&["@HD\t", "@SQ\t", "BAM\u{1}", "CRAM\u{3}", "NCBI.sra"]) {
        return Kind::Reads;
    }
    let first_row = || lines().find(|line| !line.starts_with('#')).unwrap_or_default();
    if opens_with(&["##gff", "#gtf", "#!genome"]) || is_feature(first_row()) {
        return Kind::Features;
    } else if ["H\tVN:Z:", "S\t"].iter().any(|mark| first_row().starts_with(mark))
        && lines().any(is_segment)
    {
        return Kind::Graph;
    }
    Kind::Other(match () {
        () if start.is_empty() => "an empty file",
        () if opens_with(&["%PDF"]) => "a PDF document",
        () if opens_with(&["{\\rtf"]) => "a rich-text document",
        () if opens_with(&["<"]) => "a web page or XML",
        () if opens_with(&["#NEXUS", "#nexus"]) => "a NEXUS file",
        () if opens_with(&["CLUSTAL"]) => "a Clustal alignment",
        () if opens_with(&["version https://git-lfs"]) => "a Git LFS pointer",
        () if start.bytes().take(512).any(|byte| byte == 0) && !opens_with(&[">"]) => "binary data",
        () => match lines().position(|line| fasta::header(line).is_some() || opens_record(line)) {
            Some(first) if lines().nth(first).is_some_and(opens_record) => return Kind::FlatFile,
            Some(first) if promises_genome || is_mostly_sequence(lines().skip(first.min(1))) => {
                return Kind::Fasta;
            }
            _ if opens_with(&["("]) => "a tree",
            _ if lines().take(3).all(is_sequence) => "sequence without a `>` header line",
            _ => "text in no format of genomes",
        },
    })
}

/// Whether this is the first line of a GenBank or EMBL record.
pub fn opens_record(line: &str) -> bool {
    let has_length = || {
        let mut words = line.split_whitespace().map(|word| word.trim_end_matches('.'));
        words.any(|word| ["bp", "aa"].iter().any(|unit| word.eq_ignore_ascii_case(unit)))
    };
    line.starts_with("LOCUS   ")
        || ((line.starts_with("LOCUS") || line.starts_with("ID   ")) && has_length())
}

fn is_feature(line: &str) -> bool {
    let cells = Vec::from_iter(line.split('\t').take(10));
    let is_place = |cell: &str| cell.parse::<usize>().is_ok();
    matches!(cells[..], [_, _, _, start, end, _, "+" | "-" | "." | "?", "." | "0" | "1" | "2", _] if is_place(start) && is_place(end))
}

fn is_segment(line: &str) -> bool {
    let is_letters = |cell: &str| {
        cell == "*" || (cell.len() >= 20 && cell.bytes().all(|it| it.is_ascii_alphabetic()))
    };
    line.starts_with("S\t") && line.split('\t').skip(2).take(2).any(is_letters)
}

/// Tells FASTA from prose that quotes with `>`.
fn is_mostly_sequence<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let body = lines.filter(|line| fasta::header(line).is_none() && !fasta::is_comment(line));
    let (sequence, prose): (Vec<&str>, Vec<&str>) = body.partition(|line| is_sequence(line));
    sequence.len() > 4 * prose.len() && sequence.concat().len() >= 20
}

/// Sequence is one run of letters, or blocks of equal length; prose is neither.
fn is_sequence(line: &str) -> bool {
    let is_letter = |byte: u8| byte.is_ascii_alphabetic() || b"*-.".contains(&byte);
    let blocks = line.split_whitespace().filter(|word| word.parse::<u64>().is_err());
    let blocks: Vec<&str> = blocks.collect();
    let Some((last, full)) = blocks.split_last() else { return false };
    blocks.iter().all(|block| block.bytes().all(is_letter))
        && full.iter().all(|block| block.len() == full[0].len() && block.len() >= last.len())
}
