//! A request's `include` and `exclude`.

use std::sync::Arc;

use copep_model::words::some_of;
use copep_protocol::Query;
use copep_protocol::collection::VerifyQuery;
use copep_protocol::history::HistoryQuery;

use crate::Error;
use crate::context::Context;

/// Leaves a query the genomes that it has chosen.
pub(super) fn apply(context: &mut Context<'_>) -> Result<(), Error> {
    let request = context.request;
    if request.include.is_empty() && request.exclude.is_empty() {
        return Ok(());
    }
    let is_of_whole = [VerifyQuery::NAME, HistoryQuery::NAME].contains(&&*request.query);
    if is_of_whole
        || context.is_as_published()
        || request.arguments.get("at").is_some_and(|it| !it.is_null())
    {
        return Err(Error::refused(
            "the store, its history and its published trees are those of the whole folder, so no \
             genomes can be included or excluded here",
        ));
    }
    let (chosen, [absent, idle]) = context.snapshot.choose(&request.include, &request.exclude);
    if !absent.is_empty() {
        let absent = some_of(absent);
        return Err(Error::refused(format!(
            "no genome to include fits {absent}: `copep genomes` lists the names"
        )));
    } else if !idle.is_empty() {
        context.warn(format!("no genome to exclude fits {}", some_of(idle)));
    }
    context.snapshot = Arc::new(chosen);
    Ok(())
}
