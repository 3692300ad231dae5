//! The DATA and CHARACTERS blocks of a NEXUS file.

use std::collections::{HashMap, HashSet};
use std::io::{self, Write};

use copep_model::{Alignment, Alphabet};

use super::rows::{Blocks, Rows, filled_lines, resolve_matches};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::sequence::{Sequence, append_letters};
use crate::taxon_names::{as_word, check_distinct, first_word};

pub fn opens(head: &str) -> bool {
    head.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("#NEXUS"))
}

/// What the commands before a matrix say of it.
#[derive(Default)]
struct Head {
    /// Those of DIMENSIONS and FORMAT, in lower case.
    settings: HashMap<String, String>,
    /// The names of TAXLABELS.
    taxa: Vec<String>,
}

/// The rows of all matrices of characters, end to end, if there are any.
pub fn parse(text: &str) -> Result<Option<Rows>> {
    let (mut head, mut matrices) = (Head::default(), Vec::new());
    let mut in_data = false;
    for (line, command) in commands(text)? {
        let mut words = command.split_whitespace().skip_while(|word| opens(word));
        match words.next().unwrap_or_default().to_lowercase().as_str() {
            "begin" => {
                let block = words.next().unwrap_or_default().to_lowercase();
                in_data = block == "data" || block == "characters";
                head.settings.retain(|key, _| key == "ntax");
            }
            "taxlabels" => {
                let mut rest = first_word(&command).1;
                head.taxa.clear();
                while !rest.trim().is_empty() {
                    let name;
                    (name, rest) = first_word(rest);
                    head.taxa.push(name);
                }
            }
            "dimensions" | "format" => {
                let spaced = command.to_lowercase().replace('=', " = ");
                let words: Vec<&str> = spaced.split_whitespace().collect();
                for (at, word) in words.iter().enumerate() {
                    let value = words.get(at + 2).filter(|_| words[at + 1] == "=");
                    head.settings.insert(word.to_string(), value.unwrap_or(&"yes").to_string());
                }
            }
            "matrix" if in_data => matrices.push(matrix(line, &command, &head)?),
            _ => {}
        }
    }
    if matrices.len() > 1 { concatenate(matrices).map(Some) } else { Ok(matrices.pop()) }
}

/// A taxon that a matrix lacks has missing data there.
fn concatenate(matrices: Vec<Rows>) -> Result<Rows> {
    let (mut all, mut columns, alphabet) = (Blocks::default(), 0, matrices[0].alphabet);
    for matrix in matrices {
        check_distinct(matrix.rows.iter().map(|row| (row.line, row.header.as_str())))?;
        let Some(first) = matrix.rows.first() else { continue };
        if matrix.alphabet != alphabet {
            let cause =
                "this matrix has another data type than the first; put each in a file of its own";
            return Err(Error::at(first.line, cause));
        }
        let width = matrix.width()?;
        if (all.rows.len() + matrix.rows.len()).saturating_mul(columns + width) as u64
            > 2 * limits::TEXT_BYTES
        {
            return Err(Error::at(
                first.line,
                "the matrices together are too large; put each in a file of its own",
            ));
        }
        for row in matrix.rows {
            let letters = all.row(row.header, row.line);
            letters.resize(columns, b'?');
            letters.extend(row.letters);
        }
        columns += width;
    }
    all.rows.iter_mut().for_each(|row| row.letters.resize(columns, b'?'));
    Ok(Rows { rows: all.rows, columns: Some(columns), alphabet })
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

fn matrix(start: usize, command: &str, head: &Head) -> Result<Rows> {
    let setting = |key: &str| head.settings.get(key).map(String::as_str);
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
    let is_on = |key| setting(key).is_some_and(|value| value != "no");
    let (is_interleaved, is_transposed) = (is_on("interleave"), is_on("transpose"));
    let has_labels = !is_on("nolabels") && setting("labels") != Some("no");
    let (taxa, columns) = (count("ntax"), count("nchar"));
    let (height, width) = if is_transposed { (columns, taxa) } else { (taxa, columns) };
    let unknown = [symbol("gap"), symbol("missing")];
    let mut blocks = Blocks::default();
    for (at, (offset, line)) in filled_lines(first_word(body).1).enumerate() {
        let number = start + offset - 1;
        let row = if is_interleaved {
            at % height.unwrap_or(usize::MAX).max(1)
        } else {
            blocks.rows.len()
        };
        let (name, piece) =
            if has_labels { first_word(line) } else { ((row + 1).to_string(), line) };
        if is_interleaved {
            append_letters(blocks.row(name, number), number, &states(piece, unknown))?;
            continue;
        }
        let last = blocks.rows.last_mut().zip(width);
        if !last.is_some_and(|(row, columns)| row.continue_with(&states(line, unknown), columns)) {
            let mut row = Sequence::new(&name, number);
            append_letters(&mut row.letters, number, &states(piece, unknown))?;
            blocks.rows.push(row);
        }
    }
    let mut rows = blocks.rows;
    if is_transposed {
        rows = transpose(Rows { rows, columns: taxa, alphabet }, start)?;
    }
    name_numbered(&mut rows, &head.taxa);
    if let Some(taxa) = taxa.filter(|&taxa| taxa != rows.len()) {
        let cause = format!("NTAX is {taxa} and the matrix has {} rows", rows.len());
        return Err(Error::at(start, cause));
    }
    resolve_matches(&mut rows, symbol("matchchar").unwrap_or(b'.'));
    Ok(Rows { rows, columns, alphabet })
}

/// The rows of taxa, known by their numbers, from a row for each character.
fn transpose(characters: Rows, line: usize) -> Result<Vec<Sequence>> {
    let taxa = if characters.rows.is_empty() { 0 } else { characters.width()? };
    let row = |taxon: usize| {
        let mut row = Sequence::new(&(taxon + 1).to_string(), line);
        row.letters.extend(characters.rows.iter().map(|character| character.letters[taxon]));
        row
    };
    Ok((0..taxa).map(row).collect())
}

/// A number stands for the taxon at that place in TAXLABELS, unless it is a name there.
fn name_numbered(rows: &mut [Sequence], taxa: &[String]) {
    let names: HashSet<&String> = taxa.iter().collect();
    for row in rows.iter_mut().filter(|row| !names.contains(&row.header)) {
        let place = row.header.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
        if let Some(name) = place.and_then(|place| taxa.get(place)) {
            row.header.clone_from(name);
        }
    }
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
