//! A sheet as SVG, with its labels as text that an editor can change.

use std::fmt::{self, Display, Formatter};

use super::sheet::{Anchor, Ink, Path, Point, Sheet, Step, Text};
use crate::text::markup;

pub(super) fn write(sheet: &Sheet) -> String {
    let [width, height] = [sheet.size.x, sheet.size.y];
    let [across, down] = [width, height].map(|points| short(points * 25.4 / 72.0));
    let [width, height] = [width, height].map(short);
    let paths: String =
        sheet.inked().map(|(ink, path)| format!("<path {ink} d=\"{path}\"/>\n")).collect();
    let texts: String = sheet.texts.iter().map(Text::to_string).collect();
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{across}mm\" height=\"{down}mm\" \
         viewBox=\"0 0 {width} {height}\" xml:space=\"preserve\" \
         font-family=\"Helvetica, Arial, 'Liberation Sans', 'DejaVu Sans Condensed', sans-serif\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{paths}{texts}</svg>\n"
    )
}

/// To the hundredth, which prints with no more digits than it has.
fn short(number: f64) -> f64 {
    (number * 100.0).round() / 100.0
}

impl Display for Point {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", short(self.x), short(self.y))
    }
}

impl Display for Path {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|step| match step {
            Step::Move(to) => write!(f, "M{to}"),
            Step::Line(to) => write!(f, "L{to}"),
            Step::Curve([first, second, to]) => write!(f, "C{first} {second} {to}"),
        })
    }
}

impl Display for Ink {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Fill(colour) => write!(f, "fill=\"{colour}\""),
            Self::Stroke { colour, width, dashes } => {
                write!(f, "fill=\"none\" stroke=\"{colour}\" stroke-width=\"{}\" ", short(width))?;
                match dashes.map(|dashes| dashes.map(short)) {
                    Some([dash, gap]) => write!(f, "stroke-dasharray=\"{dash} {gap}\""),
                    None => write!(f, "stroke-linecap=\"square\" stroke-linejoin=\"round\""),
                }
            }
        }
    }
}

impl Display for Text {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let at = self.baseline();
        write!(f, "<text x=\"{}\" y=\"{}\"", short(at.x), short(at.y))?;
        if self.angle != 0.0 {
            write!(f, " transform=\"rotate({} {at})\"", short(self.angle.to_degrees()))?;
        }
        match self.anchor {
            Anchor::Start => {}
            Anchor::Middle => write!(f, " text-anchor=\"middle\"")?,
            Anchor::End => write!(f, " text-anchor=\"end\"")?,
        }
        write!(f, " font-size=\"{}\" fill=\"{}\">", short(self.size), self.colour)?;
        for run in &self.label.0 {
            match run.italic {
                true => write!(f, "<tspan font-style=\"italic\">{}</tspan>", markup(&run.text))?,
                false => write!(f, "{}", markup(&run.text))?,
            }
        }
        writeln!(f, "</text>")
    }
}
