//! `copep.toml`: a folder's settings.

use std::collections::BTreeMap;
use std::path::Path;

use copep_formats::{ReadOptions, Sampling};
use copep_model::Options;
use copep_model::options::Method;
use copep_model::style::Style;
use copep_reads::Goal;
use serde::de::DeserializeOwned;
use toml::Spanned;
use toml::de::{DeTable, DeValue, ValueDeserializer};

/// The name of the settings file in a folder of genomes.
pub const SETTINGS_FILE: &str = "copep.toml";

const FOLDER_KEYS: [&str; 11] = [
    "label",
    "reads",
    "keep_qr",
    "samples",
    "keep",
    "cluster_snps",
    "genetic_code",
    "split",
    "names",
    "outgroup",
    "figure",
];
const PLAIN_WORDS: [(&str, &str); 6] = [
    ("expected u32", "expected a whole number"),
    ("unknown variant", "unknown value"),
    ("expected u8", "expected a whole number"),
    ("expected u64", "expected a whole number"),
    ("expected usize", "expected a whole number"),
    ("expected f64", "expected a number"),
];
const LARGEST_FILE: u64 = 1 << 20;

/// A folder's settings. None is needed.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Settings {
    #[doc(hidden)]
    pub keep: Vec<Method>,
    #[doc(hidden)]
    pub outgroup: Vec<String>,
    #[doc(hidden)]
    pub figure: Style,
    cluster_snps: Option<u32>,
    keep_qr: Option<bool>,
    pub(crate) reading: ReadOptions,
    pub(crate) sampling: Sampling,
    pub(crate) goal: Goal,
    /// The names table, within the folder.
    pub(crate) names: Option<String>,
    /// The column of metadata that genomes are named after.
    pub(crate) label: Option<String>,
    pub(crate) for_all: Options,
    for_method: BTreeMap<Method, Options>,
}

/// A mistake, and the byte at which it is.
struct Fault(usize, String);

impl Settings {
    /// Fills in whatever a query leaves open, its method included.
    pub fn complete(&self, asked: &Options) -> Options {
        let method = asked.method.or(self.for_all.method).unwrap_or_default();
        let own = self.for_method.get(&method).cloned().unwrap_or_default();
        let mut options = asked.or(&own).or(&self.for_all);
        options.method = Some(method);
        options
    }

    /// The options of a method's published tree.
    pub fn options_of(&self, method: Method) -> Options {
        let mut asked = Options::default();
        asked.method = Some(method);
        self.complete(&asked)
    }

    /// The method of a query that names none.
    pub fn default_method(&self) -> Method {
        self.for_all.method.unwrap_or_default()
    }

    /// The most SNPs that link two genomes in the clusters that are followed.
    pub fn cluster_snps(&self) -> u32 {
        self.cluster_snps.unwrap_or(10)
    }

    /// The methods that a daemon keeps current without being asked.
    pub fn kept_methods(&self) -> impl Iterator<Item = Method> {
        let qr = self.keep_qr.unwrap_or(true).then_some(Method::Qr);
        [self.default_method(), Method::Core].into_iter().chain(qr).chain(self.keep.clone())
    }

    /// Reads a folder's settings. The error names the line and the cause.
    pub(crate) fn read(folder: &Path) -> Result<Self, String> {
        let path = folder.join(SETTINGS_FILE);
        if path.symlink_metadata().is_ok() { Self::read_file(&path) } else { Ok(Self::default()) }
    }

    pub(crate) fn read_file(path: &Path) -> Result<Self, String> {
        match path.metadata() {
            Ok(file) if !file.is_file() || file.len() > LARGEST_FILE => {
                Err("it must be a text file of at most 1 MiB".into())
            }
            _ => Self::parse(&copep_formats::read_text(path).map_err(|error| error.reason())?),
        }
    }

    fn parse(text: &str) -> Result<Self, String> {
        // Text pasted from a web page has these where its author typed spaces.
        let text = &text.replace('\u{a0}', " ");
        let settings = DeTable::parse(text).map_err(fault).and_then(Self::from_table);
        settings.map_err(|Fault(at, cause)| {
            let line = 1 + text.bytes().take(at).filter(|&byte| byte == b'\n').count();
            format!("line {line}: {cause}")
        })
    }

