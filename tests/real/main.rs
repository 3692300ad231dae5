//! The real binary, on public data and beside peer programs.

mod builders;
mod factors;
mod families;
mod figures;
mod genes;
mod input;
mod likelihood;
mod lineages;
mod manual;
mod reads;
mod trees;
mod workflow;

use copep_model::{Named, Tree};

/// Whether the two taxa of these names hang from one node.
fn are_sisters(tree: &Named<Tree>, names: [&str; 2]) -> bool {
    let taxa = names.map(|name| tree.names.iter().position(|it| it == name).unwrap());
    let [first, second] = taxa.map(|taxon| tree.value.nodes()[taxon].parent);
    first == second
}
