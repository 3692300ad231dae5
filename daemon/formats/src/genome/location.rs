//! Feature locations, such as `complement(join(12..78,134..>202))`.

use std::ops::Range;

use crate::limits;
use crate::sequence::reverse_complement;

/// A stretch of one strand, counted from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Span {
    range: Range<usize>,
    is_reverse: bool,
    /// Whether the feature goes on beyond the low and the high end.
    is_open: [bool; 2],
}

/// The pieces of a feature, in the order in which it is read.
#[derive(Debug, Default)]
pub struct Location {
    spans: Vec<Span>,
    /// Whether a piece lies in another record, or is a gap.
    pub is_elsewhere: bool,
}

impl Location {
    /// Parses a location without spaces.
    pub fn parse(text: &str) -> Option<Self> {
        let mut location = Self::default();
        location.append(text, 0)?.is_empty().then_some(location)
    }

    /// Appends the location that `text` starts with, and returns the rest.
    fn append<'a>(&mut self, text: &'a str, depth: usize) -> Option<&'a str> {
        let (word, mut rest) = text.split_at(text.find(['(', ',', ')']).unwrap_or(text.len()));
        match word {
            "complement" | "join" | "order" if depth < limits::LOCATION_NESTING => {
                let first = self.spans.len();
                rest = self.append(rest.strip_prefix('(')?, depth + 1)?;
                while let Some(more) = rest.strip_prefix(',') {
                    rest = self.append(more, depth + 1)?;
                }
                if word == "complement" {
                    self.spans[first..].reverse();
                    self.spans[first..].iter_mut().for_each(|span| span.is_reverse ^= true);
                }
                return rest.strip_prefix(')');
            }
            "gap" => {
                self.is_elsewhere = true;
                return Some(rest.split_once(')')?.1);
            }
            _ if word.contains(':') => self.is_elsewhere = true,
            // A site between two bases holds none.
            _ if word.contains('^') => {}
            _ => {
                let (low, high) = word.split_once("..").unwrap_or((word, word));
                let position = |end: &str| end.trim_matches(['<', '>']).parse::<usize>().ok();
                let range = position(low)?.checked_sub(1)?..position(high)?;
                let is_open = [low.contains('<'), high.contains('>')];
                self.spans.push(Span { range, is_reverse: false, is_open });
            }
        }
        Some(rest)
    }

    /// Whether the feature's 5′ end is known.
    pub fn has_start(&self) -> bool {
        self.spans.first().is_some_and(|span| !span.is_open[usize::from(span.is_reverse)])
    }

    /// Whether its 3′ end is.
    pub fn has_end(&self) -> bool {
        self.spans.last().is_some_and(|span| !span.is_open[usize::from(!span.is_reverse)])
    }

    /// The feature's bases. Nothing if it leaves the sequence, or outgrows `limit`.
    pub fn extract(&self, bases: &[u8], limit: usize) -> Option<Vec<u8>> {
        let mut feature = Vec::new();
        for Span { range, is_reverse, .. } in &self.spans {
            // Some programs write a span across the origin as one that runs backwards.
            let piece = match bases.get(range.clone()) {
                Some(piece) => [piece, &[]],
                None => [bases.get(range.start..)?, bases.get(..range.end)?],
            };
            if feature.len() + piece[0].len() + piece[1].len() > limit {
                return None;
            }
            let piece = piece.concat();
            feature.extend(if *is_reverse { reverse_complement(&piece) } else { piece });
        }
        Some(feature)
    }

    /// How far into this feature the first base of `inner` lies.
    pub fn offset_of(&self, inner: &Self) -> Option<usize> {
        let mut offset = 0usize;
        for Span { range, is_reverse, .. } in &self.spans {
            let target = &inner.spans.first()?.range;
            let first = if *is_reverse { target.end.checked_sub(1)? } else { target.start };
            if range.contains(&first) {
                return offset.checked_add(if *is_reverse {
                    range.end - 1 - first
                } else {
                    first - range.start
                });
            }
            offset = offset.checked_add(range.len())?;
        }
        None
    }
}
