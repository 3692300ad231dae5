//! The files of one sample.

/// Files that are, or are forms of, one genome.
pub struct Group<'a> {
    pub used: Vec<&'a str>,
    pub others: Vec<&'a str>,
    pub named_as: String,
    /// Of groups with one name, the lowest is taken.
    pub rank: (u8, usize),
}

impl Group<'_> {
    /// The name that its genome gets, unless another has the same.
    pub fn name(&self) -> &str {
        crate::file_stem(self.named_as.rsplit('/').next().unwrap_or(&self.named_as))
    }
}
