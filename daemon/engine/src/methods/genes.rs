//! The `genes` method: a matrix for each of the families of `core`, combined.

use copep_genes::influence::Influence;
use copep_genes::{Combined, Gene, Genes, Pipeline, refining_heap, start_tree};
use copep_model::options::Method;
use copep_model::steps::Step;
use copep_model::{Alphabet, DistanceMatrix, Options, Tree};

use super::core::{Core, USUAL_COLUMNS, panel_heap};
use crate::memory::Sizes;
use crate::{Error, Job};

/// The families' rows, and a matrix for each; a replicate has both again.
pub(crate) fn heap(options: &Options, sizes: Sizes) -> f64 {
    let columns = USUAL_COLUMNS.min(sizes.residues / sizes.genomes);
    let families = columns * sizes.proteins / sizes.residues.max(1.0);
    let table = sizes.genomes * (columns + 4.0 * sizes.genomes * (families + 1.0));
    let tables = if options.support.unwrap_or(0) > 0 { 2.0 } else { 1.0 };
    panel_heap(sizes) + sizes.tree + tables * table
}

pub(super) fn tree(job: &Job<'_>) -> Result<Tree, Error> {
    tree_with(job, &job.options)
}

/// The tree under other options than the job's own.
pub(super) fn tree_with(job: &Job<'_>, options: &Options) -> Result<Tree, Error> {
    let (pipeline, genes) = prepare(job, options)?;
    if pipeline.refines() {
        let start = start_tree(options, job.snapshot.names()).map_err(Error::analysis)?;
        let done =
            pipeline.refine(&genes, start.as_ref(), |rows| job.claim(refining_heap(rows)))?;
        return Ok(job.hear_refined(done));
    }
    let combined = combined_for_tree(job, &pipeline, &genes)?;
    Ok(job.hear(pipeline.tree(&genes, combined.as_ref())?))
}

pub(super) fn replicates(job: &Job<'_>, numbers: &[usize]) -> Result<Vec<Tree>, Error> {
    let (pipeline, genes) = prepare(job, &job.options)?;
    let combined = combined_for_tree(job, &pipeline, &genes)?;
    Ok(pipeline.replicates(&genes, combined.as_ref(), numbers)?)
}

pub(super) fn distances(job: &Job<'_>) -> Result<DistanceMatrix, Error> {
    let (pipeline, genes) = prepare(job, &job.options)?;
    Ok(job.hear(pipeline.combine(&genes)?).matrix)
}

/// The families as genes, and how each bears on their tree.
pub fn influence(job: &Job<'_>) -> Result<(Genes, Influence), Error> {
    job.require_genomes()?;
    job.within_budget(|| {
        let (pipeline, genes) = prepare(job, &job.options)?;
        let influence = Influence::of(&pipeline, &job.hear(pipeline.combine(&genes)?))?;
        Ok((genes, influence))
    })
}

fn prepare<'a>(job: &'a Job<'_>, options: &'a Options) -> Result<(Pipeline<'a>, Genes), Error> {
    let pipeline = Pipeline::new(job.plugins, Alphabet::Protein, options, job)?;
    for plugin in pipeline.plugins() {
        job.plugin(plugin.description().kind, &plugin.description().name)?;
    }
    pipeline.settings().iter().for_each(|(setting, value)| job.used(setting, value));
    let core = Core::of(&job.for_method(Method::Core))?;
    let genomes = Vec::from_iter(0..job.genomes().len());
    let gene = |family| Gene::new(core.name(family), &genomes, &core.alignment(family));
    let genes = Vec::from_iter((0..core.families()).map(gene));
    job.used("families", genes.len());
    job.took([Step::Families { families: genes.len() }].into_iter().chain(pipeline.steps()));
    Ok((pipeline, Genes::new(genomes.len(), genes)?))
}

fn combined_for_tree(
    job: &Job<'_>,
    pipeline: &Pipeline<'_>,
    genes: &Genes,
) -> Result<Option<Combined>, Error> {
    pipeline.needs_distances().then(|| Ok(job.hear(pipeline.combine(genes)?))).transpose()
}

impl From<copep_genes::Error> for Error {
    fn from(error: copep_genes::Error) -> Self {
        match error {
            copep_genes::Error::Plugin(error) => error.into(),
            other => Self::analysis(other),
        }
    }
}
