//! From the values of a column to colours, and the key that explains them.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap};

use super::palette::{CATEGORIES, Colour, OTHER, Ramp};
use crate::StyleError;
use crate::metadata::Column;
use crate::values::{is_blank, natural_order, number, year};

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Category,
    Number,
    Date,
}

copep_model::spell!(Kind { Category = "category", Number = "number", Date = "date" });

impl Kind {
    /// A few whole numbers are taken for categories, since most are sequence types or clusters.
    pub fn of<'a>(values: impl Iterator<Item = &'a str>) -> Self {
        let mut values: Vec<&str> = values.filter(|value| !is_blank(value)).collect();
        values.sort_unstable();
        values.dedup();
        let all = |test: &dyn Fn(&str) -> bool| values.iter().all(|value| test(value));
        if values.len() < 2 {
            Self::Category
        } else if all(&|it| year(it).is_some()) {
            Self::Date
        } else if values.len() <= CATEGORIES.len() && all(&|it| it.parse::<u64>().is_ok()) {
            Self::Category
        } else if all(&|it| number(it).is_some()) {
            Self::Number
        } else {
            Self::Category
        }
    }

    /// The value that keeps a column from being one of numbers or dates, if it seems meant as one.
    pub fn spoiler<'a>(column: &Column<'a>) -> Option<&'a str> {
        let mut values = column.values.iter().flatten().copied().filter(|value| !is_blank(value));
        let numeric = values.clone().filter(|it| it.starts_with(|first: char| first.is_numeric()));
        let mostly = 2 * numeric.count() > values.clone().count();
        values.find(|it| mostly && year(it).or(number(it)).is_none())
    }

    /// Parts `COLUMN:KIND`, or else gives the whole as a column.
    pub fn split_off(text: &str) -> (&str, Option<Self>) {
        let parts =
            text.rsplit_once(':').and_then(|(title, kind)| Some((title, kind.parse().ok()?)));
        parts.map_or((text, None), |(title, kind)| (title, Some(kind)))
    }

    /// Where a value lies on a ramp's axis.
    pub fn place(self, value: &str) -> Option<f64> {
        match self {
            Self::Category => None,
            Self::Number => number(value),
            Self::Date => year(value),
        }
    }
}

/// One part of a legend.
#[derive(Clone, Debug)]
pub(crate) struct Key {
    pub title: String,
    pub marks: Marks,
}

