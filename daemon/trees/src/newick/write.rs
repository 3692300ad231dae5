//! Text from trees.

use std::borrow::Cow;
use std::fmt::Write;

use copep_model::Tree;

use crate::reshape::{hang_beside, tidy};

/// The tree as one line, ending in `;` without a newline. Equal trees give equal text.
///
/// Children are in the order of the first name below each, and an unrooted tree starts at the node
/// beside its first name. Lengths have up to eight decimals and support up to one.
///
/// # Panics
/// If a taxon has no name.
pub fn write(tree: &Tree, names: &[String]) -> String {
    write_labelled(tree, names, |taxon| quote(&names[taxon]))
}

/// The same, where each branch's support is the number of the text that labels it.
#[doc(hidden)]
pub fn write_with_texts(tree: &Tree, names: &[String], texts: &[String]) -> String {
    let text = |out: &mut String, number: Option<f64>| {
        out.extend(number.and_then(|number| texts.get(number as usize).cloned()));
    };
    write_any(tree, names, |taxon| quote(&names[taxon]), text)
}

/// The tree from the root that it has, with the number of each node in braces after it, as jplace has it.
#[doc(hidden)]
pub fn write_numbered(tree: &Tree, names: &[String]) -> String {
    write_as_hung(
        tree,
        names,
        |taxon| quote(&names[taxon]),
        |_, _| (),
        |text, node| *text += &format!("{{{node}}}"),
    )
}

/// As [`write`], with another label than its name on each taxon.
pub(crate) fn write_labelled<'a>(
    tree: &Tree,
    names: &[String],
    label: impl Fn(usize) -> Cow<'a, str>,
) -> String {
    write_any(tree, names, label, |text, support| push_number(text, "", support, 1))
}

fn write_any<'a>(
    tree: &Tree,
    names: &[String],
    label: impl Fn(usize) -> Cow<'a, str>,
    push_support: impl Fn(&mut String, Option<f64>),
) -> String {
    let mut tree = tidy(Cow::Borrowed(tree));
    if tree.children(tree.root()).len() > 2 {
        let first = (0..tree.taxa()).min_by_key(|&taxon| &names[taxon]);
        tree = Cow::Owned(hang_beside(&tree, first.unwrap_or(0)));
    }
    write_as_hung(&tree, names, label, push_support, |_, _| ())
}

fn write_as_hung<'a>(
    tree: &Tree,
    names: &[String],
    label: impl Fn(usize) -> Cow<'a, str>,
    push_support: impl Fn(&mut String, Option<f64>),
    push_last: impl Fn(&mut String, usize),
) -> String {
    let mut first_name = vec![""; tree.nodes().len()];
    for node in tree.preorder().rev() {
        let below = tree.children(node).iter().map(|&child| first_name[child]).min();
        first_name[node] = below.unwrap_or_else(|| &names[node]);
    }

    enum Step {
        Enter(usize),
        Leave(usize),
    }
    let (mut text, mut children) = (String::new(), Vec::new());
    let mut steps = vec![Step::Enter(tree.root())];
    while let Some(step) = steps.pop() {
        match step {
            Step::Enter(node) => {
                if !text.is_empty() && !text.ends_with('(') {
                    text.push(',');
                }
                text += &if tree.is_leaf(node) { label(node) } else { "(".into() };
                tree.children(node).clone_into(&mut children);
                children.sort_by_key(|&child| first_name[child]);
                steps.push(Step::Leave(node));
                steps.extend(children.iter().copied().rev().map(Step::Enter));
            }
            Step::Leave(node) => {
                if !tree.is_leaf(node) {
                    text.push(')');
                    push_support(&mut text, tree.nodes()[node].support);
                }
                push_number(&mut text, ":", tree.nodes()[node].length, 8);
                push_last(&mut text, node);
            }
        }
    }
    text + ";"
}

fn push_number(text: &mut String, prefix: &str, number: Option<f64>, decimals: usize) {
    let Some(number) = number.filter(|number| number.is_finite()) else { return };
    // Whole numbers are written several times as fast as fractions to a precision.
    let scale = 10u64.pow(decimals as u32);
    let units = (number.abs() * scale as f64).round_ties_even();
    *text += prefix;
    let written = if units < 1e15 {
        let (sign, units) = (if number < 0.0 && units > 0.0 { "-" } else { "" }, units as u64);
        write!(text, "{sign}{}.{:02$}", units / scale, units % scale, decimals)
    } else {
        write!(text, "{number:.decimals$}")
    };
    written.expect("a string takes any text");
    text.truncate(text.trim_end_matches('0').trim_end_matches('.').len());
}

pub(crate) fn quote(name: &str) -> Cow<'_, str> {
    quote_unless(name, "_.-")
}

/// The name, in quotes unless it holds only letters, digits and these marks.
pub(crate) fn quote_unless<'a>(name: &'a str, marks: &str) -> Cow<'a, str> {
    let is_plain = |letter: char| letter.is_alphanumeric() || marks.contains(letter);
    if !name.is_empty() && name.chars().all(is_plain) {
        name.into()
    } else {
        format!("'{}'", name.replace('\'', "''")).into()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn numbers_are_rounded_and_lose_their_trailing_zeros() {
        let numbers = [100.0, 0.0, -1e-9, -0.25, 0.999_999_999, 1.000_000_01, 0.001_953_125, 1e20];
        let mut text = String::new();
        numbers.into_iter().for_each(|it| super::push_number(&mut text, " ", Some(it), 8));
        assert_eq!(text, " 100 0 0 -0.25 1 1.00000001 0.00195312 100000000000000000000");
    }
}
