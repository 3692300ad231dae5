//! FASTQ.

use copep_model::assembly::ANY_BASE;

use crate::error::{Error, Result};
use crate::text::Text;

const CURE: &str = "the file is cut or corrupt; download or copy it again";

pub struct Fastq {
    text: Text<'static>,
    /// The line on which the last read began.
    header: usize,
}

impl Fastq {
    pub fn new(text: Text<'static>) -> Self {
        Self { text, header: 1 }
    }

    /// Appends a read's base codes and its Phred qualities, if there is one more. Both may be wrapped.
    pub fn next(&mut self, bases: &mut Vec<u8>, qualities: &mut Vec<u8>) -> Result<bool> {
        self.header = loop {
            match self.text.next_line().map_err(|error| error.near(self.header))? {
                None => return Ok(false),
                Some((number, line)) if line.starts_with('@') => break number,
                Some((_, line)) if line.trim().is_empty() => {}
                Some((number, _)) => {
                    return Err(Error::at(number, format!("a read starts with `@`: {CURE}")));
                }
            }
        };
        let (header, start) = (self.header, bases.len());
        loop {
            let (number, line) = self.line_of(header)?;
            if line.starts_with(b"+") {
                break;
            }
            let is_letter = |letter: &u8| letter.is_ascii_alphabetic() | (*letter == b'.');
            if !line.iter().fold(true, |all, letter| all & is_letter(letter)) {
                return Err(Error::at(number, format!("these are no bases: {CURE}")));
            }
            bases.extend(line.iter().map(|&letter| code(letter)));
            crate::limits::check_size(number, 1, bases.len() - start)?;
        }
        while qualities.len() < bases.len() - start {
            let (number, line) = self.line_of(header)?;
            let is_printable =
                line.iter().fold(true, |all, letter| all & letter.is_ascii_graphic());
            qualities.extend(line.iter().map(|letter| letter.wrapping_sub(b'!')));
            if !is_printable || qualities.len() > bases.len() - start {
                return Err(Error::at(
                    number,
                    format!("the qualities do not fit the read on line {header}: {CURE}"),
                ));
            }
        }
        Ok(true)
    }

    fn line_of(&mut self, header: usize) -> Result<(usize, &[u8])> {
        let line = self.text.next_line().map_err(|error| error.near(header))?;
        let (number, line) =
            line.ok_or_else(|| Error::at(header, format!("this read has no end: {CURE}")))?;
        Ok((number, line.trim_ascii_end().as_bytes()))
    }
}

/// Without a branch, so that it compiles to vector instructions. U has the bits of T.
#[inline]
fn code(letter: u8) -> u8 {
    let upper = letter & !0x20;
    let is_base = (upper == b'A') | (upper == b'C') | (upper == b'G') | (upper & !1 == b'T');
    if is_base { (letter >> 1 ^ letter >> 2) & 3 } else { ANY_BASE }
}
