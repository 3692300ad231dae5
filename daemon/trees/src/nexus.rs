//! Trees as NEXUS. [`newick::Reader`] reads them back.

use std::borrow::Cow;

use copep_model::Tree;

use crate::newick;
use crate::reshape::tidy;

/// A file with a taxa block and a trees block that holds this tree. Its leaves are numbers in a
/// translation table, since some readers mistake punctuation in a quoted leaf.
pub fn write(tree: &Tree, names: &[String]) -> String {
    let mut sorted: Vec<&String> = names.iter().collect();
    sorted.sort();
    let labels: String = sorted.iter().map(|name| format!("    {}\n", quote(name))).collect();
    let table =
        sorted.iter().zip(1..).map(|(name, number)| format!("    {number} {}", quote(name)));
    let number = |taxon| sorted.partition_point(|&name| name <= &names[taxon]).to_string().into();
    let tree = tidy(Cow::Borrowed(tree));
    let rooting = if tree.children(tree.root()).len() == 2 { 'R' } else { 'U' };
    format!(
        "#NEXUS\n\nbegin taxa;\n  dimensions ntax={};\n  taxlabels\n{labels}  ;\nend;\n\n\
         begin trees;\n  translate\n{};\n  tree copep = [&{rooting}] {}\nend;\n",
        names.len(),
        Vec::from_iter(table).join(",\n"),
        newick::write_labelled(&tree, names, number),
    )
}

/// In NEXUS a hyphen is punctuation, and a bare underscore stands for a space.
pub(crate) fn quote(name: &str) -> Cow<'_, str> {
    newick::quote_unless(name, ".")
}
