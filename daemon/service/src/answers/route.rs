//! What joins a query's name to its handler.

use std::path::Path;

use copep_protocol::Query;
use serde_json::value::{RawValue, to_raw_value};

use crate::Error;
use crate::context::Context;

type Handler = dyn Fn(&Context<'_>) -> Result<Box<RawValue>, Error>;

/// A query's name and its handler.
pub(super) struct Route(pub &'static str, pub Box<Handler>);

pub(super) fn route<Q: Query + 'static>(
    handler: fn(&Context<'_>, Q) -> Result<Q::Answer, Error>,
) -> Route {
    let untyped = move |context: &Context<'_>| {
        let query = serde_json::from_value(context.request.arguments.clone().into())
            .map_err(|cause| Error::refused(format!("bad arguments to `{}`: {cause}", Q::NAME)))?;
        to_raw_value(&handler(context, query)?).map_err(Error::refused)
    };
    Route(Q::NAME, Box::new(untyped))
}

/// A daemon does not share its client's working folder.
pub(super) fn absolute(path: &Path) -> Result<&Path, Error> {
    let relative = || Error::refused(format!("{} is not an absolute path", path.display()));
    path.is_absolute().then_some(path).ok_or_else(relative)
}
