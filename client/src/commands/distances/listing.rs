//! A table with a row for each pair.

use std::io::{self, Write};

use anyhow::Result;
use serde_json::json;

use crate::output::Output;

pub struct Listing<'a> {
    pub names: &'a [String],
    pub headings: Vec<&'static str>,
    pub rows: Box<dyn Iterator<Item = ([usize; 2], Vec<f64>)> + 'a>,
}

impl Listing<'_> {
    pub fn write(self, output: &Output, as_json: bool) -> Result<()> {
        let Self { names, headings, mut rows } = self;
        if as_json {
            let object = |([a, b], values): ([usize; 2], Vec<f64>)| {
                let mut object = json!({ "a": names[a], "b": names[b] });
                headings
                    .iter()
                    .zip(values)
                    .for_each(|(&heading, value)| object[heading] = value.into());
                object
            };
            return output.json(&json!({ "pairs": Vec::from_iter(rows.map(object)) }));
        }
        output.write(|out| {
            write_heading(out, output, &headings)?;
            rows.try_for_each(|(pair, values)| {
                write_pair(out, output, pair.map(|it| &names[it]), &values)
            })
        })
    }
}

pub fn write_heading(out: &mut dyn Write, output: &Output, headings: &[&str]) -> io::Result<()> {
    writeln!(out, "{}", [&["a", "b"], headings].concat().join(output.dialect().0))
}

pub fn write_pair(
    out: &mut dyn Write,
    output: &Output,
    [a, b]: [&String; 2],
    values: &[f64],
) -> io::Result<()> {
    let (separator, cell) = output.dialect();
    write!(out, "{}{separator}{}", cell(a), cell(b))?;
    values.iter().try_for_each(|value| write!(out, "{separator}{value}"))?;
    writeln!(out)
}
