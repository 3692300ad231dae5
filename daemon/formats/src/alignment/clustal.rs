//! Clustal and Stockholm: blocks of lines, each a name and a piece of its row.

use super::rows::{Blocks, Rows, filled_lines};
use crate::error::{Error, Result};
use crate::fasta::is_comment;
use crate::sequence::append_letters;
use crate::taxon_names::first_word;

const STOCKHOLM: &str = "# STOCKHOLM";

pub fn opens(head: &str) -> bool {
    let first = head.lines().next().unwrap_or_default();
    let is_from = |program| first.starts_with(program) && first.contains(" alignment");
    first.starts_with("CLUSTAL")
        || first.starts_with(STOCKHOLM)
        || ["MUSCLE", "PROBCONS", "MSAPROBS", "Kalign"].into_iter().any(is_from)
}

pub fn parse(text: &str) -> Result<Rows> {
    if text.trim_start().starts_with(STOCKHOLM) {
        check_one_whole_alignment(text)?;
    }
    let mut blocks = Blocks::default();
    for (number, line) in filled_lines(text).skip(1) {
        let marks_conservation = line.bytes().all(|byte| b" \t*:.".contains(&byte));
        if !marks_conservation && !is_comment(line) {
            let (name, piece) = first_word(line);
            append_letters(blocks.row(name, number), number, piece)?;
        }
    }
    let columns = blocks.rows.iter().map(|row| row.letters.len()).max();
    Ok(Rows { rows: blocks.rows, columns, alphabet: None })
}

/// Stockholm gives no size, so only its closing `//` shows that no block is lost. The blocks of a
/// second alignment would pass for more columns of the first.
fn check_one_whole_alignment(text: &str) -> Result<()> {
    let mut lines = filled_lines(text);
    if !lines.any(|(_, line)| line.trim_start().starts_with("//")) {
        return Err(Error::new("the alignment has no closing `//`; is the file complete?"));
    }
    match lines.find(|(_, line)| line.starts_with(STOCKHOLM) || !is_comment(line)) {
        Some((number, _)) => Err(Error::at(
            number,
            "more follows the closing `//`; give each alignment its own file",
        )),
        None => Ok(()),
    }
}
