//! One module for each command, or group of commands.

mod clusters;
mod demo;
mod distances;
mod draw;
mod encode;
mod events;
mod factors;
mod families;
mod figures;
mod finish;
mod genes;
mod genomes;
mod history;
mod lone_builder;
mod place;
mod plugins;
mod setup;
mod status;
mod stop;
mod support;
mod tree;
mod tree_tools;
mod verify;
mod watch;

use anyhow::Result;
use clap::Subcommand;

use crate::global::Global;

#[derive(Subcommand)]
pub enum Command {
    Tree(Box<tree::Args>),
    Watch(watch::Args),
    Stop(stop::Args),
    Demo(Box<demo::Args>),
    Distances(Box<distances::Args>),
    Clusters(clusters::Args),
    Place(place::Args),
    Report(Box<figures::report::Args>),
    Draw(Box<draw::Args>),
    Status(status::Args),
    Genomes(genomes::Args),
    History(history::Args),
    Events(events::Args),
    Verify(verify::Args),
    Support(Box<support::Args>),
    Encode(Box<encode::Args>),
    #[command(flatten)]
    Families(families::Command),
    #[command(flatten)]
    Factors(factors::Command),
    #[command(flatten)]
    Genes(genes::Command),
    #[command(flatten)]
    TreeTools(tree_tools::Command),
    #[command(flatten)]
    Plugins(plugins::Command),
    #[command(flatten)]
    Setup(setup::Command),
}

/// `grammar` gives the whole command line, for the commands that describe it.
pub fn run(command: Command, global: &Global, grammar: fn() -> clap::Command) -> Result<()> {
    match command {
        Command::Tree(args) => tree::run(&args, global),
        Command::Watch(args) => watch::run(&args, global),
        Command::Stop(args) => stop::run(&args, global),
        Command::Demo(args) => demo::run(&args, global),
        Command::Distances(args) => distances::run(&args, global),
        Command::Clusters(args) => clusters::run(&args, global),
        Command::Place(args) => place::run(&args, global),
        Command::Report(args) => figures::report::run(&args, global),
        Command::Draw(args) => draw::run(*args, global),
        Command::Status(args) => status::run(&args, global),
        Command::Genomes(args) => genomes::run(&args, global),
        Command::History(args) => history::run(&args, global),
        Command::Events(args) => events::run(&args),
        Command::Verify(args) => verify::run(&args, global),
        Command::Encode(args) => encode::run(&args, global),
        Command::Support(args) => support::run(&args, global),
        Command::Families(command) => families::run(command, global),
        Command::Factors(command) => factors::run(command, global),
        Command::Genes(command) => genes::run(command, global),
        Command::TreeTools(command) => tree_tools::run(command, global),
        Command::Plugins(command) => plugins::run(command, global),
        Command::Setup(command) => setup::run(command, global, grammar()),
    }
}
