//! Words and punctuation, and the comments before each.

use std::io::{BufRead, ErrorKind};

use super::{Cause, Error};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token {
    /// A bare or quoted word, whose text is in `Tokens::word`.
    Word,
    Mark(u8),
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Position {
    line: usize,
    column: usize,
}

impl Position {
    pub fn error(self, cause: Cause) -> Error {
        Error { line: self.line, column: self.column, cause }
    }
}

pub(super) struct Tokens<R> {
    input: R,
    next: Position,
    /// The current token.
    pub token: Token,
    pub word: String,
    pub start: Position,
    /// The comments between the last token and this one.
    pub comments: Vec<String>,
    /// Whether `=` is punctuation, as it is between the trees of a NEXUS file.
    pub in_command: bool,
}

impl<R: BufRead> Tokens<R> {
    pub fn new(input: R) -> Self {
        let start = Position { line: 1, column: 1 };
        Self {
            input,
            next: start,
            token: Token::End,
            word: String::new(),
            start,
            comments: Vec::new(),
            in_command: false,
        }
    }

    pub fn skip_byte_order_mark(&mut self) {
        if self.input.fill_buf().is_ok_and(|bytes| bytes.starts_with("\u{feff}".as_bytes())) {
            self.input.consume(3);
        }
    }

    /// Whether the current token is this word, in either case.
    pub fn is_keyword(&self, keyword: &str) -> bool {
        self.token == Token::Word && self.word.eq_ignore_ascii_case(keyword)
    }

    pub fn advance(&mut self) -> Result<Token, Error> {
        let mut word = std::mem::take(&mut self.word).into_bytes();
        word.clear();
        self.comments.clear();
        let in_command = self.in_command;
        let is_mark = |byte| {
            matches!(byte, b'(' | b')' | b',' | b':' | b';' | b']') || in_command && byte == b'='
        };
        self.token = loop {
            self.take_while(|byte| byte.is_ascii_whitespace(), None)?;
            self.start = self.next;
            match self.take_if(|byte| is_mark(byte) || matches!(byte, b'[' | b'\'' | b'"'))? {
                Some(b'[') => self.take_comment()?,
                Some(quote @ (b'\'' | b'"')) => break self.take_quoted(quote, &mut word)?,
                Some(mark) => break Token::Mark(mark),
                None => {
                    let in_word = |b: u8| !(is_mark(b) || b == b'[' || b.is_ascii_whitespace());
                    self.take_while(in_word, Some(&mut word))?;
                    break if word.is_empty() { Token::End } else { Token::Word };
                }
            }
        };
        self.word = String::from_utf8(word).map_err(|_| self.start.error(Cause::NotText))?;
        Ok(self.token)
    }

    fn take_comment(&mut self) -> Result<(), Error> {
        let (mut depth, mut text) = (1usize, Vec::new());
        while depth > 0 {
            self.take_while(|byte| byte != b'[' && byte != b']', Some(&mut text))?;
            match self.take_if(|_| true)? {
                Some(b'[') => depth += 1,
                Some(_) => depth -= 1,
                None => return Err(self.start.error(Cause::Unclosed('['))),
            }
        }
        self.comments.push(String::from_utf8_lossy(&text).into_owned());
        Ok(())
    }

    /// Within quotes, two quotes stand for one.
    fn take_quoted(&mut self, quote: u8, word: &mut Vec<u8>) -> Result<Token, Error> {
        loop {
            self.take_while(|byte| byte != quote, Some(word))?;
            self.take_if(|_| true)?
                .ok_or_else(|| self.start.error(Cause::Unclosed(quote.into())))?;
            match self.take_if(|byte| byte == quote)? {
                Some(quote) => word.push(quote),
                None => return Ok(Token::Word),
            }
        }
    }

    fn take_if(&mut self, wanted: impl Fn(u8) -> bool) -> Result<Option<u8>, Error> {
        let mut taken = None;
        let first_only = |byte| {
            let is_taken = taken.is_none() && wanted(byte);
            if is_taken {
                taken = Some(byte);
            }
            is_taken
        };
        self.take_while(first_only, None)?;
        Ok(taken)
    }

    fn take_while(
        &mut self,
        mut wanted: impl FnMut(u8) -> bool,
        mut copy: Option<&mut Vec<u8>>,
    ) -> Result<(), Error> {
        loop {
            let bytes = match self.input.fill_buf() {
                Ok(bytes) => bytes,
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(self.next.error(Cause::Io(error))),
            };
            let taken = bytes.iter().take_while(|&&byte| wanted(byte)).count();
            for &byte in &bytes[..taken] {
                match byte {
                    b'\n' => self.next = Position { line: self.next.line + 1, column: 1 },
                    // The later bytes of a UTF-8 character.
                    0x80..0xc0 => {}
                    _ => self.next.column += 1,
                }
            }
            if let Some(copy) = &mut copy {
                copy.extend_from_slice(&bytes[..taken]);
            }
            let done = taken < bytes.len() || taken == 0;
            self.input.consume(taken);
            if done {
                return Ok(());
            }
        }
    }
}
