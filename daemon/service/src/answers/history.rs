//! `history`.

use copep_engine::Change;
use copep_model::{Named, Tree};
use copep_protocol::history::{Attachment, Generation, HistoryQuery, Step, StepMore, TreeChange};
use copep_protocol::{EachInFull, Full};

use super::lineages::cluster_changes;
use crate::Error;
use crate::context::Context;

pub(crate) fn generation(change: Change) -> Generation {
    let Change { generation, time, genomes, added, removed, replaced, renamed, .. } = change;
    Generation { generation, time, genomes, added, removed, replaced, renamed }
}

pub(super) fn history(
    context: &Context<'_>,
    EachInFull(query): EachInFull<HistoryQuery>,
) -> Result<Vec<Full<Step, StepMore>>, Error> {
    let (engine, snapshot) = (context.engine(), &context.snapshot);
    let method = query.method.unwrap_or(snapshot.settings.default_method());
    if !context.is_as_published() && engine.newest_tree(method).is_some() {
        // The newest step has its tree if this works; the rest is worth giving if it does not.
        if let Err(error) = context.job(&snapshot.settings.options_of(method)).tree() {
            context.warn(error.to_string());
        }
    }
    let (changes, clusters) = (engine.history()?, cluster_changes(engine, &snapshot.settings)?);
    let hidden = changes.len().saturating_sub(query.last.unwrap_or(usize::MAX));
    let has_tree =
        |change: &Change| matches!(engine.tree_at(method, change.generation), Ok(Some(_)));
    let start = changes[..hidden].iter().rposition(has_tree).unwrap_or(hidden);

    let mut earlier: Option<(u64, Named<Tree>)> = None;
    let mut steps = Vec::new();
    for change in changes.into_iter().skip(start) {
        if let Some((_, tree)) = &mut earlier {
            for name in &mut tree.names {
                if let Some((_, new)) = change.renamed.iter().find(|(old, _)| old == name) {
                    name.clone_from(new);
                }
            }
        }
        let tree = engine.tree_at(method, change.generation)?;
        let tree = tree.map(|it| copep_trees::newick::read(&it.newick)).transpose();
        let tree = tree.map_err(Error::refused)?;
        let both = earlier.as_ref().zip(tree.as_ref());
        let tree_change = both.map(|((since, before), after)| compare(*since, before, after));
        let has_tree = tree.is_some();
        earlier = tree.map(|tree| (change.generation, tree)).or(earlier);
        let mut more = StepMore::default();
        more.clusters
            .extend(clusters.iter().filter(|it| it.generation == change.generation).cloned());
        steps.push(Full {
            answer: Step { generation: generation(change), has_tree, tree_change },
            more,
        });
    }
    Ok(steps.split_off(hidden - start))
}

fn compare(since: u64, before: &Named<Tree>, after: &Named<Tree>) -> TreeChange {
    let copep_trees::Changes { attached, gained, lost } = copep_trees::changes(before, after);
    let attached =
        attached.into_iter().map(|it| Attachment { genome: it.newcomer, beside: it.beside });
    TreeChange { since, attached: attached.collect(), gained, lost }
}