impl Key {
    /// Its categories, or the two ends of its ramp.
    pub fn entries(&self) -> Vec<(String, Colour)> {
        match self.marks.clone() {
            Marks::Swatches(swatches) => swatches,
            Marks::Ramp { ramp, low, high } => vec![(low, ramp.at(0.0)), (high, ramp.at(1.0))],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Marks {
    Swatches(Vec<(String, Colour)>),
    Ramp { ramp: Ramp, low: String, high: String },
}

/// A colour for each value of some columns.
pub(crate) struct Scale<'a> {
    pub key: Key,
    colours: HashMap<&'a str, Colour>,
}

impl<'a> Scale<'a> {
    /// The scale of one column. Its categories take the colours from `first_colour` on, where
    /// enough are left, so that two strips do not seem to say the same.
    pub fn of(
        column: &Column<'a>,
        kind: Option<Kind>,
        first_colour: usize,
    ) -> Result<Self, StyleError> {
        let values = column.values.iter().flatten().copied();
        match kind.unwrap_or_else(|| Kind::of(values.clone())) {
            Kind::Category => Ok(Self::categories(column.title, values, first_colour)),
            Kind::Number => Self::ramp(column.title, values, Kind::Number, Ramp::NUMBERS),
            Kind::Date => Self::ramp(column.title, values, Kind::Date, Ramp::DATES),
        }
    }

    /// The one scale of a heat map.
    pub fn shared(columns: &[Column<'a>], first_colour: usize) -> Self {
        let title = match columns {
            [first, _, .., last] => format!("{} … {}", first.title, last.title),
            _ => Vec::from_iter(columns.iter().map(|it| it.title)).join(", "),
        };
        let values = columns.iter().flat_map(|column| column.values.iter().flatten().copied());
        Self::ramp(&title, values.clone(), Kind::Number, Ramp::HEAT)
            .unwrap_or_else(|_| Self::categories(&title, values, first_colour))
    }

    pub fn colour(&self, value: &str) -> Option<Colour> {
        self.colours.get(value).copied()
    }

    pub fn colours(&self, column: &Column<'_>) -> Vec<Option<Colour>> {
        column.values.iter().map(|&value| self.colour(value?)).collect()
    }

    /// Its categories; a ramp has none.
    pub fn swatches(&self) -> &[(String, Colour)] {
        match &self.key.marks {
            Marks::Swatches(swatches) => swatches,
            Marks::Ramp { .. } => &[],
        }
    }

    /// Beyond the palette, only the commonest values keep a colour of their own.
    pub fn categories(
        title: &str,
        values: impl Iterator<Item = &'a str>,
        first_colour: usize,
    ) -> Self {
        let mut counts = BTreeMap::<&str, usize>::new();
        values.for_each(|value| *counts.entry(value).or_default() += 1);
        let mut own: Vec<&str> = counts.keys().copied().collect();
        own.sort_by_key(|value| Reverse(counts[value]));
        let rest = own.split_off(own.len().min(CATEGORIES.len()));
        own.sort_by(|a, b| natural_order(a, b));

        let palette = CATEGORIES.get(first_colour..).filter(|left| left.len() >= own.len());
        let own = own.into_iter().zip(palette.unwrap_or(&CATEGORIES).iter().copied());
        let other =
            rest.first().map(|&first| (if rest.len() == 1 { first } else { "other" }, OTHER));
        let swatches = own.clone().chain(other).map(|(value, colour)| (value.into(), colour));
        Self {
            key: Key { title: title.into(), marks: Marks::Swatches(swatches.collect()) },
            colours: own.chain(rest.into_iter().map(|value| (value, OTHER))).collect(),
        }
    }

    fn ramp(
        title: &str,
        values: impl Iterator<Item = &'a str>,
        kind: Kind,
        ramp: Ramp,
    ) -> Result<Self, StyleError> {
        let read = |value: &'a str| match kind.place(value) {
            Some(place) => Ok((place, value)),
            None => Err(StyleError::Unreadable {
                column: title.into(),
                value: value.into(),
                kind: kind.word(),
            }),
        };
        let mut places =
            values.filter(|it| !is_blank(it)).map(read).collect::<Result<Vec<_>, _>>()?;
        places.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (Some(&low), Some(&high)) = (places.first(), places.last()) else {
            return Ok(Self::categories(title, [].into_iter(), 0));
        };
        let share =
            |place: f64| if high.0 > low.0 { (place - low.0) / (high.0 - low.0) } else { 1.0 };
        let marks = Marks::Ramp { ramp, low: end_label(low.1), high: end_label(high.1) };
        Ok(Self {
            key: Key { title: title.into(), marks },
            colours: places.iter().map(|&(place, value)| (value, ramp.at(share(place)))).collect(),
        })
    }
}

/// A value without the parts of a date that are unknown, or the digits that a program left on it.
pub(super) fn end_label(value: &str) -> String {
    match value.parse::<f64>() {
        Ok(number) if value.len() > 8 && (0.01..1e6).contains(&number.abs()) => {
            format!("{number:.3}")
        }
        _ => value.trim_end_matches("-XX").into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kind_of_a_column_follows_from_its_values() {
        for (values, kind) in [
            ("2013-12-XX 2016 NA", Kind::Date),
            ("2000 2009", Kind::Date),
            ("11 131 1579", Kind::Category),
            ("0.25 2 ? 16", Kind::Number),
            ("1 2 3 4 5 6 7 8 9 10 11 12 13", Kind::Number),
            ("0.25 >32", Kind::Category),
        ] {
            assert_eq!(Kind::of(values.split(' ')), kind, "{values}");
        }
    }

    #[test]
    fn a_date_takes_the_colour_of_its_place_in_time() {
        let values = ["2015-01-01", "2011-01-01", "?", "2012-01-01"].map(Some).into();
        let column = Column { title: "date", values };
        let expected =
            [Some(1.0), Some(0.0), None, Some(0.25)].map(|it| it.map(|it| Ramp::DATES.at(it)));
        assert_eq!(Scale::of(&column, None, 0).unwrap().colours(&column), expected);
    }
}
