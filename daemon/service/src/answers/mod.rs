//! From a request to its answer. Each module translates between wire types and the engine's.

mod choice;
mod collection;
mod factors;
mod families;
pub(crate) mod genes;
mod genomes;
mod history;
mod lineages;
mod pangenome;
mod placing;
mod presentation;
mod recall;
mod route;
mod trees;

use copep_protocol::collection::{StatusQuery, VerifyQuery};
use copep_protocol::{Query, Reply, Request, VERSION};

use serde_json::value::RawValue;

use crate::context::{Context, Host};
use crate::reporter::Reporter;
use crate::{Error, contained};
pub(crate) use collection::{file_note, unreachable_warnings};
pub(crate) use history::generation;
pub(crate) use lineages::cluster_changes;
use route::{Route, route};

fn routes() -> impl Iterator<Item = Route> {
    let own = [
        route(collection::status),
        route(collection::verify),
        route(genomes::chosen),
        route(genomes::genomes),
        route(history::history),
        route(pangenome::pangenome),
        route(placing::place),
        route(recall::recall),
        route(trees::tree),
        route(trees::distances),
        route(trees::distance_rows),
        route(trees::distances_from),
        route(trees::replicates),
    ];
    own.into_iter()
        .chain(families::routes())
        .chain(factors::routes())
        .chain(genes::routes())
        .chain(presentation::routes())
        .chain(lineages::routes())
}

/// Refuses a request that is not meant for this host.
pub(crate) fn admit(host: &dyn Host, request: &Request) -> Result<(), Error> {
    if request.version != VERSION {
        return Err(Error::refused(format!(
            "the request has protocol version {}, and this daemon speaks {VERSION}: \
             restart it with the same copep as the client",
            request.version
        )));
    }
    let ours = host.engine().folder();
    match &request.folder {
        Some(meant) if meant != ours && meant.canonicalize().ok().as_deref() != Some(ours) => {
            Err(Error::refused(format!(
                "this store's daemon watches {}, not {}: choose another --store",
                ours.display(),
                meant.display()
            )))
        }
        _ => Ok(()),
    }
}

/// The last reply to a request. Those before it go to the reporter.
pub(crate) fn answer(host: &dyn Host, request: &Request, reporter: &Reporter<'_>) -> Reply {
    let attempt = || contained(|| attempt(host, request, reporter));
    let answered = match attempt() {
        // Genomes may have left since the store was last tidied.
        Err(error) if error.is_full() && host.engine().tidy().is_ok() => attempt(),
        answered => answered,
    };
    answered.map_or_else(|error| Reply::Error(error.to_string()), Reply::Answer)
}

fn attempt(
    host: &dyn Host,
    request: &Request,
    reporter: &Reporter<'_>,
) -> Result<Box<RawValue>, Error> {
    admit(host, request)?;
    let Some(Route(name, handler)) = routes().find(|route| route.0 == request.query) else {
        let known: Vec<_> = routes().map(|route| route.0).collect();
        let (query, known) = (&request.query, known.join(", "));
        return Err(Error::refused(format!("unknown query `{query}`: there are {known}")));
    };
    // `verify` looks at the store as it is, and must work when updates do not.
    let (engine, wants_scan) = (host.engine(), !request.no_wait && name != VerifyQuery::NAME);
    let can_scan = !engine.store().is_read_only();
    let snapshot = match wants_scan && can_scan {
        true if name == StatusQuery::NAME => host.catch_up(reporter)?,
        true => host.await_reads(host.catch_up(reporter)?, reporter)?,
        false => engine.snapshot(),
    };
    for note in &snapshot.rejected {
        reporter.listener.send(Reply::Rejected(file_note(note)));
    }
    let plugins = host.plugins().with_places(&request.plugin_path, request.plugin_timeout);
    let plugins = plugins.with_files(&request.plugins).map_err(Error::refused)?;
    let mut context = Context { host, snapshot, plugins, reporter, request };
    if wants_scan && !can_scan {
        context.warn(
            "the store is read-only, so this is from what it has published, without a look at \
             the folder: for new work, choose another --store",
        );
    }
    for file in &context.snapshot.pending {
        context.warn(format!("{file} is still being written, and has not been read"));
    }
    unreachable_warnings(&context.snapshot).into_iter().for_each(|text| context.warn(text));
    choice::apply(&mut context)?;
    let answer = handler(&context).map_err(|error| error.naming(&context.snapshot))?;
    recall::remember(&context, name, &answer);
    Ok(answer)
}
