//! `motifs`, `alike`, `dimensions`, `gene_tree` and `export`.

use std::path::PathBuf;

use copep_engine::methods::depths::export_snps;
use copep_engine::methods::vectors;
use copep_engine::{Job, Remarks};
use copep_model::Options;
use copep_model::options::Method;
use copep_protocol::factors::{
    AlikeQuery, Dimension, Dimensions, DimensionsQuery, ExportQuery, GeneTree, GeneTreeQuery,
    Labels, Motif, Motifs, MotifsQuery, Subject, Weighted,
};

use super::lineages::of_core;
use super::route::{Route, absolute, route};
use crate::Error;
use crate::context::Context;

const DEFAULT_TOP: usize = 20;

pub(super) fn routes() -> Vec<Route> {
    vec![route(motifs), route(alike), route(dimensions), route(gene_tree), route(export)]
}

/// Runs an analysis with `svd`, unless the query or the folder chooses `qr`.
fn analyse<T>(
    context: &Context<'_>,
    mut options: Options,
    analysis: impl FnOnce(&Job<'_>) -> Result<T, copep_engine::Error>,
) -> Result<(T, Remarks), Error> {
    if context.snapshot.settings.default_method() != Method::Qr {
        options.method.get_or_insert(Method::Svd);
    }
    context.analyse(&options, |job| Ok((job.within_budget(|| analysis(job))?, job.remarks())))
}

fn labels(labels: Labels) -> Result<vectors::Labels, Error> {
    Ok(match labels {
        Labels::Families => vectors::Labels::Families,
        Labels::Headers => vectors::Labels::Headers,
        Labels::Table(path) => vectors::Labels::Table(absolute(&path)?.into()),
    })
}

fn weighted(items: Vec<vectors::Weighted>) -> Vec<Weighted> {
    items.into_iter().map(|(name, weight)| Weighted { name, weight }).collect()
}

fn motifs(context: &Context<'_>, query: MotifsQuery) -> Result<Motifs, Error> {
    let (protein, top) = (query.protein.as_deref(), query.top.unwrap_or(DEFAULT_TOP));
    let (found, remarks) =
        analyse(context, query.options, |job| vectors::motifs(job, protein, top))?;
    let motif = |motif: vectors::Motif| Motif {
        dimension: motif.dimension,
        strength: motif.strength,
        protein_weight: motif.protein_weight,
        strings: weighted(motif.strings),
        peptides: weighted(motif.peptides),
        proteins: weighted(motif.proteins),
        genomes: weighted(motif.genomes),
    };
    Ok(Motifs { motifs: found.into_iter().map(motif).collect(), settings: remarks.settings })
}

fn alike(context: &Context<'_>, query: AlikeQuery) -> Result<Vec<Weighted>, Error> {
    let top = query.top.unwrap_or(DEFAULT_TOP);
    let (found, _) = analyse(context, query.options, |job| match &query.to {
        Subject::Peptide(letters) => vectors::peptides_like(job, letters, top),
        Subject::Protein(name) => vectors::proteins_like(job, name, top),
    })?;
    if found.is_empty() {
        context.warn("it has no part in these dimensions, so nothing is like it: raise --rank");
    }
    Ok(weighted(found))
}

fn dimensions(context: &Context<'_>, query: DimensionsQuery) -> Result<Dimensions, Error> {
    let labels = labels(query.labels)?;
    let (survey, remarks) = analyse(context, query.options, |job| vectors::survey(job, &labels))?;
    let row = |vectors::Dimension { dimension, share, runs, to_next, to_consensus }| Dimension {
        dimension,
        share,
        runs,
        to_next,
        to_consensus,
    };
    Ok(Dimensions {
        dimensions: survey.dimensions.into_iter().map(row).collect(),
        families: survey.families,
        well: survey.well.map(|well| well.into_inner()),
        notes: remarks.notes(&context.snapshot),
        settings: remarks.settings,
    })
}

fn gene_tree(context: &Context<'_>, query: GeneTreeQuery) -> Result<GeneTree, Error> {
    let labels = query.labels.map(labels).transpose()?;
    let selection = vectors::Selection { genomes: query.genomes, family: query.family, labels };
    let (vectors::GeneTree { tree, runs }, remarks) =
        analyse(context, query.options, |job| vectors::gene_tree(job, &selection))?;
    let newick = copep_trees::newick::write(&tree.value, &tree.names);
    let (notes, settings) = (remarks.notes(&context.snapshot), remarks.settings);
    Ok(GeneTree { newick, proteins: tree.names.len(), runs, settings, notes })
}

fn export(context: &Context<'_>, query: ExportQuery) -> Result<Vec<PathBuf>, Error> {
    let ExportQuery { options, what, format, folder } = query;
    absolute(&folder)?;
    if folder.canonicalize().is_ok_and(|folder| folder == context.engine().folder()) {
        return Err(Error::refused("copep never writes among the genomes: choose another folder"));
    }
    if what == "snps" {
        if format.is_some() {
            return Err(Error::refused(
                "SNPs come as FASTA, VCF and BED together: leave out --format",
            ));
        }
        return context.analyse(&of_core(options), |job| export_snps(job, &folder));
    }
    let export = |job: &Job<'_>| vectors::export(job, &what, format.as_deref(), &folder);
    Ok(analyse(context, options, export)?.0)
}
