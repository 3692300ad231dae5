//! `status` and `verify`.

use std::collections::BTreeMap;

use copep_engine::Snapshot;
use copep_model::options::Method;
use copep_model::words::some_of;
use copep_protocol::collection::{
    FileNote, Outdated, PublishedTree, Status, StatusMore, StatusQuery, Verdict, VerifyQuery,
};
use copep_protocol::{Full, InFull};

use crate::Error;
use crate::context::Context;

pub(crate) fn file_note(note: &copep_engine::FileNote) -> FileNote {
    FileNote { file: note.file.clone(), reason: note.reason.clone() }
}

/// A warning for each reason why files are out of reach.
pub(crate) fn unreachable_warnings(snapshot: &Snapshot) -> Vec<String> {
    let mut by_reason: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for note in &snapshot.unreachable {
        by_reason.entry(&note.reason).or_default().push(&note.file);
    }
    let warning = |(reason, files): (_, Vec<_>)| {
        format!("the genomes of {} count as they were last read: {reason}", some_of(files))
    };
    by_reason.into_iter().map(warning).collect()
}

pub(super) fn status(
    context: &Context<'_>,
    _: InFull<StatusQuery>,
) -> Result<Full<Status, StatusMore>, Error> {
    let (engine, snapshot) = (context.engine(), &context.snapshot);
    let published = |&method: &Method| {
        let tree = engine.newest_tree(method)?;
        let (generation, provisional) = (tree.generation, tree.provisional);
        Some(PublishedTree { method, generation, provisional, file: engine.tree_file(method) })
    };
    let answer = Status {
        folder: engine.folder().to_owned(),
        store: engine.store().path().to_owned(),
        daemon: context.host.watcher().map(|_| std::process::id()),
        generation: snapshot.generation,
        genomes: snapshot.genomes.len(),
        proteins: snapshot.genomes.iter().map(|genome| genome.size().proteins).sum(),
        store_bytes: engine.store().size(),
        trees: Method::ALL.iter().filter_map(published).collect(),
        rejected: snapshot.rejected.iter().map(file_note).collect(),
        skipped: snapshot.skipped.iter().map(file_note).collect(),
        pending: snapshot.pending.clone(),
    };
    let outdated = |&method: &Method| {
        let failure = context.host.watcher().and_then(|watcher| watcher.failure(method));
        (failure.is_some() || answer.trees.iter().any(|it| it.method == method)).then_some(())?;
        let mut outdated =
            Outdated::new(method, context.host.standing(snapshot, method).shortfall?);
        outdated.failure = failure;
        Some(outdated)
    };
    let mut more = StatusMore::default();
    more.outdated = Method::ALL.iter().filter_map(outdated).collect();
    more.assembling.clone_from(&snapshot.assembling);
    more.estimated = snapshot.genomes.iter().any(|genome| genome.awaits_genes());
    more.unreachable = snapshot.unreachable.iter().map(file_note).collect();
    Ok(Full { answer, more })
}

pub(super) fn verify(context: &Context<'_>, query: VerifyQuery) -> Result<Verdict, Error> {
    let engine = context.engine();
    let found = engine.inspect(query.repair, context.reporter).map_err(Error::from);
    let found = found.map_err(|error| match context.host.watcher() {
        Some(_) if error.is_damage() => Error::refused(format!("{error}, after `copep stop`")),
        _ => error,
    })?;
    let repaired = query.repair && !found.damage.is_empty();
    if repaired {
        let snapshot = context.host.catch_up(context.reporter)?;
        for &method in Method::ALL.iter().filter(|&&method| engine.tree_file(method).exists()) {
            let options = snapshot.settings.options_of(method);
            if let Err(error) =
                engine.job(&snapshot, &options, &context.plugins, context.reporter).tree()
            {
                context.warn(format!("{method}: {error}"));
            }
        }
    }
    Ok(Verdict { records: found.records, bytes: found.bytes, damage: found.damage, repaired })
}
