//! `.copepignore`: the files that the user wants left out.

use std::path::Path;

use wildmatch::WildMatch;

pub(crate) const FILE: &str = ".copepignore";

/// Patterns, of which the last that fits a file decides.
#[derive(PartialEq)]
pub(crate) struct Ignored(Vec<Rule>);

// No pattern holds a number that is unequal to itself.
impl Eq for Ignored {}

#[derive(PartialEq)]
struct Rule {
    /// One for each name of a path.
    names: Vec<WildMatch>,
    /// Whether the first must fit a name at the top of the folder.
    is_anchored: bool,
    takes_back: bool,
}

impl Ignored {
    pub fn read(path: &Path) -> Result<Self, String> {
        let lines = copep_formats::read_list(path).map_err(|error| error.reason())?;
        Ok(Self(lines.iter().map(|line| Rule::new(&line.cells[0])).collect()))
    }

    pub fn holds(&self, file: &str) -> bool {
        let names = Vec::from_iter(file.split('/'));
        self.0.iter().rfind(|rule| rule.fits(&names)).is_some_and(|rule| !rule.takes_back)
    }
}

impl Rule {
    fn new(line: &str) -> Self {
        let pattern = line.trim_start_matches('!').trim_end_matches("/**").trim_end_matches('/');
        let names =
            pattern.trim_start_matches("**/").split('/').filter(|it| !["", "."].contains(it));
        Self {
            names: names.map(WildMatch::new).collect(),
            is_anchored: pattern.contains('/') && !pattern.starts_with("**/"),
            takes_back: line.starts_with('!'),
        }
    }

    /// Whether it fits a file, or a folder above that.
    fn fits(&self, path: &[&str]) -> bool {
        let places = if self.is_anchored { 1 } else { path.len() };
        let fits = |names: &[&str]| self.names.iter().zip(names).all(|(it, name)| it.matches(name));
        !self.names.is_empty() && path.windows(self.names.len()).take(places).any(fits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_mean_what_they_do_to_git() {
        let rules =
            ["*.tmp.fa", "old/", "/top.fa", "runs/*/draft?.fa", "**/x/y", "!keep.tmp.fa", "/"];
        let ignored = Ignored(rules.map(Rule::new).into());
        for file in ["a/b.tmp.fa", "a/old/b.fa", "top.fa", "runs/1/draft2.fa", "a/x/y/b.fa"] {
            assert!(ignored.holds(file), "{file}");
        }
        for file in ["a/top.fa", "older/b.fa", "a/runs/1/draft2.fa", "a/keep.tmp.fa"] {
            assert!(!ignored.holds(file), "{file}");
        }
    }
}
