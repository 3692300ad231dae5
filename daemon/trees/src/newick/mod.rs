//! The Newick format.

mod annotations;
mod read;
mod tokens;
mod write;

pub use read::{Reader, read};
pub(crate) use write::{quote, quote_unless, write_labelled};
pub use write::{write, write_numbered, write_with_texts};

/// Why text is not a tree, and where.
#[derive(Debug, thiserror::Error)]
#[error("line {line}, column {column}: {cause}")]
pub struct Error {
    /// The line, from 1.
    pub line: usize,
    /// The character in that line, from 1.
    pub column: usize,
    /// What is wrong there.
    pub cause: Cause,
}

/// What is wrong with a tree's text.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum Cause {
    #[error("{0}")]
    Io(std::io::Error),
    #[error("this is not UTF-8 text; if the file is compressed, unpack it")]
    NotText,
    #[error("there is no tree; a Newick tree looks like (A,B,(C,D));")]
    NoTree,
    #[error("a second tree starts here, where one was expected")]
    SecondTree,
    #[error("this `{0}` is never closed")]
    Unclosed(char),
    #[error("the tree does not end with `;`")]
    Unended,
    #[error("a leaf has no name")]
    Unnamed,
    #[error("the name `{0}` is used twice in one tree")]
    DuplicateName(String),
    #[error("`{0}` is not a branch length")]
    Length(String),
    #[error("`{0}` is not a tree's weight")]
    Weight(String),
    #[error("unexpected `{0}`; a name that holds spaces or punctuation needs single quotes")]
    Unexpected(String),
    #[error("this `{0}` is outside the tree's brackets")]
    Unopened(char),
}
