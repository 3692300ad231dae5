//! Counts and lists, as messages give them.

/// `1 genome`, `2 genomes`.
pub fn counted(count: impl TryInto<u64>, noun: &str) -> String {
    let count = count.try_into().unwrap_or(u64::MAX);
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few names, and how many more there are.
pub fn some_of(names: impl IntoIterator<Item: AsRef<str>>) -> String {
    up_to(4, names)
}

/// The same for about so many names.
pub fn up_to(shown: usize, names: impl IntoIterator<Item: AsRef<str>>) -> String {
    let mut names = names.into_iter();
    let first = Vec::from_iter(names.by_ref().take(shown + 1));
    let first = Vec::from_iter(first.iter().map(AsRef::as_ref));
    match names.count() {
        0 => first.join(", "),
        rest => format!("{} and {} more", first[..shown].join(", "), rest + 1),
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_list_is_cut_only_where_that_hides_two_names() {
        assert_eq!(super::some_of("a b c d e".split(' ')), "a, b, c, d, e");
        assert_eq!(super::some_of("a b c d e f".split(' ')), "a, b, c, d and 2 more");
    }
}
