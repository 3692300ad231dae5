//! Asking a collection, be it through a session or from within its daemon.

use anyhow::Result;
use copep_protocol::Query;
use copep_protocol::collection::RecallQuery;

use crate::session::Session;

/// Whatever answers queries.
pub trait Asker {
    fn ask<Q: Query>(&mut self, query: &Q) -> Result<Q::Answer>;

    /// The last answer to a query of this kind, if it is of the present genomes.
    fn recall<Q: Query>(&mut self) -> Result<Option<Q::Answer>> {
        let answer = self.ask(&RecallQuery { query: Q::NAME.into() })?;
        Ok(answer.and_then(|answer| serde_json::from_value(answer).ok()))
    }
}

impl Asker for Session {
    fn ask<Q: Query>(&mut self, query: &Q) -> Result<Q::Answer> {
        Session::ask(self, query)
    }
}
