//! The distances of a large collection, written as they come.

use std::io::Write;

use anyhow::{Context, Result};
use copep_formats::Square;
use copep_model::Options;
use copep_protocol::trees::{DistanceRow, DistanceRowsQuery};

use super::format::Format;
use super::listing::{write_heading, write_pair};
use crate::daemon::OTHER_FORM;
use crate::output::Output;
use crate::session::Session;

/// What is wanted of them.
pub struct Stream<'a> {
    pub format: Format,
    pub within: f64,
    pub output: &'a Output,
}

struct Begun {
    out: Box<dyn Write + Send>,
    names: Vec<String>,
    /// None for a list of pairs.
    square: Option<Square>,
    rows: usize,
}

impl Stream<'_> {
    /// Says whether the collection gave its distances in this way.
    pub fn write(&self, session: &mut Session, options: &Options) -> Result<bool> {
        let (mut query, mut begun) = (DistanceRowsQuery::default(), None::<Begun>);
        query.options = options.clone();
        let answer = session.ask_in_parts(&query, |part| match &mut begun {
            Some(begun) => {
                self.row(begun, &serde_json::from_str::<DistanceRow>(part).context(OTHER_FORM)?.0)
            }
            None => self
                .begin(serde_json::from_str(part).context(OTHER_FORM)?)
                .map(|it| begun = Some(it)),
        });
        // An earlier daemon lacks the query, and any other fault will show again.
        let Some(Begun { mut out, .. }) = begun else { return Ok(false) };
        out.flush()?;
        answer
    }

    fn begin(&self, names: Vec<String>) -> Result<Begun> {
        let square = (self.format != Format::Pairs)
            .then(|| self.format.square(&names, self.output))
            .transpose()?;
        let mut out = self.output.open()?;
        match &square {
            Some(square) => out.write_all(square.head.as_bytes())?,
            None => write_heading(&mut out, self.output, &["distance"])?,
        }
        Ok(Begun { out, names, square, rows: 0 })
    }

    fn row(&self, Begun { out, names, square, rows }: &mut Begun, distances: &[f64]) -> Result<()> {
        anyhow::ensure!(*rows < names.len(), OTHER_FORM);
        if let Some(square) = square {
            out.write_all(&square.line(*rows, distances))?;
        } else {
            let later = names.iter().zip(distances).skip(*rows + 1);
            for (other, &distance) in later.filter(|(_, distance)| **distance <= self.within) {
                write_pair(out, self.output, [&names[*rows], other], &[distance])?;
            }
        }
        *rows += 1;
        Ok(())
    }
}
