//! `copep tree --proteins`.

use anyhow::Result;
use copep_model::Options;
use copep_model::words::counted;
use copep_protocol::factors::{GeneTree, GeneTreeQuery, Labels};
use copep_trees::newick;

use crate::commands::finish::Found;
use crate::session::Session;

#[derive(clap::Args)]
pub struct ProteinArgs {
    /// The gene tree of the proteins themselves (at most 10,000), from their svd or qr vectors
    #[arg(long, group = "source")]
    pub proteins: bool,
    /// With --proteins: only those of these genomes, separated by commas
    #[arg(long, value_name = "NAMES", value_delimiter = ',', requires = "proteins")]
    genomes: Vec<String>,
    /// With --proteins: only those of this family
    #[arg(long, value_name = "NAME", requires = "proteins")]
    family: Option<String>,
    /// With --proteins: where families come from, for --family and for counting their runs
    #[arg(long, value_name = "families|headers|FILE", value_parser = super::labels)]
    #[arg(requires = "proteins")]
    labels: Option<Labels>,
}

pub fn protein_tree(args: &ProteinArgs, session: &mut Session, options: Options) -> Result<Found> {
    let (genomes, family, labels) =
        (args.genomes.clone(), args.family.clone(), args.labels.clone());
    let answer = session.ask(&GeneTreeQuery { options, genomes, family, labels })?;
    let details = serde_json::from_value(serde_json::to_value(&answer)?)?;
    let GeneTree { newick, runs, settings, mut notes, .. } = answer;
    notes
        .extend(runs.map(|runs| format!("the leaves form {} of one family", counted(runs, "run"))));
    Ok(Found { settings, notes, details, ..Found::new(newick::read(&newick)?) })
}
