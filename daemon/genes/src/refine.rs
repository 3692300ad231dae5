//! Trees from a builder that refines them on the sites, with every kind of support.

use std::collections::{BTreeMap, HashMap};

use copep_host::{Call, Done, Inference, Kind, Plugin, Registry, Result, Rows};
use copep_model::refinement::{BOOTSTRAP, Branch, CONCORDANCE, Likelihood};
use copep_model::steps::{Characters, Step};
use copep_model::words::some_of;
use copep_model::{Alphabet, Options, Progress, Tree};
use copep_trees::{list_branches, newick, restrict, with_concordance};

use crate::family_trees::family_trees;

/// A builder that refines, and the circumstances of its calls.
#[derive(Clone, Copy)]
pub struct Refiner<'a> {
    /// The builder.
    pub builder: &'a Plugin,
    /// Its options, seed and replicates.
    pub options: &'a Options,
    /// Who hears of the work.
    pub progress: &'a dyn Progress,
}

/// A tree, how it was made, and the support of its branches.
pub struct Refined {
    /// The tree.
    pub tree: Tree,
    /// The steps from the start tree on.
    pub steps: Vec<Step>,
    /// Empty unless support was asked for.
    pub branches: Vec<Branch<usize>>,
}

impl Refiner<'_> {
    /// Refines `start`, or else a tree of the builder's own choice.
    pub fn refine(self, mut rows: Rows, start: Option<&Tree>) -> Result<Done<Refined>> {
        let (call, by) = (Call::new(self.options, self.progress), self.builder.tool());
        rows.replicates = self.options.support.unwrap_or(0);
        let Done { value, notes, warnings } = self.builder.infer(rows, start, call)?;
        let Inference { tree, facts, measures, .. } = value;
        let is_dna = rows.alphabet.states() == Alphabet::Dna.letters().len();
        let on = if is_dna { Characters::Bases } else { Characters::Residues };
        let (likelihood, from_given) = (Likelihood::of(&facts), self.options.start.is_some());
        let mut steps =
            vec![Step::Refinement { by: by.clone(), on, from_given, likelihood, facts }];
        if rows.replicates == 0 {
            return Ok(Done {
                value: Refined { tree, steps, branches: Vec::new() },
                notes,
                warnings,
            });
        }

        steps.push(Step::SiteSupport { by, replicates: rows.replicates });
        let labelled = |values: Vec<Option<f64>>| {
            let mut copy = tree.clone();
            values.into_iter().enumerate().for_each(|(node, value)| copy.set_support(node, value));
            copy
        };
        let kinds = measures.into_iter().map(|(kind, values)| (kind, labelled(values)));
        let mut kinds = BTreeMap::from_iter(kinds.chain([(BOOTSTRAP.into(), tree.clone())]));
        if rows.block_ends.len() > 1 {
            let name = if is_dna { "jc69" } else { "jtt" };
            let distance = Registry::built_in().find(Kind::Distance, name)?;
            let bme = Registry::built_in().find(Kind::Builder, "bme")?;
            let sources = family_trees(rows, [&distance, &bme], call, self.progress)?;
            kinds.insert(CONCORDANCE.into(), with_concordance(&tree, &sources));
            steps.push(Step::GeneConcordance { families: sources.len(), by: distance.tool() });
        }
        let branches = list_branches(&kinds);
        Ok(Done { value: Refined { tree, steps, branches }, notes, warnings })
    }
}

/// The heap that `ml` takes at most: for each node and distinct column, a single-precision number
/// for every state and one more, at each of four rates.
pub fn refining_heap(rows: &Rows) -> u64 {
    let (mut lowest, mut highest) = (vec![u8::MAX; rows.columns()], vec![0; rows.columns()]);
    for row in rows.rows {
        for ((low, high), &state) in lowest.iter_mut().zip(&mut highest).zip(*row) {
            (*low, *high) = (state.min(*low), state.max(*high));
        }
    }
    let states = rows.alphabet.states();
    let varied = lowest.iter().zip(&highest).filter(|(low, high)| low != high).count();
    let patterns = rows.columns().min(varied + states * rows.block_ends.len().max(1));
    // Trials take the room of some more nodes, and support that of a few rivals for each.
    ((rows.taxa() + 32) * patterns * (16 * (states + 1) + 24)) as u64
}

/// The tree that the options give to start from, on these taxa. It may have more.
pub fn start_tree(
    options: &Options,
    names: &[String],
) -> std::result::Result<Option<Tree>, String> {
    let Some(text) = &options.start else { return Ok(None) };
    let given = newick::read(text).map_err(|error| format!("the start tree: {error}"))?;
    let leaves: HashMap<&String, usize> = given.names.iter().zip(0..).collect();
    let lacking = Vec::from_iter(names.iter().filter(|name| !leaves.contains_key(name)));
    if !lacking.is_empty() {
        return Err(format!("the start tree lacks {}: it needs every taxon", some_of(lacking)));
    }
    Ok(Some(restrict(&given.value, &Vec::from_iter(names.iter().map(|name| leaves[name])))))
}
