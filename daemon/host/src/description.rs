//! What a plugin says about itself.

use std::fmt;

use copep_plugin_api::{self as api, sys};
use serde::{Deserialize, Serialize};

/// The stage that a plugin performs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum Kind {
    Distance,
    Combiner,
    Builder,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Distance => "distance",
            Self::Combiner => "combiner",
            Self::Builder => "builder",
        })
    }
}

/// What a plugin takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[allow(missing_docs)]
pub enum InputKind {
    Vectors,
    Peptides,
    Alignment,
    Genes,
    Matrix,
    Trees,
}

impl InputKind {
    pub(crate) fn from_code(code: u32) -> Option<Self> {
        Some(match code {
            sys::COPEP_VECTORS => Self::Vectors,
            sys::COPEP_PEPTIDES => Self::Peptides,
            sys::COPEP_ALIGNMENT => Self::Alignment,
            sys::COPEP_GENES => Self::Genes,
            sys::COPEP_MATRIX => Self::Matrix,
            sys::COPEP_TREES => Self::Trees,
            _ => return None,
        })
    }
}

impl fmt::Display for InputKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Vectors => "genome vectors",
            Self::Peptides => "peptide counts",
            Self::Alignment => "an alignment",
            Self::Genes => "gene matrices",
            Self::Matrix => "a distance matrix",
            Self::Trees => "source trees",
        })
    }
}

/// An option that a plugin declares.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct OptionHelp {
    /// The word before `=`.
    pub key: String,
    /// The value when the user gives none.
    pub default: String,
    /// One line for the user.
    pub help: String,
}

/// A plugin's table, checked and owned.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Description {
    /// The name by which the user chooses it.
    pub name: String,
    /// One line for the user.
    pub summary: String,
    /// Its stage.
    pub kind: Kind,
    /// What it takes.
    pub input: InputKind,
    /// Its options.
    pub options: Vec<OptionHelp>,
    /// Whether a pair's distance depends on no other taxon, and so may be kept when others change.
    pub is_pairwise: bool,
    /// Whether it may leave a pair without a distance.
    pub may_omit: bool,
    /// Whether it depends on the order of an alignment's columns.
    #[serde(default)]
    pub is_ordered: bool,
    /// Whether it takes the bases behind aligned proteins as well.
    #[serde(default)]
    pub takes_bases: bool,
    pub(crate) carries: bool,
    /// Whether it improves a tree by the sites of an alignment, and gives support itself.
    #[serde(default)]
    pub refines: bool,
}

impl Description {
    pub(crate) fn is(&self, kind: Kind, name: &str) -> bool {
        self.kind == kind && self.name == name
    }

    /// Reads a table, or says how it breaks the header's rules.
    pub(crate) fn of(plugin: &api::Plugin) -> Result<Self, String> {
        use InputKind::{Alignment, Genes, Matrix, Peptides, Trees, Vectors};

        let (table, name) = (plugin.table(), word("a plugin's name", &plugin.name())?);
        let (kind, input) = match (table.kind, InputKind::from_code(table.input)) {
            (sys::COPEP_DISTANCE, Some(input @ (Vectors | Peptides | Alignment))) => {
                (Kind::Distance, input)
            }
            (sys::COPEP_COMBINER, Some(Genes)) => (Kind::Combiner, Genes),
            (sys::COPEP_BUILDER, Some(input @ (Matrix | Alignment | Trees))) => {
                (Kind::Builder, input)
            }
            (kind, _) => {
                let input = table.input;
                return Err(format!("`{name}` has kind {kind}, which cannot take input {input}"));
            }
        };
        let of_distances = sys::COPEP_MAY_OMIT | sys::COPEP_PAIRWISE;
        let allowed = match (kind, input) {
            (Kind::Distance, Vectors) => of_distances | sys::COPEP_CARRIES,
            (Kind::Distance, Alignment) => {
                of_distances | sys::COPEP_ORDERED | sys::COPEP_TAKES_BASES
            }
            (Kind::Distance, _) => of_distances,
            (Kind::Combiner, _) => sys::COPEP_MAY_OMIT,
            (Kind::Builder, Alignment) => sys::COPEP_REFINES,
            (Kind::Builder, _) => 0,
        };
        if table.flags & !allowed != 0 {
            return Err(format!("`{name}` has flags that no {kind} on {input} can have"));
        } else if table.run.is_none() {
            return Err(format!("`{name}` has no `run` function"));
        } else if table.option_count > 0 && table.options.is_null() {
            return Err(format!("`{name}` counts options but lists none"));
        }

        let mut options = Vec::<OptionHelp>::new();
        for option in plugin.options() {
            let key = word("an option's key", &option.key())?;
            if options.iter().any(|earlier| earlier.key == key) {
                return Err(format!("`{name}` declares the option `{key}` twice"));
            }
            let (default, help) = (option.default_value().into(), option.help().into());
            options.push(OptionHelp { key, default, help });
        }
        let has = |flag| table.flags & flag != 0;
        Ok(Self {
            name,
            summary: plugin.summary().into(),
            kind,
            input,
            options,
            is_pairwise: has(sys::COPEP_PAIRWISE),
            may_omit: has(sys::COPEP_MAY_OMIT),
            is_ordered: has(sys::COPEP_ORDERED),
            takes_bases: has(sys::COPEP_TAKES_BASES),
            carries: has(sys::COPEP_CARRIES),
            refines: has(sys::COPEP_REFINES),
        })
    }
}

/// Checks the spelling of a name or a key.
pub(crate) fn word(what: &str, text: &str) -> Result<String, String> {
    let is_allowed = |byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'-' | b'_');
    if (1..=64).contains(&text.len()) && text.bytes().all(is_allowed) {
        Ok(text.to_owned())
    } else {
        Err(format!("{what} must be 1 to 64 of a-z, 0-9, `-` and `_`, and {text:?} is not"))
    }
}
