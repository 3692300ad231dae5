//! `copep demo`: a daemon on a scratch folder, fed with simulated genomes.

use std::io::{self, IsTerminal};
use std::time::Duration;

use anyhow::{Context, Result};
use copep_formats::{write_assembly, write_fasta};
use copep_model::words::counted;
use copep_model::{Named, Options, Tree};
use copep_protocol::collection::StopQuery;
use copep_protocol::trees::{TreeMore, TreeQuery};
use copep_service::Daemon;
use copep_simulate::{Outbreak, OutbreakSettings, Settings, Simulation, TreeSettings, random_tree};
use copep_trees::{SharedTaxa, newick, robinson_foulds};
use serde::Serialize;

use super::figures::{ShowArgs, Showing};
use crate::global::Global;
use crate::options::AnalysisArgs;
use crate::output::{Output, write_file};
use crate::place::Place;
use crate::session::Collection;

/// How long each tree stays on a terminal.
const PAUSE: Duration = Duration::from_millis(500);

/// Watch a tree grow as simulated genomes are dropped into a scratch folder
#[derive(clap::Args)]
#[command(after_help = "Example:\n  copep demo --genomes 20 --method qr")]
pub struct Args {
    /// The number of genomes
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u16).range(4..))]
    genomes: u16,
    /// Drop the isolates of an outbreak, a few SNPs apart
    #[arg(long)]
    outbreak: bool,
    #[command(flatten)]
    show: ShowArgs,
    #[command(flatten)]
    analysis: AnalysisArgs,
}

impl Args {
    fn ending(&self) -> &str {
        if self.outbreak { "fna" } else { "faa" }
    }
}

/// Where the genomes come from.
enum Source {
    Species(Named<Tree>, Simulation),
    Outbreak(Outbreak),
}

impl Source {
    fn new(args: &Args, seed: u64) -> Result<Self> {
        if args.outbreak {
            let mut settings = OutbreakSettings::default();
            settings.isolates = args.genomes.into();
            return Ok(Self::Outbreak(Outbreak::new(&settings, seed)?));
        }
        let truth = random_tree(args.genomes.into(), &TreeSettings::default(), seed);
        let simulation = Simulation::new(&truth.value, &Settings::default(), seed)?;
        Ok(Self::Species(truth, simulation))
    }

    fn truth(&self) -> &Named<Tree> {
        match self {
            Self::Species(truth, _) => truth,
            Self::Outbreak(outbreak) => outbreak.truth(),
        }
    }
}

/// The tree after one more genome.
#[derive(Serialize)]
struct Frame<'a> {
    added: &'a str,
    genomes: usize,
    newick: String,
    recovered: usize,
    true_splits: usize,
}

pub fn run(args: &Args, global: &Global) -> Result<()> {
    let scratch = tempfile::Builder::new().prefix("copep-demo-").tempdir()?;
    let place = Place { folder: Some(scratch.path().to_owned()), store: None };
    let daemon = Daemon::start(place.folder(), &place.store(), global.plugins()?, global.memory)?;
    std::thread::scope(|scope| {
        scope.spawn(|| daemon.serve(|_| {}));
        let shown = feed(&place, args, global);
        // After Ctrl-C the daemon is gone already.
        if let Ok(mut daemon) = place.daemon() {
            daemon.ask(&StopQuery {}, |_| Ok(()))?;
        }
        shown
    })
}

fn feed(place: &Place, args: &Args, global: &Global) -> Result<()> {
    let (folder, options) =
        (place.folder().context("the demo has a folder")?, args.analysis.options());
    let seed = options.seed.unwrap_or(0);
    let source = Source::new(args, seed)?;
    let truth = source.truth();
    let mut session = Collection { place: place.clone(), ..Collection::default() }.open(global)?;
    for (taxon, name) in truth.names.iter().enumerate() {
        let file = folder.join(format!("{name}.{}", args.ending()));
        write_file(&file, |out| match &source {
            Source::Species(_, simulation) => {
                write_fasta(out, simulation.proteome(taxon).proteins())
            }
            Source::Outbreak(outbreak) => write_assembly(out, &outbreak.draft(taxon)),
        })?;
        if taxon >= 2 {
            let query = TreeQuery { options: Options::clone(&options), ..TreeQuery::default() };
            show(name, session.ask(&query)?.newick, truth, args, global)?;
        }
    }
    if global.json {
        return Ok(());
    }
    let next = "Now your own: `copep watch FOLDER` follows a folder, and `copep tree FOLDER` asks for its tree.";
    Output::default().write(|out| writeln!(out, "\n{next}"))
}

fn show(
    added: &str,
    newick: String,
    truth: &Named<Tree>,
    args: &Args,
    global: &Global,
) -> Result<()> {
    let tree = newick::read(&newick)?;
    let both = SharedTaxa::of(&tree, truth).context("the tree lacks the simulated genomes")?;
    let overlap = robinson_foulds(&both.first, &both.second);
    let (genomes, recovered) = (tree.names.len(), overlap.shared);
    let true_splits = recovered + overlap.only_second;
    if global.json {
        return Output::default().json(&Frame { added, genomes, newick, recovered, true_splits });
    }
    let (on_terminal, ending) = (io::stdout().is_terminal(), args.ending());
    if on_terminal {
        console::Term::stdout().clear_screen()?;
    }
    let (genomes, splits) = (counted(genomes, "genome"), counted(true_splits, "true split"));
    Output::default().write(|out| {
        writeln!(out, "Dropped {added}.{ending} into the watched folder: {genomes}, {recovered} of {splits} recovered")
    })?;
    if on_terminal || tree.names.len() == truth.names.len() {
        args.show.show(Showing { tree, session: None, more: TreeMore::default() })?;
    }
    std::thread::sleep(if on_terminal { PAUSE } else { Duration::ZERO });
    Ok(())
}
