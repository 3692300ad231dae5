//! PHYLIP alignments: sequential or interleaved, with strict or relaxed names.

use std::io::{self, Write};

use copep_model::Alignment;

use super::rows::{Rows, filled_lines, resolve_matches};
use crate::error::{Error, Result};
use crate::sequence::{Sequence, append_letters};
use crate::taxon_names::{as_word, first_word, strict_name_end};

type Line<'a> = (usize, &'a str);
/// Parts a line into a name and the rest.
type NameStyle = fn(&str) -> (String, &str);
type Arrangement = fn(&[Line<'_>], Size, NameStyle) -> Result<Vec<Sequence>>;

#[derive(Clone, Copy)]
struct Size {
    taxa: usize,
    columns: usize,
}

/// The size that a head gives. Letters for options may follow it.
fn size(line: &str) -> Option<Size> {
    let mut words = line.split_whitespace();
    let size = Size { taxa: words.next()?.parse().ok()?, columns: words.next()?.parse().ok()? };
    words.all(|word| word.len() <= 2).then_some(size).filter(|size| size.taxa > 0)
}

fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    filled_lines(text).filter(|(_, line)| !line.starts_with('#'))
}

pub fn opens(head: &str) -> bool {
    let mut before_fasta = lines(head).take(3).take_while(|(_, line)| !line.starts_with('>'));
    before_fasta.any(|(_, line)| size(line).is_some())
}

/// A file does not say which variant it is, so each is tried until the rows have their length.
pub fn parse(text: &str) -> Result<Rows> {
    let mut lines = lines(text);
    let head = lines.find_map(|(number, line)| Some((number, size(line)?)));
    let (head, size) =
        head.ok_or_else(|| Error::new("the numbers of taxa and columns are missing"))?;
    let lines: Vec<Line<'_>> = lines.collect();
    let complete =
        |rows: &[Sequence]| rows.iter().filter(|row| row.letters.len() == size.columns).count();
    let mut best = interleaved(&lines, size, first_word);
    let styles: [NameStyle; 3] = [first_word, up_to_wide_space, ten_letters];
    let arrangements: [Arrangement; 2] = [interleaved, sequential];
    let variants = styles.into_iter().flat_map(|style| arrangements.map(|read| (read, style)));
    for (read, style) in variants.skip(1) {
        let score = best.as_ref().map_or(0, |rows| complete(rows));
        if score == size.taxa {
            break;
        }
        if let Ok(rows) = read(&lines, size, style)
            && complete(&rows) > score
        {
            best = Ok(rows);
        }
    }
    let mut rows = best?;
    if rows.len() != size.taxa {
        let cause = format!("the head says {} taxa and there are {}", size.taxa, rows.len());
        return Err(Error::at(head, cause));
    }
    if !rows[0].letters.contains(&b'.') {
        resolve_matches(&mut rows, b'.');
    }
    Ok(Rows { rows, columns: Some(size.columns), alphabet: None })
}

fn up_to_wide_space(line: &str) -> (String, &str) {
    let line = line.trim_start();
    let end = [line.find('\t'), line.find("  ")].into_iter().flatten().min().unwrap_or(line.len());
    (line[..end].into(), &line[end..])
}

fn ten_letters(line: &str) -> (String, &str) {
    let (name, rest) = line.split_at(strict_name_end(line));
    (name.trim().into(), rest)
}

/// The row that a line starts. Digits after the name are the sign of a name cut in two.
fn start_row((number, line): Line<'_>, style: NameStyle) -> Result<Sequence> {
    let (name, rest) = style(line);
    let mut row = Sequence::new(&name, number);
    if rest.trim_start().starts_with(|c: char| c.is_ascii_digit()) {
        return Err(row.error("is followed by a digit, where residues or bases should start"));
    }
    append_letters(&mut row.letters, number, rest)?;
    Ok(row)
}

fn interleaved(lines: &[Line<'_>], size: Size, style: NameStyle) -> Result<Vec<Sequence>> {
    let (first, later) = lines.split_at(size.taxa.min(lines.len()));
    let mut rows = first.iter().map(|&line| start_row(line, style)).collect::<Result<Vec<_>>>()?;
    for (&(number, line), taxon) in later.iter().zip((0..size.taxa).cycle()) {
        let row = &mut rows[taxon];
        // Some programs repeat the names in every block.
        let repeated = line.strip_prefix(&row.header).filter(|rest| rest.starts_with("  "));
        append_letters(&mut row.letters, number, repeated.unwrap_or(line))?;
    }
    Ok(rows)
}

fn sequential(lines: &[Line<'_>], size: Size, style: NameStyle) -> Result<Vec<Sequence>> {
    let mut rows: Vec<Sequence> = Vec::new();
    for &(number, line) in lines {
        if !rows.last_mut().is_some_and(|row| row.continue_with(line, size.columns)) {
            rows.push(start_row((number, line), style)?);
        }
    }
    Ok(rows)
}

pub fn write<'a>(
    out: &mut impl Write,
    alignment: &Alignment,
    rows: impl Iterator<Item = (&'a str, Vec<u8>)>,
) -> io::Result<()> {
    writeln!(out, "{} {}", alignment.taxa(), alignment.columns())?;
    for (name, letters) in rows {
        writeln!(out, "{:9}  {}", as_word(name, ""), letters.escape_ascii())?;
    }
    Ok(())
}
