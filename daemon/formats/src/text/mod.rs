//! The one way in: a file of any compression and encoding, as lines of UTF-8.

mod compression;
mod encoding;

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

pub(crate) use compression::Bytes;
use encoding::Decoder;

use crate::error::{Error, Result};
use crate::limits;

/// Reads a whole text file, or standard input for `-`.
///
/// Compression, a byte-order mark, UTF-16 and Latin-1 are undone, and lines end in `\n`.
pub fn read_text(path: &Path) -> Result<String> {
    parse(path, limits::TEXT_BYTES, Text::into_string)
}

/// Streams what [`read_text`] would return.
pub fn open_text(path: &Path) -> Result<impl BufRead + use<>> {
    parse(path, limits::STREAM_BYTES, Ok)
}

/// Runs a parser on at most `limit` decompressed bytes of a file, and adds the path to its error.
pub(crate) fn parse<T>(
    path: &Path,
    limit: u64,
    parser: impl FnOnce(Text<'static>) -> Result<T>,
) -> Result<T> {
    let open = || -> Result<_> {
        let bytes = if path == "-" {
            Bytes::decompress(io::stdin())?
        } else {
            Bytes::decompress(File::open(path)?)?
        };
        Ok(Text::new(bytes, limit))
    };
    open().and_then(parser).map_err(|error| error.in_file(path))
}

/// Decoded text, read a line at a time.
pub(crate) struct Text<'a> {
    decoder: Decoder<'a>,
    buffer: String,
    /// The bytes of `buffer` that are already handed out.
    used: usize,
    lines: usize,
    most_lines: usize,
}

impl<'a> Text<'a> {
    pub fn new(bytes: Bytes<'a>, limit: u64) -> Self {
        let decoder = Decoder::new(bytes, limit);
        Self { decoder, buffer: String::new(), used: 0, lines: 0, most_lines: limits::LINES }
    }

    /// Lifts the limit on lines, for a parser that keeps none.
    pub fn of_any_length(self) -> Self {
        Self { most_lines: usize::MAX, ..self }
    }

    /// Decodes some more, and says whether there was any.
    fn extend(&mut self) -> Result<bool> {
        self.buffer.drain(..self.used);
        self.used = 0;
        self.decoder.decode_into(&mut self.buffer)
    }

    /// The next 64 KiB or more, without using them up.
    pub fn peek(&mut self) -> Result<&str> {
        while self.buffer.len() - self.used < 1 << 16 && self.extend()? {}
        Ok(&self.buffer[self.used..])
    }

    /// The next line's number and its text, without the line ending.
    #[inline]
    pub fn next_line(&mut self) -> Result<Option<(usize, &str)>> {
        let mut length = 0;
        loop {
            let unsearched = &self.buffer.as_bytes()[self.used + length..];
            if let Some(end) = memchr::memchr(b'\n', unsearched) {
                length += end;
                break;
            }
            length += unsearched.len();
            if length > limits::LINE_BYTES {
                let limit = limits::LINE_BYTES >> 20;
                let cause = format!("the line is longer than the limit of {limit} MiB");
                return Err(Error::at(self.lines + 1, cause));
            }
            if !self.extend()? {
                if length == 0 {
                    return Ok(None);
                }
                break;
            }
        }
        let start = self.used;
        self.used = self.buffer.len().min(start + length + 1);
        self.lines += 1;
        if self.lines > self.most_lines {
            return Err(Error::new(format!(
                "it has more than the limit of {} lines",
                limits::LINES
            )));
        }
        Ok(Some((self.lines, &self.buffer[start..start + length])))
    }

    /// The decompressed bytes that have been decoded.
    pub fn bytes_read(&self) -> u64 {
        self.decoder.read
    }

    /// All that is left.
    pub fn into_string(mut self) -> Result<String> {
        while self.extend()? {}
        Ok(self.buffer)
    }
}

impl Read for Text<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(into)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for Text<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        while self.used == self.buffer.len() && self.extend()? {}
        Ok(&self.buffer.as_bytes()[self.used..])
    }

    fn consume(&mut self, count: usize) {
        self.used += count;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_stream_is_refused_at_the_limit() {
        let text = Text::new(Bytes::decompress(io::repeat(b'A')).unwrap(), 1 << 20);
        assert!(text.into_string().unwrap_err().reason().contains("more than the limit"));
    }
}
