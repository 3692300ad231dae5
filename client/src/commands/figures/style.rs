//! The flags that shape a picture.

use std::num::NonZeroU64;

use clap::ArgAction;
use copep_model::style::{Between, Layout, Length, Style, SupportMarks};

use crate::options::one_of;

/// Each overrides the key of the same name under `[figure]` in copep.toml.
#[derive(clap::Args)]
#[command(next_help_heading = "Picture")]
pub struct StyleArgs {
    /// How the tree lies on the page [default: rectangular]
    #[arg(long, value_parser = one_of(Layout::ALL, Layout::word))]
    layout: Option<Layout>,
    /// The page's width: 85mm, 7in, 800px, `column` (85mm) or `page` (180mm). A bare number is
    /// millimetres, or the columns of a text drawing
    #[arg(long, value_name = "LENGTH")]
    pub width: Option<Length>,
    /// The page's greatest height
    #[arg(long, value_name = "LENGTH")]
    height: Option<Length>,
    /// The size of names [default: 9, or from 7 down to 5 to fit a page]
    #[arg(long, value_name = "POINTS")]
    font_size: Option<Between<3, 72>>,
    /// The resolution of a PNG [default: 300]
    #[arg(long, value_name = "N")]
    dpi: Option<Between<30, 2400>>,
    /// Line the names up
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true)]
    align_tips: Option<bool>,
    /// Set genus and species in italics, with spaces for underscores
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true)]
    italics: Option<bool>,
    /// Leave the names out
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true)]
    #[arg(default_missing_value = "true", hide_possible_values = true)]
    hide_names: Option<bool>,
    /// Write this column of the metadata in place of the names
    #[arg(long, value_name = "COLUMN")]
    label_by: Option<String>,
    /// Colour branches and names by this column
    #[arg(long, alias = "color-by", value_name = "COLUMN")]
    colour_by: Option<String>,
    /// Add a strip of colours for each of these columns; COLUMN:category, :number or :date says
    /// what one holds
    #[arg(long, alias = "strip", value_name = "COLUMNS", value_delimiter = ',')]
    strips: Option<Vec<String>>,
    /// Add a heat map of these columns, on one scale; `mic_*` is all that start so
    #[arg(long, alias = "heatmap", value_name = "COLUMNS", value_delimiter = ',')]
    heat_map: Option<Vec<String>>,
    /// How to show branch support [default: numbers, and dots on a circle]
    #[arg(long, value_name = "HOW", value_parser = one_of(SupportMarks::ALL, SupportMarks::word))]
    show_support: Option<SupportMarks>,
    /// Show only support of at least this [default: 70 for dots]
    #[arg(long, value_name = "PERCENT")]
    min_support: Option<Between<0, 100>>,
    /// The unit of branch lengths, for the scale bar
    #[arg(long, value_name = "TEXT")]
    unit: Option<String>,
    /// Count SNPs on the scale bar, taking lengths as shares of this many sites
    #[arg(long, value_name = "N", conflicts_with = "unit")]
    sites: Option<NonZeroU64>,
    /// Draw a clade as a wedge (may be repeated). A CLADE is `A,B` (the smallest with those leaves),
    /// `COLUMN=VALUE` or `COLUMN` (those of each value), with an optional `LABEL:` before it
    #[arg(long, value_name = "CLADE", action = ArgAction::Append)]
    collapse: Option<Vec<String>>,
    /// Mark a clade with a bar and its label (may be repeated)
    #[arg(long, alias = "label-clade", value_name = "CLADE", action = ArgAction::Append)]
    label_clades: Option<Vec<String>>,
    /// Give only this clade, in any format
    #[arg(long, value_name = "CLADE")]
    pub subtree: Option<String>,
}

impl StyleArgs {
    pub fn style(&self) -> Style {
        let mut style = Style::default();
        macro_rules! copy {
            ($($field:ident)+) => {
                let Self { $($field),+ } = self;
                $(style.$field.clone_from($field);)+
            };
        }
        copy!(
            layout width height font_size dpi align_tips italics hide_names label_by colour_by
            strips heat_map show_support min_support unit sites collapse label_clades subtree
        );
        style
    }

    /// A flag that was given and means nothing without a drawing.
    pub fn for_drawings(&self) -> Option<String> {
        let mut style = self.style();
        (style.width, style.subtree) = (None, None);
        let given = serde_json::to_value(style).ok()?;
        Some(format!("--{}", given.as_object()?.keys().next()?.replace('_', "-")))
    }
}
