//! Why a style does not suit a tree.

/// A style asks for something that the tree or its metadata lack.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs)]
#[non_exhaustive]
pub enum StyleError {
    #[error("there is no metadata to take `{0}` from")]
    NoMetadata(String),
    #[error("the table has no column `{column}`, only {}", known.join(", "))]
    NoColumn { column: String, known: Vec<String> },
    #[error("the tree has no `{name}`; did you mean `{nearest}`?")]
    NoLeaf { name: String, nearest: String },
    #[error("no leaf has `{value}` in the column `{column}`; did you mean `{nearest}`?")]
    NoValue { column: String, value: String, nearest: String },
    #[error("the column `{column}` holds `{value}`, which is not a {kind}")]
    Unreadable { column: String, value: String, kind: &'static str },
}
