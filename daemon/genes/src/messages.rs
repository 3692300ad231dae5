//! What the user is told about genes.

use copep_host::name_taxa;
use copep_model::DistanceMatrix;
use copep_model::words::some_of;

use crate::gaps::{Gaps, is_blank};
use crate::{Gene, Genes};

/// A taxon as messages hold it until [`name_taxa`] gives its name.
fn mention(taxon: usize) -> String {
    format!("{{taxon {taxon}}}")
}

/// A plugin's words about one gene, with its rows' numbers turned into those of their taxa.
pub(crate) fn about(gene: &Gene, text: &str) -> String {
    let taxa = Vec::from_iter(gene.taxa.iter().copied().map(mention));
    format!("{}: {}", gene.name(), name_taxa(text, &taxa))
}

/// What the user should know of genes and pairs that gave no distance.
pub(crate) fn doubts(genes: &Genes, matrices: &[DistanceMatrix], gaps: &Gaps) -> Vec<String> {
    let unused = genes.genes().iter().zip(matrices).filter(|(_, matrix)| is_blank(matrix));
    let unused = unused.map(|(gene, _)| gene.name());
    let pair = |&(a, b): &(usize, usize)| format!("{} with {}", mention(b), mention(a));
    let lists = [
        ("genes with too few taxa or columns to give a distance", some_of(unused)),
        (
            "pairs that share no site get an estimated distance",
            some_of(gaps.estimated.iter().map(pair)),
        ),
        (
            "no shared sites link these to the rest, so their places mean nothing",
            some_of(gaps.unlinked.iter().copied().map(mention)),
        ),
    ];
    let lists = lists.into_iter().filter(|(_, list)| !list.is_empty());
    lists.map(|(cause, list)| format!("{cause}: {list}")).collect()
}
