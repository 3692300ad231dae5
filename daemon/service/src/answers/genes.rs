//! `influence`.

use std::collections::{BTreeMap, HashSet};

use copep_genes::Genes;
use copep_genes::influence::{Influence, Step};
use copep_model::Tree;
use copep_model::options::Method;
use copep_protocol::genes::{self as wire, InfluenceQuery};
use copep_trees::{clamp_lengths, newick};

use super::route::{Route, route};
use crate::Error;
use crate::context::Context;

const MOST_PAIRS: usize = 100;

pub(super) fn routes() -> Vec<Route> {
    vec![route(influence)]
}

fn influence(context: &Context<'_>, query: InfluenceQuery) -> Result<wire::Influence, Error> {
    let mut options = query.options;
    if *options.method.get_or_insert(Method::Genes) != Method::Genes {
        return Err(Error::refused("influence is measured on the tree of the method `genes`"));
    }
    context.analyse(&options, |job| {
        let (genes, influence) = copep_engine::methods::genes::influence(job)?;
        let mut settings = job.remarks().settings;
        // The folder's settings may ask for support, which no tree here has.
        settings.remove("support");
        Ok(influence_answer(&influence, &genes, context.snapshot.names(), settings))
    })
}

/// An influence analysis in its wire form, with the names of its genes and taxa.
pub fn influence_answer(
    influence: &Influence,
    genes: &Genes,
    taxa: &[String],
    settings: BTreeMap<String, String>,
) -> wire::Influence {
    let genes = genes.genes();
    let name = |gene: usize| genes[gene].name().to_owned();
    let text = |tree: &Tree| {
        let mut tree = tree.clone();
        clamp_lengths(&mut tree);
        newick::write(&tree, taxa)
    };
    let other = |tree: &Tree, even_if_alike: bool| {
        let splits_lost = influence.splits_lost(tree);
        wire::OtherTree {
            splits_lost,
            newick: (even_if_alike || splits_lost > 0).then(|| text(tree)),
        }
    };
    let step = |step: &Step| wire::Step { size: step.size, newick: text(&step.tree) };

    let ranked = influence.genes.iter().map(|it| wire::GeneInfluence {
        name: name(it.gene),
        taxa: genes[it.gene].taxa(),
        columns: genes[it.gene].columns(),
        weight: it.weight,
        loadings: it.loadings.clone(),
        disagreement: it.disagreement,
        influence: it.on_distances,
        influence_on_loadings: it.on_loadings,
        influence_on_value: it.on_value,
        left_out: it.left_out.as_ref().map(|tree| other(tree, false)),
    });
    let groups = influence.groups.iter().map(|group| wire::GeneGroup {
        vector: group.vector,
        positive: group.is_positive,
        genes: group.genes.iter().copied().map(name).collect(),
        tree: other(&group.tree, true),
    });
    let directions = influence.directions.iter().map(|it| wire::Direction {
        strength: it.strength,
        genes: it.genes.iter().map(|&(gene, entry)| (name(gene), entry)).collect(),
        pairs: (it.pairs.iter().take(MOST_PAIRS))
            .map(|&((a, b), entry)| (taxa[b].clone(), taxa[a].clone(), entry))
            .collect(),
        gene_step: it.gene_step.as_ref().map(step),
        pair_step: it.pair_step.as_ref().map(step),
    });
    let varying: HashSet<usize> = influence.genes.iter().map(|it| it.gene).collect();
    wire::Influence {
        newick: text(&influence.tree),
        taxa: taxa.len(),
        settings,
        shares: influence.shares.clone(),
        genes: ranked.collect(),
        uninformative: (0..genes.len()).filter(|gene| !varying.contains(gene)).map(name).collect(),
        groups: groups.collect(),
        directions: directions.collect(),
    }
}
