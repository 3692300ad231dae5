//! The names of taxa in matrices and alignments. Within quotes, a quote is doubled.

use std::borrow::Cow;
use std::collections::HashMap;

use crate::error::{Error, Result, quoted};

/// Splits text that opens with `quote` into what is quoted and what follows.
pub fn unquote(text: &str, quote: char) -> Option<(String, &str)> {
    let mut rest = text.strip_prefix(quote)?;
    let mut name = String::new();
    loop {
        let (piece, after) = rest.split_once(quote)?;
        name.push_str(piece);
        let Some(after) = after.strip_prefix(quote) else { return Some((name, after)) };
        name.push(quote);
        rest = after;
    }
}

/// Splits a line into its first word, which may be in single quotes, and the rest.
pub fn first_word(line: &str) -> (String, &str) {
    let line = line.trim_start();
    let quoted = unquote(line, '\'').filter(|(_, rest)| !rest.starts_with(|c: char| c > ' '));
    quoted.unwrap_or_else(|| {
        let (word, rest) = line.split_at(line.find(char::is_whitespace).unwrap_or(line.len()));
        (word.into(), rest)
    })
}

/// Where the name of a line of strict PHYLIP ends: after ten letters.
pub fn strict_name_end(line: &str) -> usize {
    line.char_indices().nth(10).map_or(line.len(), |(at, _)| at)
}

/// A name as [`first_word`] reads it back. It is quoted if it holds a space or one of `reserved`.
pub fn as_word<'a>(name: &'a str, reserved: &str) -> Cow<'a, str> {
    let is_awkward = |letter: char| letter.is_whitespace() || reserved.contains(letter);
    if name.is_empty() || name.starts_with(['\'', '#', '>']) || name.contains(is_awkward) {
        format!("'{}'", name.replace('\'', "''").replace(['\n', '\r'], " ")).into()
    } else {
        name.into()
    }
}

/// Checks that the taxa of a matrix or an alignment, each with its line, have names of their own.
pub fn check_distinct<'a>(names: impl Iterator<Item = (usize, &'a str)>) -> Result<()> {
    let mut lines = HashMap::new();
    for (line, name) in names {
        if name.is_empty() {
            return Err(Error::at(line, "the taxon has no name; give it one"));
        }
        if let Some(first) = lines.insert(name, line) {
            let cause = format!("{} is also the name on line {first}; rename one", quoted(name));
            return Err(Error::at(line, cause));
        }
    }
    Ok(())
}
