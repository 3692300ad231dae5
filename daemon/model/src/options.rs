//! The choices that shape an analysis, as flags, queries and `copep.toml` all spell them.

use std::collections::BTreeMap;
use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// Declares an enum whose variants have the same word in text and in serde.
macro_rules! words {
    ($(#[$doc:meta])* $name:ident { $($(#[$about:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[derive(Serialize, Deserialize)]
        pub enum $name {
            $($(#[$about])* #[serde(rename = $word)] $variant,)+
        }

        crate::spell!($name { $($variant = $word),+ });
    };
}

words! {
    /// A way from genomes to a tree.
    Method {
        /// Distances over the aligned sites of widespread gene families.
        #[default]
        Core = "core",
        /// Distances from shared peptides.
        Peptides = "peptides",
        /// Truncated pivoted QR of the peptide matrix.
        Qr = "qr",
        /// Truncated SVD of the peptide matrix.
        Svd = "svd",
        /// A distance matrix for each family, combined.
        Genes = "genes",
        /// A tree for each family, joined into a supertree.
        Mrp = "mrp",
        /// Flattenings of the families' concatenation.
        Flattening = "flattening",
    }
}

words! {
    /// How peptide counts become entries of the peptide matrix.
    Weighting {
        /// The counts themselves.
        Raw = "raw",
        /// log2(1 + count), times one less the peptide's entropy over proteins.
        #[default]
        LogEntropy = "log-entropy",
    }
}

words! {
    /// Which protein vectors an SVD gives.
    Vectors {
        /// Rows of VΣ.
        #[default]
        Scaled = "scaled",
        /// Rows of V.
        Unit = "unit",
    }
}

/// The dimensions whose trees enter a consensus. Written `A-B`, `A` or `auto`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Dims {
    /// The dimensions at which gene families hold together best.
    Auto,
    /// From the first to the second, both included.
    Range(usize, usize),
}

impl FromStr for Dims {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if text == "auto" {
            return Ok(Self::Auto);
        }
        let (low, high) = text.split_once('-').unwrap_or((text, text));
        match (low.trim().parse(), high.trim().parse()) {
            (Ok(low @ 1..), Ok(high)) if low <= high => Ok(Self::Range(low, high)),
            _ => Err(format!("`{text}` is not a rising range such as 10-80, a number or `auto`")),
        }
    }
}

impl fmt::Display for Dims {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Auto => f.write_str("auto"),
            Self::Range(low, high) => write!(f, "{low}-{high}"),
        }
    }
}

/// Part I of N of some replicates, written `I/N`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    part: usize,
    parts: usize,
}

impl Shard {
    /// I, from 1.
    pub fn part(self) -> usize {
        self.part
    }

    /// N.
    pub fn parts(self) -> usize {
        self.parts
    }

    /// The numbers of its replicates: every N-th, counting from zero.
    pub fn numbers(self, replicates: usize) -> Vec<usize> {
        (self.part - 1..replicates).step_by(self.parts).collect()
    }
}

impl FromStr for Shard {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(part, parts)| (part.parse(), parts.parse())) {
            Some((Ok(part @ 1..), Ok(parts))) if part <= parts => Ok(Self { part, parts }),
            _ => Err(format!("`{text}` is not I/N, with I from 1 to N")),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.part, self.parts)
    }
}

/// Lets serde use a type's text.
macro_rules! as_text {
    ($($name:ident),+) => {$(
        impl TryFrom<String> for $name {
            type Error = String;

            fn try_from(text: String) -> Result<Self, String> {
                text.parse()
            }
        }

        impl From<$name> for String {
            fn from(value: $name) -> Self {
                value.to_string()
            }
        }
    )+};
}

as_text!(Dims, Shard);

/// Declares [`Options`], so that each choice is listed once.
macro_rules! options {
    ($($(#[$doc:meta])* $field:ident: $kind:ty,)+) => {
        /// The choices of one analysis. What is left out takes the method's default.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Options {
            $(
                $(#[$doc])*
                #[serde(skip_serializing_if = "Option::is_none")]
                pub $field: Option<$kind>,
            )+
            /// Options for the plugins that take part, by key.
            #[serde(rename = "option", skip_serializing_if = "BTreeMap::is_empty")]
            pub plugin_options: BTreeMap<String, String>,
        }

        impl Options {
            /// These choices, with `fallback`'s wherever they are silent.
            #[must_use]
            pub fn or(&self, fallback: &Self) -> Self {
                let mut merged = fallback.clone();
                $(merged.$field = self.$field.clone().or(merged.$field);)+
                merged.plugin_options.extend(self.plugin_options.clone());
                merged
            }
        }
    };
}

options! {
    /// The method.
    method: Method,
    /// The length of a peptide.
    k: usize,
    /// The most dimensions to factor.
    rank: usize,
    /// The residual, as a share of the matrix's Frobenius norm, at which QR stops.
    tolerance: f64,
    /// The dimensions whose trees enter the consensus.
    dims: Dims,
    /// The weighting of peptide counts.
    weighting: Weighting,
    /// Whether each protein's column is scaled to unit length.
    scale_columns: bool,
    /// The protein vectors of `svd`.
    vectors: Vectors,
    /// The name of the distance plugin.
    distance: String,
    /// The name of the combiner plugin.
    combiner: String,
    /// The name of the builder plugin.
    builder: String,
    /// The tree that a builder such as `ml` starts from, in Newick.
    start: String,
    /// The number of resampled replicates behind branch support.
    support: usize,
    /// The seed of every random choice. For `core`, each seed draws another panel.
    seed: u64,
    /// Whether `core` compares all genomes on the same families, however close some are.
    flat: bool,
    /// Whether lineages leave out repeats, bases beside indels, and recombination. They do by default.
    masking: bool,
    /// A BED file of further positions for lineages to leave out; if relative, within the folder.
    mask: String,
    /// The most genomes whose tree is built from one matrix; more are cut into regions. 0 is no limit.
    region_size: usize,
    /// A Newick file of a tree that is to stay as it is, with further genomes placed on it; if
    /// relative, within the folder. The families of `core` then come from its genomes alone.
    frozen: String,
}
