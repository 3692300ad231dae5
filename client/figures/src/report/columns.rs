//! The metadata as the page takes it: each value once, with its colour.

use std::collections::{BTreeSet, HashMap};

use serde::Serialize;
use serde_json::{Value, json};

use crate::colours::{Colour, Key, Kind, Marks, Paints, Scale};
use crate::metadata::{Column, Metadata};

#[derive(Serialize)]
pub(super) struct PackedColumn<'a> {
    title: &'a str,
    values: Vec<&'a str>,
    cells: Vec<isize>,
    palette: Vec<[Colour; 2]>,
    colours: Vec<isize>,
    years: Option<Vec<Option<f64>>>,
    key: Value,
}

/// Every column. The page opens with the first, and one value, or all different ones, say little.
pub(super) fn pack<'a>(
    metadata: &'a Metadata,
    names: &[String],
    paints: &Paints<'a>,
) -> Vec<PackedColumn<'a>> {
    let packed = metadata.all(names).filter_map(|column| {
        Some(match paints.scale_of(column.title) {
            Some(scale) => PackedColumn::new(&column, &paints.scales[scale]),
            None => PackedColumn::new(&column, &Scale::of(&column, None, 0).ok()?),
        })
    });
    let mut columns = Vec::from_iter(packed);
    columns.sort_by_key(|it| (!(2..=names.len() / 2).contains(&it.values.len()), it.values.len()));
    columns
}

impl<'a> PackedColumn<'a> {
    fn new(column: &Column<'a>, scale: &Scale<'_>) -> Self {
        let (mut numbers, mut values) = (HashMap::new(), Vec::new());
        let mut number = |value: &'a str| {
            *numbers.entry(value).or_insert_with(|| {
                values.push(value);
                values.len() as isize - 1
            })
        };
        let cells = column.values.iter().map(|value| value.map_or(-1, &mut number)).collect();

        let colours = values.iter().map(|value| scale.colour(value));
        let palette = Vec::from_iter(BTreeSet::from_iter(colours.clone().flatten()));
        let place = |colour| palette.binary_search(&colour).map_or(-1, |place| place as isize);
        let dated = Kind::of(values.iter().copied()) == Kind::Date;
        Self {
            title: column.title,
            cells,
            colours: colours.map(|colour| colour.map_or(-1, place)).collect(),
            palette: palette.iter().map(|&colour| [colour, colour.legible()]).collect(),
            years: dated.then(|| values.iter().map(|value| Kind::Date.place(value)).collect()),
            key: key(&scale.key),
            values,
        }
    }
}

fn key(Key { title, marks }: &Key) -> Value {
    match marks {
        Marks::Swatches(swatches) => json!({"title": title, "swatches": swatches}),
        Marks::Ramp { ramp, low, high } => {
            let stops = [0.0, 0.25, 0.5, 0.75, 1.0].map(|share| ramp.at(share));
            json!({"title": title, "stops": stops, "low": low, "high": high})
        }
    }
}
