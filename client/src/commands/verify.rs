//! `copep verify`.

use anyhow::{Result, ensure};
use copep_model::words::counted;
use copep_protocol::collection::{StatusQuery, Verdict, VerifyQuery};
use copep_service::Local;
use indicatif::HumanBytes;

use crate::global::Global;
use crate::output::{Output, harmless};
use crate::place::Place;
use crate::session::Collection;

/// Test every checksum in a store
#[derive(clap::Args)]
#[command(after_help = "Example:\n  copep verify genomes --repair")]
pub struct Args {
    #[command(flatten)]
    place: Place,
    /// Rebuild what is damaged from the input files
    #[arg(long)]
    repair: bool,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let store = args.place.store();
    ensure!(store.exists(), "there is no store at {}", store.display());
    let collection = Collection { place: args.place.clone(), ..Collection::default() };
    let query = VerifyQuery { repair: args.repair };
    let verdict = match collection.open(global) {
        Err(error)
            if args.repair && error.downcast_ref().is_some_and(copep_service::Error::is_damage) =>
        {
            let cure = "name the folder of genomes too, since the store no longer says which it is";
            ensure!(args.place.folder().is_some(), "{error}, and {cure}");
            Local::reset(&store)?;
            let mut session = collection.open(global)?;
            session.ask(&StatusQuery {})?;
            let damage = vec!["the catalogue, and with it the history".into()];
            Verdict { damage, repaired: true, ..session.ask(&query)? }
        }
        session => session?.ask(&query)?,
    };
    let is_sound = verdict.damage.is_empty() || verdict.repaired;
    if global.json {
        Output::default().json(&verdict)?;
    } else {
        Output::default().write(|out| {
            verdict.damage.iter().try_for_each(|it| writeln!(out, "damaged: {}", harmless(it)))?;
            let outcome = match verdict.damage.len() {
                0 => "all sound".into(),
                damaged if verdict.repaired => format!("{damaged} damaged, now repaired"),
                damaged => format!("{damaged} damaged"),
            };
            let (records, bytes) = (counted(verdict.records, "record"), HumanBytes(verdict.bytes));
            writeln!(out, "tested {records} ({bytes}): {outcome}")
        })?;
    }
    ensure!(is_sound, "the store is damaged: `copep verify --repair` rebuilds it from the inputs");
    Ok(())
}
