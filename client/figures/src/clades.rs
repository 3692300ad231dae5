//! Finding the clades that a style names.

use std::collections::BTreeMap;

use copep_model::{Named, Tree};

use crate::layout::{Layout, shared};
use crate::metadata::{Column, Metadata};
use crate::{StyleError, label};

/// A clade, and what to call it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Clade {
    pub node: usize,
    pub label: Option<String>,
}

/// The numbers of the leaves in a list with commas. A name may itself hold a comma, and a space may
/// stand for an underscore.
pub fn leaves_named(list: &str, names: &[String]) -> Result<Vec<usize>, StyleError> {
    let find = |name: &str| {
        let alike = || names.iter().position(|it| label::spaced(it) == label::spaced(name.trim()));
        names.iter().position(|known| known == name).or_else(alike)
    };
    let each = |name: &str| {
        find(name).ok_or_else(|| StyleError::NoLeaf {
            name: name.into(),
            nearest: nearest(name, names.iter().map(String::as_str)),
        })
    };
    find(list).map_or_else(|| list.split(',').map(each).collect(), |leaf| Ok(vec![leaf]))
}

/// The smallest clade that holds every leaf that a text names, as a tree of its own. The text is as
/// [`Style`](copep_model::style::Style) describes.
pub fn subtree(
    tree: &Named<Tree>,
    metadata: &Metadata,
    text: &str,
) -> Result<Named<Tree>, StyleError> {
    let node = Finder { tree, metadata }.enclosing(text)?;
    let mut leaves = Layout::of(&tree.value).below(node).to_vec();
    leaves.sort_unstable();
    Ok(Named {
        names: leaves.iter().map(|&leaf| tree.names[leaf].clone()).collect(),
        value: copep_trees::restrict(&tree.value, &leaves),
    })
}

fn nearest<'a>(text: &str, known: impl Iterator<Item = &'a str>) -> String {
    known.min_by_key(|it| strsim::levenshtein(text, it)).unwrap_or_default().into()
}

/// Looks for clades in one tree.
pub(crate) struct Finder<'a> {
    pub tree: &'a Named<Tree>,
    pub metadata: &'a Metadata,
}

/// What the text after any label stands for.
enum Choice<'a> {
    Leaves(Vec<usize>),
    /// With the cells of other values emptied, if one was named.
    Values(Column<'a>),
}

impl<'a> Finder<'a> {
    /// The clades that a text names, as [`Style`](copep_model::style::Style) describes.
    pub fn clades(&self, text: &str) -> Result<Vec<Clade>, StyleError> {
        let (label, choice) = self.labelled_choice(text)?;
        Ok(match choice {
            Choice::Leaves(leaves) => vec![Clade { node: self.ancestor(&leaves), label }],
            Choice::Values(column) => {
                let tree = &self.tree.value;
                let values = shared(tree, column.values);
                let largest = tree.preorder().filter_map(|node| {
                    let inherited =
                        tree.nodes()[node].parent.is_some_and(|it| values[it].is_some());
                    let value = values[node].filter(|_| !inherited)?;
                    Some(Clade { node, label: label.clone().or(Some(value.into())) })
                });
                largest.collect()
            }
        })
    }

    /// The smallest clade that holds every leaf that a text names.
    pub fn enclosing(&self, text: &str) -> Result<usize, StyleError> {
        let nodes = Vec::from_iter(self.clades(text)?.into_iter().map(|clade| clade.node));
        Ok(self.ancestor(&nodes))
    }

    fn labelled_choice(&self, text: &str) -> Result<(Option<String>, Choice<'a>), StyleError> {
        match (self.choice(text), text.split_once(':')) {
            (Err(_), Some((label, rest))) => Ok((Some(label.trim().into()), self.choice(rest)?)),
            (choice, _) => Ok((None, choice?)),
        }
    }

    fn choice(&self, text: &str) -> Result<Choice<'a>, StyleError> {
        let names = &self.tree.names;
        let no_leaf = match leaves_named(text, names) {
            Ok(leaves) => return Ok(Choice::Leaves(leaves)),
            Err(error) => error,
        };
        if let Ok(column) = self.metadata.column(text.trim(), names) {
            return Ok(Choice::Values(column));
        }
        let (title, value) = text.split_once('=').ok_or(no_leaf)?;
        let (Column { title, values }, value) =
            (self.metadata.column(title.trim(), names)?, value.trim());
        if !values.contains(&Some(value)) {
            let nearest = nearest(value, values.into_iter().flatten());
            return Err(StyleError::NoValue { column: title.into(), value: value.into(), nearest });
        }
        let values = values.into_iter().map(|own| own.filter(|&own| own == value)).collect();
        Ok(Choice::Values(Column { title, values }))
    }

    /// The last common ancestor of some nodes.
    fn ancestor(&self, nodes: &[usize]) -> usize {
        let tree = &self.tree.value;
        let mut held: BTreeMap<usize, usize> = nodes.iter().map(|&node| (node, 1)).collect();
        let all = held.len();
        for node in tree.preorder().rev() {
            match (held.remove(&node), tree.nodes()[node].parent) {
                (Some(count), Some(parent)) if count < all => {
                    *held.entry(parent).or_default() += count
                }
                (Some(_), _) => return node,
                (None, _) => {}
            }
        }
        tree.root()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{metadata, tree};

    /// Each clade as its label and its leaves.
    fn found(text: &str) -> Result<Vec<String>, String> {
        let tree = tree("(((A,B_b),C),((D,'x:1,2'),F));");
        let metadata = metadata("host", "A=cow B_b=cow C=pig D=cow x:1,2=cow");
        let clades = Finder { tree: &tree, metadata: &metadata }.clades(text);
        let layout = Layout::of(&tree.value);
        let describe = |Clade { node, label }| {
            let mut names = Vec::from_iter(layout.below(node).iter().map(|&it| &*tree.names[it]));
            names.sort_unstable();
            format!("{}={}", label.unwrap_or_default(), names.join("+"))
        };
        Ok(clades.map_err(|error| error.to_string())?.into_iter().map(describe).collect())
    }

    #[test]
    fn a_clade_is_named_by_its_leaves_or_by_a_value() {
        assert_eq!(found("B b, C").unwrap(), ["=A+B_b+C"]);
        assert_eq!(found("Pair:A,B_b").unwrap(), ["Pair=A+B_b"]);
        assert_eq!(found("x:1,2").unwrap(), ["=x:1,2"]);
        assert_eq!(found("Cattle:host=cow").unwrap(), ["Cattle=A+B_b", "Cattle=D+x:1,2"]);
        assert_eq!(found("Host").unwrap(), ["pig=C", "cow=A+B_b", "cow=D+x:1,2"]);
    }

    #[test]
    fn a_slip_is_answered_with_what_was_meant() {
        assert!(found("A,B_c").unwrap_err().ends_with("no `B_c`; did you mean `B_b`?"));
        assert!(found("host=pigs").unwrap_err().ends_with("did you mean `pig`?"));
        assert!(found("hots=pig").unwrap_err().ends_with("no column `hots`, only host"));
    }
}
