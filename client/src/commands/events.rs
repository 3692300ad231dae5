//! `copep events`.

use anyhow::Result;
use copep_protocol::Reply;
use copep_protocol::events::EventsQuery;

use crate::output::Output;
use crate::place::Place;

/// Stream a daemon's events as JSON lines, until it stops
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  copep events genomes | jq -r 'select(.event == \"tree\") | .newick'"
)]
pub struct Args {
    #[command(flatten)]
    place: Place,
}

pub fn run(args: &Args) -> Result<()> {
    args.place.daemon()?.ask(&EventsQuery {}, |reply| match reply {
        Reply::Event(event) => Output::default().json(&event),
        _ => Ok(()),
    })
}
