//! `copep tree --trees`.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Result, bail};
use copep_host::SourceTree;
use copep_model::words::some_of;
use copep_model::{Named, Options};
use copep_trees::{Source, unlinked_taxa, with_concordance};

use super::files::for_each_tree;
use crate::commands::finish::Found;
use crate::commands::lone_builder::LoneBuilder;
use crate::global::Global;
use crate::output;

pub fn supertree(file: &Path, options: &Options, global: &Global) -> Result<Found> {
    global.hold_to_memory();
    let builder = LoneBuilder::new("a supertree", "parsimony", options, global)?;
    let Named { names, value: sources } = read_sources(file)?;
    check_overlap(file, &names, &sources)?;

    let taxa = names.len();
    let views: Vec<_> =
        sources.iter().map(|it| SourceTree { tree: &it.tree, taxa: &it.taxa }).collect();
    let mut found =
        builder.build(names, |plugin, call| plugin.build_from_trees(taxa, &views, call))?;
    if found.tree.value.nodes().iter().all(|node| node.support.is_none()) {
        found.tree.value = with_concordance(&found.tree.value, &sources);
    }
    found.details.insert("trees".into(), sources.len().into());
    Ok(found)
}

/// Taxa are numbered in the order of their names.
fn read_sources(file: &Path) -> Result<Named<Vec<Source>>> {
    let mut trees = Vec::new();
    for_each_tree(file, |_, tree| {
        trees.push(tree);
        Ok(())
    })?;
    let names: BTreeSet<&String> = trees.iter().flat_map(|tree| &tree.names).collect();
    let names: Vec<String> = names.into_iter().cloned().collect();
    let number = |name: &String| names.partition_point(|other| other < name);
    let sources = trees
        .into_iter()
        .map(|it| Source { taxa: it.names.iter().map(number).collect(), tree: it.value });
    Ok(Named { value: sources.collect(), names })
}

/// Unrooted trees need three taxa in common to be held in place.
fn check_overlap(file: &Path, names: &[String], sources: &[Source]) -> Result<()> {
    let trees_where = |is_meant: &dyn Fn(&[usize]) -> bool| {
        let meant = sources.iter().zip(1..).filter(|(source, _)| is_meant(&source.taxa));
        Vec::from_iter(meant.map(|(_, number)| format!("tree {number}")))
    };
    let unlinked = unlinked_taxa(names.len(), sources);
    if !unlinked.is_empty() {
        bail!(
            "{}: no taxon links {} to the other trees, so nothing places {}; \
             add a tree that overlaps both, or check the spelling of the names",
            file.display(),
            some_of(trees_where(&|taxa| unlinked.binary_search(&taxa[0]).is_ok())),
            some_of(unlinked.iter().map(|&taxon| &names[taxon]))
        );
    }
    let mut uses = vec![0; names.len()];
    sources.iter().flat_map(|source| &source.taxa).for_each(|&taxon| uses[taxon] += 1);
    let loose = trees_where(&|taxa| {
        let shared = taxa.iter().filter(|&&taxon| uses[taxon] > 1).count();
        (1..taxa.len().min(3)).contains(&shared)
    });
    if !loose.is_empty() {
        output::warn(&format!(
            "{}: fewer than three taxa are shared with other trees, so the place of the rest is \
             partly arbitrary",
            some_of(&loose)
        ));
    }
    Ok(())
}
