//! Keeps the last answers of the costly analyses, for a report to show.

use copep_model::Options;
use copep_protocol::collection::RecallQuery;
use serde_json::value::RawValue;

use crate::Error;
use crate::context::Context;

const REMEMBERED: [&str; 3] = ["dimensions", "motifs", "influence"];

pub(super) fn remember(context: &Context<'_>, query: &str, answer: &RawValue) {
    let remember = || context.job(&Options::default()).remember(query, answer.get().as_bytes());
    if REMEMBERED.contains(&query)
        && let Err(error) = remember()
    {
        context.warn(format!("a report will not show this answer: {error}"));
    }
}

pub(super) fn recall(
    context: &Context<'_>,
    query: RecallQuery,
) -> Result<Option<serde_json::Value>, Error> {
    let answer = context.job(&Options::default()).recall(&query.query);
    Ok(answer.and_then(|answer| serde_json::from_slice(&answer).ok()))
}
