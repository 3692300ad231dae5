//! What sequencers and trimmers put in the names of files of reads.

use super::layouts::{AFTERWORDS, DISCARDED_READS, MATES};
use crate::file_names::file_stem;

/// A stem without its last word, and that word.
fn last_word(stem: &str) -> (&str, &str) {
    stem.rsplit_once(['_', '.', '-']).unwrap_or(("", stem))
}

fn is_numbered(word: &str, prefix: &str) -> bool {
    word.strip_prefix(prefix).is_some_and(|number| number.parse::<u32>().is_ok())
}

/// What stands before the word that says which of a pair a file is, that word, and its mate's.
fn mate_mark(stem: &str) -> Option<(&str, &str, &'static str)> {
    let (mut rest, mut word) = last_word(stem);
    while AFTERWORDS.contains(&word) || rest.ends_with("_val") {
        (rest, word) = last_word(rest.strip_suffix("_val").unwrap_or(rest));
    }
    let pair = MATES.iter().find(|pair| pair.contains(&word))?;
    Some((rest, word, pair[usize::from(pair[0] == word)]))
}

/// The part of a stem that names the sample: `a` of `a_S1_L001_R2_001`, or of a nanopore's chunk.
pub fn sample_of(stem: &str) -> &str {
    let (rest, word) = last_word(stem);
    if is_numbered(word, "") && (stem.contains("_pass_") || stem.starts_with("fastq_runid_")) {
        return rest;
    }
    let mut sample = mate_mark(stem).map_or(stem, |mark| mark.0);
    // `S1` and `L1` may be the user's own words, so only Illumina's spellings of them go.
    for (prefix, is_meant) in [("L0", true), ("S", stem.ends_with("_001"))] {
        let (rest, word) = last_word(sample);
        if is_meant && is_numbered(word, prefix) && !rest.is_empty() {
            sample = rest;
        }
    }
    sample
}

/// The sample that a stem would be the third of, if `_1` and `_2` counted samples and not mates.
pub fn counted_past_two(stem: &str) -> Option<&str> {
    let (rest, word) = last_word(stem);
    word.parse::<u8>().is_ok_and(|number| number > 2).then_some(rest)
}

/// The name of the file that holds the mates of this one's reads, if its name says that it is half a pair.
pub fn mate_of(file_name: &str) -> Option<String> {
    let stem = file_stem(file_name);
    let (rest, word, other) = mate_mark(stem).filter(|_| !stem.contains("_pass_"))?;
    let at = rest.len() + usize::from(!rest.is_empty());
    let after = file_name.get(at + word.len()..)?;
    let after = after.replace(
        &format!("_val_{}", word.trim_start_matches('R')),
        &format!("_val_{}", other.trim_start_matches('R')),
    );
    Some(format!("{}{other}{after}", &file_name[..at]))
}

/// Whether a folder holds the chunks of one nanopore sample.
pub fn holds_chunks(folder: &str) -> bool {
    let name = folder.rsplit('/').next().unwrap_or(folder);
    is_numbered(name, "barcode") || name.ends_with("_pass")
}

/// Whether the sequencer has set these reads aside: as poor, as of no barcode, or as mere indices.
pub fn is_discarded(path: &str) -> bool {
    let ([folders, starts, words], name) =
        (DISCARDED_READS, path.rsplit('/').next().unwrap_or(path));
    path.split('/').any(|folder| folders.contains(&folder))
        || starts.iter().any(|start| name.starts_with(start))
        || words.iter().any(|word| name.contains(word))
}
