//! The style that a collection's tree has until flags change it.

use copep_model::steps::Step;
use copep_model::style::Style;
use copep_protocol::trees::TreeMore;

/// The unit of each of our distances that has one.
const UNITS: [(&[&str], &str); 2] = [
    (&["core", "poisson", "gamma", "jtt", "jc69"], "substitutions per site"),
    (&["p"], "differences per site"),
];

/// The style of the settings, with the unit of the tree's own branch lengths unless they name one.
pub fn style_of(more: &TreeMore) -> Style {
    let mut style = more.presentation.figure.clone();
    style.unit = style.unit.or_else(|| more.steps.iter().rev().find_map(unit).map(String::from));
    style
}

fn unit(step: &Step) -> Option<&'static str> {
    let Step::Distances { by, .. } = step else { return None };
    let ours = UNITS.iter().find(|(names, _)| by.built_in && names.contains(&&*by.name));
    ours.map(|&(_, unit)| unit)
}
