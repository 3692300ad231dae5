//! The columns that a style paints with, and their scales.

use copep_model::style::Style;

use super::palette::Colour;
use super::scale::{Kind, Scale};
use crate::StyleError;
use crate::metadata::{Column, Metadata};

#[derive(Default)]
pub(crate) struct Paints<'a> {
    /// That of the branches first, if there is one.
    pub scales: Vec<Scale<'a>>,
    pub branches: Option<Paint<'a>>,
    /// The strips, and then the columns of the heat map.
    pub strips: Vec<Paint<'a>>,
    /// Where a column may not be shown as it was meant.
    pub warnings: Vec<String>,
}

pub(crate) struct Paint<'a> {
    pub column: Column<'a>,
    /// Its number among the scales.
    pub scale: usize,
}

impl<'a> Paints<'a> {
    pub fn of(
        style: &Style,
        metadata: &'a Metadata,
        leaves: &[String],
    ) -> Result<Self, StyleError> {
        let mut paints = Self::default();
        if let Some(text) = &style.colour_by {
            paints.branches = Some(paints.add(text, metadata, leaves)?);
        }
        for text in style.strips.iter().flatten() {
            let strip = paints.add(text, metadata, leaves)?;
            paints.strips.push(strip);
        }
        let mut heat = Vec::new();
        for pattern in style.heat_map.iter().flatten() {
            heat.extend(metadata.matching(pattern, leaves)?);
        }
        if !heat.is_empty() {
            let scale = paints.scales.len();
            paints.scales.push(Scale::shared(&heat, paints.colours_taken()));
            paints.strips.extend(heat.into_iter().map(|column| Paint { column, scale }));
        }
        Ok(paints)
    }

    pub fn colours(&self, paint: &Paint<'_>) -> Vec<Option<Colour>> {
        self.scales[paint.scale].colours(&paint.column)
    }

    /// The scale of a column, if the style uses it.
    pub fn scale_of(&self, title: &str) -> Option<usize> {
        let mut all = self.branches.iter().chain(&self.strips);
        all.find(|paint| paint.column.title == title).map(|paint| paint.scale)
    }

    fn add(
        &mut self,
        text: &str,
        metadata: &'a Metadata,
        leaves: &[String],
    ) -> Result<Paint<'a>, StyleError> {
        let (title, kind) = Kind::split_off(text);
        let column = metadata.column(title, leaves)?;
        let scale = self.scale_of(column.title).unwrap_or(self.scales.len());
        if scale == self.scales.len() {
            self.scales.push(Scale::of(&column, kind, self.colours_taken())?);
            if column.values.iter().all(Option::is_none) {
                self.warnings.push(format!("no leaf has a value for `{title}`"));
            } else if let Some(value) = Kind::spoiler(&column).filter(|_| kind.is_none()) {
                self.warnings.push(format!(
                    "`{value}` is no number such as 1250.5 or date such as 2016-03-21, so `{title}` \
                     is shown as categories; write `{title}:category` if that is meant"
                ));
            }
        }
        Ok(Paint { column, scale })
    }

    fn colours_taken(&self) -> usize {
        self.scales.iter().map(|scale| scale.swatches().len()).sum()
    }
}
