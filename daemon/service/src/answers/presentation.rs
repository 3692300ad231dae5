//! `metadata`, `generations` and `alignment`, and what the settings say about showing a tree.

use std::collections::HashMap;

use copep_engine::methods::core::Core;
use copep_engine::methods::depths::snp_alignment;
use copep_engine::{Job, Settings};
use copep_formats::{AlignmentFormat, write_alignment};
use copep_model::options::Method;
use copep_model::{Alignment, Alphabet};
use copep_protocol::Query;
use copep_protocol::presentation::{
    AlignmentQuery, Generations, GenerationsQuery, MetadataQuery, Presentation,
};

use super::history::generation;
use super::route::{Route, route};
use crate::Error;
use crate::context::Context;

/// An answer is held in memory several times over on its way.
const MOST_LETTERS: usize = 200_000_000;

pub(super) fn routes() -> Vec<Route> {
    vec![route(metadata), route(generations), route(alignment)]
}

pub(super) fn presentation(settings: &Settings) -> Presentation {
    let mut presentation = Presentation::default();
    presentation.outgroup.clone_from(&settings.outgroup);
    presentation.figure.clone_from(&settings.figure);
    presentation.keep.clone_from(&settings.keep);
    presentation
}

fn metadata(
    context: &Context<'_>,
    _: MetadataQuery,
) -> Result<<MetadataQuery as Query>::Answer, Error> {
    Ok(context.snapshot.genomes.iter().map(|it| (it.name.clone(), it.description())).collect())
}

fn generations(context: &Context<'_>, _: GenerationsQuery) -> Result<Generations, Error> {
    let (engine, mut answer) = (context.engine(), Generations::default());
    answer.generations = engine.history()?.into_iter().map(generation).collect();
    answer.with_tree = engine.generations_with_tree(context.snapshot.settings.default_method());
    Ok(answer)
}

fn alignment(context: &Context<'_>, query: AlignmentQuery) -> Result<String, Error> {
    let numbers: HashMap<&String, usize> = context.snapshot.names().iter().zip(0..).collect();
    let number = |name| {
        numbers
            .get(name)
            .copied()
            .ok_or_else(|| Error::refused(format!("the folder has no `{name}` now")))
    };
    let genomes = query.genomes.iter().map(number).collect::<Result<Vec<_>, _>>()?;
    let job = context.job(&context.snapshot.settings.options_of(Method::Core));
    let rows = snp_alignment(&job, &genomes)?.map_or_else(|| core_rows(&job, &genomes), Ok)?;
    let mut text = Vec::new();
    write_alignment(&mut text, &query.genomes, &rows, AlignmentFormat::Fasta)
        .map_err(Error::refused)?;
    String::from_utf8(text).map_err(Error::refused)
}

fn core_rows(job: &Job<'_>, genomes: &[usize]) -> Result<Alignment, Error> {
    job.require_genomes()?;
    let core = Core::of(job)?;
    if genomes.is_empty() || core.columns() == 0 {
        return Err(Error::refused(
            "these genomes share no gene family, so they have no alignment",
        ));
    }
    if genomes.len() * core.columns() > MOST_LETTERS {
        return Err(Error::refused(
            "that alignment is too large: `copep families --export` writes it",
        ));
    }
    let states = genomes.iter().flat_map(|&genome| core.row(genome)).copied().collect();
    Ok(Alignment::new(Alphabet::Protein, genomes.len(), states))
}