    fn from_table(table: Spanned<DeTable<'_>>) -> Result<Self, Fault> {
        let mut settings = Self::default();
        let (span, mut rest) = (table.span(), DeTable::new());
        for (key, value) in table.into_inner() {
            let at = value.span().start;
            match (key.get_ref().as_ref(), key.get_ref().parse::<Method>()) {
                ("keep", _) => settings.keep = convert(value)?,
                ("keep_qr", _) => settings.keep_qr = Some(convert(value)?),
                ("outgroup", _) if value.get_ref().is_str() => {
                    settings.outgroup = vec![convert(value)?]
                }
                ("outgroup", _) => settings.outgroup = convert(value)?,
                ("figure", _) => settings.figure = convert(value)?,
                ("cluster_snps", _) => settings.cluster_snps = Some(convert(value)?),
                ("names", _) => settings.names = Some(convert(value)?),
                ("label", _) => settings.label = Some(convert(value)?),
                ("genetic_code", _) => {
                    let code = convert(value)?;
                    copep_formats::check_genetic_code(code).map_err(|cause| Fault(at, cause))?;
                    settings.reading.genetic_code = Some(code);
                }
                ("samples", _) => {
                    let sampling = convert::<String>(value)?.parse();
                    settings.sampling = sampling.map_err(|cause| Fault(at, cause))?;
                }
                ("reads", _) => {
                    settings.goal =
                        convert::<String>(value)?.parse().map_err(|cause| Fault(at, cause))?;
                }
                ("split", _) => {
                    let split = convert::<String>(value)?.parse();
                    settings.reading.split = split.map_err(|cause| Fault(at, cause))?;
                }
                (_, Ok(method)) => drop(settings.for_method.insert(method, convert(value)?)),
                _ => drop(rest.insert(key, value)),
            }
        }
        settings.for_all = convert(Spanned::new(span, DeValue::Table(rest)))?;
        Ok(settings)
    }
}

fn convert<T: DeserializeOwned>(value: Spanned<DeValue<'_>>) -> Result<T, Fault> {
    T::deserialize(ValueDeserializer::from(value)).map_err(fault)
}

fn fault(error: toml::de::Error) -> Fault {
    let (at, message) = (error.span().map_or(0, |span| span.start), error.message());
    let mut quoted = message.split('`').skip(1).step_by(2);
    let Some(key) = quoted.next().filter(|_| message.starts_with("unknown field")) else {
        let plainly = |message: String, (serde, ours)| message.replace::<&str>(serde, ours);
        return Fault(at, PLAIN_WORDS.into_iter().fold(message.to_owned(), plainly));
    };
    let methods = Method::ALL.iter().map(|method| method.word());
    let known = quoted.chain(FOLDER_KEYS).chain(methods);
    let nearest = known.min_by_key(|known| strsim::damerau_levenshtein(key, known));
    Fault(
        at,
        match nearest {
            Some(nearest) if nearest != key => {
                format!("unknown key `{key}`; did you mean `{nearest}`?")
            }
            _ => format!("`{key}` belongs above the first table"),
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_query_overrides_its_methods_table_which_overrides_the_top() {
        let settings = Settings::parse("method = 'qr'\nk = 3\nseed = 1\n[qr]\nk = 5\nrank = 9");
        let mut asked = Options::default();
        asked.rank = Some(7);
        let options = settings.as_ref().unwrap().complete(&asked);
        assert_eq!(
            (options.method, options.k, options.rank, options.seed),
            (Some(Method::Qr), Some(5), Some(7), Some(1))
        );
        assert_eq!(settings.unwrap().options_of(Method::Svd).k, Some(3));
    }

    #[test]
    fn a_mistake_is_reported_with_its_line_and_cure() {
        for (text, expected) in [
            (
                "k =\u{a0}4\nbiulder = 'nj'",
                "line 2: unknown key `biulder`; did you mean `builder`?",
            ),
            (
                "genetic-code = 2",
                "line 1: unknown key `genetic-code`; did you mean `genetic_code`?",
            ),
            ("[qr]\n\nrnak = 4", "line 3: unknown key `rnak`; did you mean `rank`?"),
            ("[cor]\nk = 4", "line 1: unknown key `cor`; did you mean `core`?"),
            ("[qr]\nkeep = []", "line 2: `keep` belongs above the first table"),
            ("\nmethod = 'ml'", "line 2: unknown value `ml`, expected one of `core`"),
            ("\n\nk = 'four'", "line 3: invalid type: string \"four\", expected a whole number"),
            ("\ngenetic_code = 99", "line 2: "),
            ("[figure]\nitalic = true", "line 2: unknown key `italic`; did you mean `italics`?"),
            ("[figure]\nfont_size = 0", "line 2: it must be a number from 3 to 72"),
            ("[figure]\nwidth = 85\nheight = 'tall'", "line 3: `tall` is not a length"),
            ("k = ", "line 1: "),
        ] {
            let found = Settings::parse(text).unwrap_err();
            assert!(found.starts_with(expected), "{text:?} gave {found:?}");
        }
    }

    proptest::proptest! {
        #![proptest_config(proptest::prelude::ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn any_text_gives_settings_or_a_line(
            text in r#"(\[|\]|\{|\}|qr|keep|k|dims|split|=|'|"|é|-1|\.|\n| ){0,24}"#
        ) {
            proptest::prop_assert!(Settings::parse(&text).err().is_none_or(|it| it.starts_with("line ")));
        }
    }
}
