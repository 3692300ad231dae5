//! The look of a figure, as flags and the `[figure]` table of `copep.toml` both spell it.

use std::fmt;
use std::num::NonZeroU64;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// How a tree lies on the page.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Layout {
    /// The root at the left, and a row for each leaf.
    #[default]
    Rectangular,
    /// The root at the centre, and the leaves around it.
    Circular,
}

crate::spell!(Layout { Rectangular = "rectangular", Circular = "circular" });

/// How branch support is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum SupportMarks {
    /// In whole per cent.
    Numbers,
    /// As a dot on the node.
    Dots,
    /// Not at all.
    None,
}

crate::spell!(SupportMarks { Numbers = "numbers", Dots = "dots", None = "none" });

/// A length on paper: `85mm`, `8.5cm`, `3.5in`, `240pt`, `800px`, `column` or `page`. A bare number
/// is in millimetres.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "NumberOrText", into = "String")]
pub struct Length {
    amount: f64,
    /// The unit's word, and the points in one.
    unit: (&'static str, f64),
}

const MILLIMETRE: f64 = 72.0 / 25.4;
const UNITS: [(&str, f64); 6] = [
    ("mm", MILLIMETRE),
    ("cm", 10.0 * MILLIMETRE),
    ("in", 72.0),
    ("pt", 1.0),
    ("px", 0.75),
    ("", MILLIMETRE),
];

impl Length {
    /// In points, of which an inch has 72.
    pub fn points(self) -> f64 {
        self.amount * self.unit.1
    }

    /// The number, if it was written with no unit.
    pub fn bare(self) -> Option<f64> {
        self.unit.0.is_empty().then_some(self.amount)
    }

    /// Whether it was written in pixels, so that a PNG should have just that many.
    pub fn is_in_pixels(self) -> bool {
        self.unit.0 == "px"
    }
}

impl FromStr for Length {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let spelled = match text.trim() {
            "column" => "85mm",
            "page" => "180mm",
            other => other,
        };
        let length = UNITS.into_iter().find_map(|unit| {
            Some(Self { amount: spelled.strip_suffix(unit.0)?.trim().parse().ok()?, unit })
        });
        match length {
            Some(it) if (20.0 * MILLIMETRE..=5000.0 * MILLIMETRE).contains(&it.points()) => Ok(it),
            Some(_) => Err(format!("`{text}` is not between 20mm and 5000mm")),
            None => {
                Err(format!("`{text}` is not a length such as 85mm, 7in, 800px, column or page"))
            }
        }
    }
}

impl fmt::Display for Length {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.amount, self.unit.0)
    }
}

impl From<Length> for String {
    fn from(length: Length) -> Self {
        length.to_string()
    }
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a length such as \"85mm\"")]
enum NumberOrText {
    Number(f64),
    Text(String),
}

impl TryFrom<NumberOrText> for Length {
    type Error = String;

    fn try_from(written: NumberOrText) -> Result<Self, String> {
        match written {
            NumberOrText::Number(number) => number.to_string().parse(),
            NumberOrText::Text(text) => text.parse(),
        }
    }
}

/// A number from `LEAST` to `MOST`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "f64")]
pub struct Between<const LEAST: u16, const MOST: u16>(f64);

impl<const LEAST: u16, const MOST: u16> Between<LEAST, MOST> {
    /// The number.
    pub fn get(self) -> f64 {
        self.0
    }
}

impl<const LEAST: u16, const MOST: u16> TryFrom<f64> for Between<LEAST, MOST> {
    type Error = String;

    fn try_from(number: f64) -> Result<Self, String> {
        let fits = (f64::from(LEAST)..=f64::from(MOST)).contains(&number);
        fits.then_some(Self(number)).ok_or(format!("it must be a number from {LEAST} to {MOST}"))
    }
}

impl<const LEAST: u16, const MOST: u16> FromStr for Between<LEAST, MOST> {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.parse().unwrap_or(f64::NAN).try_into()
    }
}

/// Declares [`Style`], so that each choice is listed once.
macro_rules! style {
    ($($(#[$attribute:meta])* $field:ident: $kind:ty,)+) => {
        /// The look of a figure. What is left out takes its default.
        ///
        /// A clade is written `A,B` for the smallest that holds those leaves, `COLUMN=VALUE` for
        /// the largest whose leaves all have that value, or `COLUMN` for those of every value.
        /// `LABEL:` before it gives it a label.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Style {
            $(
                $(#[$attribute])*
                #[serde(skip_serializing_if = "Option::is_none")]
                pub $field: Option<$kind>,
            )+
        }

        impl Style {
            /// These choices, with `fallback`'s wherever they are silent.
            #[must_use]
            pub fn or(&self, fallback: &Self) -> Self {
                Self { $($field: self.$field.as_ref().or(fallback.$field.as_ref()).cloned(),)+ }
            }
        }
    };
}

style! {
    /// How the tree lies on the page.
    layout: Layout,
    /// The width of the page.
    width: Length,
    /// The greatest height of the page.
    height: Length,
    /// The size of names, in points.
    font_size: Between<3, 72>,
    /// The pixels to an inch of a PNG.
    dpi: Between<30, 2400>,
    /// Whether names line up, each joined to its branch by dots.
    align_tips: bool,
    /// Whether the genus and species in a name are set in italics.
    italics: bool,
    /// Whether names are left out.
    hide_names: bool,
    /// The column whose values stand in place of the names.
    label_by: String,
    /// The column that colours branches and names.
    #[serde(alias = "color_by")]
    colour_by: String,
    /// Columns to show as strips, each with its own colours.
    strips: Vec<String>,
    /// Columns to show as a heat map, with one scale for all.
    heat_map: Vec<String>,
    /// How support is shown.
    show_support: SupportMarks,
    /// The least support that is shown, in per cent.
    min_support: Between<0, 100>,
    /// The unit of branch lengths, for the scale bar.
    unit: String,
    /// The number of sites that branch lengths are shares of. With it, the scale bar counts SNPs.
    sites: NonZeroU64,
    /// Clades to draw as wedges.
    collapse: Vec<String>,
    /// Clades to mark with a bar and a label.
    label_clades: Vec<String>,
    /// The one clade to draw.
    subtree: String,
}

impl Style {
    /// Whether anything in it could be the name of a column.
    pub fn may_use_metadata(&self) -> bool {
        let Self { label_by, colour_by, subtree, strips, heat_map, collapse, label_clades, .. } =
            self;
        [label_by, colour_by, subtree].iter().any(|it| it.is_some())
            || [strips, heat_map, collapse, label_clades].iter().any(|it| it.is_some())
    }

    /// How support is shown, and from what value. A circle has little room for numbers.
    pub fn support(&self) -> (SupportMarks, f64) {
        let circular = self.layout == Some(Layout::Circular);
        let usual = if circular { SupportMarks::Dots } else { SupportMarks::Numbers };
        let marks = self.show_support.unwrap_or(usual);
        let least = if marks == SupportMarks::Dots { 70.0 } else { 0.0 };
        (marks, self.min_support.map_or(least, Between::get))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inch_is_72_points_in_any_unit() {
        for text in ["1in", "25.4mm", "2.54 cm", "72pt", "96px", "25.4"] {
            let length: Length = text.parse().unwrap();
            assert!((length.points() - 72.0).abs() < 1e-9, "{text}");
            assert_eq!(length.to_string().parse(), Ok(length));
        }
        for text in ["", "mm", "wide", "-85mm", "nan", "inf", "1mm", "85 furlongs"] {
            assert!(text.parse::<Length>().is_err(), "{text}");
        }
    }
}
