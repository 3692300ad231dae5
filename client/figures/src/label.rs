//! Text in upright and italic pieces, and which pieces of a name are italic.

use copep_model::style::Style;

use crate::text::shortened;
use crate::{Metadata, StyleError};

const LONGEST: usize = 200;

/// Words that stay upright, and after which a name goes on in italics.
const RANKS: [&str; 9] = ["subsp", "ssp", "var", "pv", "bv", "f", "cf", "aff", "x"];
/// Lower-case words that are no epithet.
const NOT_EPITHETS: [&str; 18] = [
    "sp",
    "spp",
    "str",
    "strain",
    "substr",
    "isolate",
    "clone",
    "serovar",
    "bacterium",
    "archaeon",
    "group",
    "complex",
    "mitochondrion",
    "chloroplast",
    "plastid",
    "genome",
    "phage",
    "virus",
];

/// One line of text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Label(pub Vec<Run>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Run {
    pub text: String,
    pub italic: bool,
}

pub(crate) fn spaced(name: &str) -> String {
    name.replace('_', " ")
}

impl Label {
    /// What a style writes at each leaf.
    pub fn of_leaves(
        style: &Style,
        metadata: &Metadata,
        names: &[String],
    ) -> Result<Vec<Self>, StyleError> {
        let column = style.label_by.as_ref().map(|it| metadata.column(it, names)).transpose()?;
        let text =
            |leaf: usize| column.as_ref().and_then(|it| it.values[leaf]).unwrap_or(&names[leaf]);
        Ok((0..names.len()).map(|leaf| Self::styled(text(leaf), style)).collect())
    }

    pub fn styled(text: &str, style: &Style) -> Self {
        if style.italics == Some(true) { Self::species(text) } else { Self::plain(text) }
    }

    pub fn plain(text: &str) -> Self {
        Self::default().and(&shortened(text, LONGEST), false)
    }

    /// A name with its genus and epithets in italics and spaces for its underscores. One that does
    /// not start as a species' name does is left as it is.
    fn species(name: &str) -> Self {
        let text = spaced(&shortened(name, LONGEST));
        let words: Vec<&str> = text.split(' ').collect();
        let slants = slants(&words);
        if slants.is_empty() {
            return Self::plain(name);
        }
        let mut label = Self::default();
        for (index, word) in words.iter().enumerate() {
            let space = if index == 0 { "" } else { " " };
            label = label.and(&format!("{space}{word}"), slants.get(index) == Some(&true));
        }
        label
    }

    /// With more text at its end.
    pub fn and(mut self, text: &str, italic: bool) -> Self {
        match self.0.last_mut() {
            Some(run) if run.italic == italic => run.text += text,
            _ => self.0.push(Run { text: text.into(), italic }),
        }
        self
    }

    /// With at most this many letters. The middle goes, since names differ most at their ends.
    pub fn cut(&self, most: usize) -> Self {
        if self.0.iter().map(|run| run.text.len()).sum::<usize>() <= most {
            return self.clone();
        }
        let letters = self.0.iter().flat_map(|run| run.text.chars().map(|it| (it, run.italic)));
        let mut letters: Vec<(char, bool)> = letters.collect();
        if letters.len() > most {
            letters.splice(most / 2..letters.len() - (most - 1) / 2, [('…', false)]);
        }
        let add = |label: Self, (letter, italic): (char, _)| label.and(&letter.to_string(), italic);
        letters.into_iter().fold(Self::default(), add)
    }

    pub fn text(&self) -> String {
        self.0.iter().map(|run| &*run.text).collect()
    }
}

/// Whether each of the first words of a name is italic.
fn slants(words: &[&str]) -> Vec<bool> {
    let among = |list: &[&str], word: &str| list.contains(&word.trim_end_matches('.'));
    let is_lower = |word: &str| word.chars().all(|it| it.is_lowercase() || it == '-');
    let is_epithet = |word: &str| {
        word.len() > 2 && is_lower(word) && !among(&NOT_EPITHETS, word) && !among(&RANKS, word)
    };
    let is_genus = |word: &str| {
        word.trim_end_matches('.').strip_prefix(char::is_uppercase).is_some_and(is_lower)
    };
    match words {
        // By the code of prokaryotes, only this word is italic.
        ["Candidatus", _, ..] => vec![true],
        [genus, "sp" | "sp." | "spp" | "spp.", ..] if is_genus(genus) => vec![true],
        [genus, rest @ ..] if is_genus(genus) => {
            let latin = rest.iter().take_while(|word| is_epithet(word) || among(&RANKS, word));
            let slants: Vec<bool> =
                [true].into_iter().chain(latin.map(|it| is_epithet(it))).collect();
            if slants[1..].contains(&true) { slants } else { Vec::new() }
        }
        _ => Vec::new(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_latin_of_a_name_is_italic() {
        for (name, expected) in [
            ("Homo_sapiens", "[Homo sapiens]"),
            ("Canis lupus familiaris", "[Canis lupus familiaris]"),
            ("E. coli K-12", "[E. coli] K-12"),
            ("Escherichia_coli_str_K12", "[Escherichia coli] str K12"),
            ("Acidovorax_sp_GW101", "[Acidovorax] sp GW101"),
            (
                "Salmonella enterica subsp. arizonae 62",
                "[Salmonella enterica] subsp.[ arizonae] 62",
            ),
            ("Candidatus Pelagibacter ubique", "[Candidatus] Pelagibacter ubique"),
            ("Zika_virus", "Zika_virus"),
            ("Sample_12", "Sample_12"),
            ("GCF_000005845.2", "GCF_000005845.2"),
        ] {
            let mark = |Run { text, italic }| if italic { format!("[{text}]") } else { text };
            assert_eq!(String::from_iter(Label::species(name).0.into_iter().map(mark)), expected);
        }
    }

    #[test]
    fn a_long_name_keeps_both_its_ends() {
        assert_eq!(Label::species("Escherichia coli O157").cut(9).text(), "Esch…O157");
    }
}
