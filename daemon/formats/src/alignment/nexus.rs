//! The DATA or CHARACTERS block of a NEXUS file.

use std::collections::HashMap;
use std::io::{self, Write};

use copep_model::{Alignment, Alphabet};

use super::{Blocks, Rows, filled_lines, resolve_matches};
use crate::error::{Error, Result, quoted};
use crate::sequence::{Sequence, append_letters};
use crate::taxon_names::{as_word, first_word};

pub fn opens(head: &str) -> bool {
    head.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("#NEXUS"))
}

/// The rows of the first matrix of characters, if there is one.
pub fn parse(text: &str) -> Result<Option<Rows>> {
    let mut settings = HashMap::new();
    let mut in_data = false;
    for (line, command) in commands(text)? {
        let mut words = command.split_whitespace().skip_while(|word| opens(word));
        match words.next().unwrap_or_default().to_lowercase().as_str() {
            "begin" => {
                let block = words.next().unwrap_or_default().to_lowercase();
                in_data = block == "data" || block == "characters";
            }
            "dimensions" | "format" => {
                let spaced = command.to_lowercase().replace('=', " = ");
                let words: Vec<&str> = spaced.split_whitespace().collect();
                for (at, word) in words.iter().enumerate() {
                    let value = words.get(at + 2).filter(|_| words[at + 1] == "=");
                    settings.insert(word.to_string(), value.unwrap_or(&"yes").to_string());
                }
            }
            "matrix" if in_data => return matrix(line, &command, &settings).map(Some),
            _ => {}
        }
    }
    Ok(None)
}

/// Each command without its comments and `;`, and the line on which its text starts.
fn commands(text: &str) -> Result<Vec<(usize, String)>> {
    let mut commands = Vec::new();
    let (mut line, mut start, mut command) = (1, 1, String::new());
    let (mut depth, mut in_quotes, mut before) = (0usize, false, ' ');
    for letter in text.chars() {
        match letter {
            '\n' => {
                (line, in_quotes) = (line + 1, false);
                command.push('\n');
            }
            '[' if !in_quotes => depth += 1,
            ']' if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            ';' if !in_quotes => {
                commands.push((start, std::mem::take(&mut command)));
                start = line;
            }
            _ => {
                // An apostrophe inside a bare word opens nothing.
                in_quotes ^= letter == '\'' && (in_quotes || !before.is_alphanumeric());
                command.push(letter);
            }
        }
        before = letter;
    }
    let unclosed = filled_lines(&command).next().filter(|(_, line)| !opens(line));
    match unclosed {
        _ if depth > 0 => Err(Error::at(start, "a comment after this has no closing `]`")),
        Some((offset, rest)) if !rest.trim().eq_ignore_ascii_case("end") => Err(Error::at(
            start + offset - 1,
            "the command has no closing `;`; is the file complete?",
        )),
        _ => Ok(commands),
    }
}

fn matrix(start: usize, command: &str, settings: &HashMap<String, String>) -> Result<Rows> {
    let setting = |key: &str| settings.get(key).map(String::as_str);
    let count = |key: &str| setting(key).and_then(|value| value.parse::<usize>().ok());
    let symbol =
        |key: &str| setting(key).and_then(|value| value.trim_matches(['\'', '"']).bytes().next());
    let body = command.trim_start();
    let start = start + command[..command.len() - body.len()].matches('\n').count();
    let alphabet = match setting("datatype") {
        Some("dna" | "rna" | "nucleotide") => Some(Alphabet::Dna),
        Some("protein") => Some(Alphabet::Protein),
        None => None,
        Some(other) => {
            let cause = format!("the data type is {}; give DNA or protein", quoted(other));
            return Err(Error::at(start, cause));
        }
    };
    if setting("transpose").is_some() {
        return Err(Error::at(start, "the matrix is transposed; give a row for each taxon"));
    }
    let is_interleaved = setting("interleave").is_some_and(|value| value != "no");
    let columns = count("nchar");
    let unknown = [symbol("gap"), symbol("missing")];
    let mut blocks = Blocks::default();
    for (offset, line) in filled_lines(first_word(body).1) {
        let number = start + offset - 1;
        let (name, piece) = first_word(line);
        if is_interleaved {
            append_letters(blocks.row(name, number), number, &states(piece, unknown))?;
            continue;
        }
        let last = blocks.rows.last_mut().zip(columns);
        if !last.is_some_and(|(row, columns)| row.continue_with(&states(line, unknown), columns)) {
            let mut row = Sequence::new(&name, number);
            append_letters(&mut row.letters, number, &states(piece, unknown))?;
            blocks.rows.push(row);
        }
    }
    let mut rows = blocks.rows;
    if let Some(taxa) = count("ntax").filter(|&taxa| taxa != rows.len()) {
        let cause = format!("NTAX is {taxa} and the matrix has {} rows", rows.len());
        return Err(Error::at(start, cause));
    }
    resolve_matches(&mut rows, symbol("matchchar").unwrap_or(b'.'));
    Ok(Rows { rows, columns, alphabet })
}

/// A piece of a row with `?` for each set of states, such as `{AG}`, and each `unknown` symbol.
fn states(piece: &str, unknown: [Option<u8>; 2]) -> String {
    let mut in_set = false;
    let state = |letter: char| match letter {
        '{' | '(' | '}' | ')' => {
            in_set = matches!(letter, '{' | '(');
            in_set.then_some('?')
        }
        _ if in_set => None,
        _ if unknown.contains(&Some(letter.to_ascii_lowercase() as u8)) => Some('?'),
        _ => Some(letter),
    };
    piece.chars().filter_map(state).collect()
}

pub fn write<'a>(
    out: &mut impl Write,
    alignment: &Alignment,
    rows: impl Iterator<Item = (&'a str, Vec<u8>)>,
) -> io::Result<()> {
    let datatype = match alignment.alphabet() {
        Alphabet::Protein => "PROTEIN",
        Alphabet::Dna => "DNA",
    };
    writeln!(out, "#NEXUS\nBEGIN DATA;")?;
    writeln!(out, "DIMENSIONS NTAX={} NCHAR={};", alignment.taxa(), alignment.columns())?;
    writeln!(out, "FORMAT DATATYPE={datatype} MISSING=? GAP=-;\nMATRIX")?;
    for (name, letters) in rows {
        let name = as_word(name, "()[]{}/\\,;:=*'\"`+-<>");
        writeln!(out, "{name}  {}", letters.escape_ascii())?;
    }
    writeln!(out, ";\nEND;")
}
