//! `--genes` and `--alignment`.

use std::path::PathBuf;

use anyhow::{Result, anyhow, bail, ensure};
use copep_genes::influence::Influence;
use copep_genes::{Combined, Genes, Pipeline, refining_heap, start_tree};
use copep_host::{Done, name_taxa};
use copep_model::options::Method;
use copep_model::words::some_of;
use copep_model::{Alignment, DistanceMatrix, Named, Options, Tree};
use copep_protocol::trees::Fit;

use super::files;
use crate::commands::finish::Found;
use crate::global::Global;
use crate::output;
use crate::progress::Bar;
use crate::usage::UsageError;

/// Gene alignments in place of a collection.
#[derive(clap::Args)]
pub struct SourceArgs {
    /// A folder of gene files, aligned or not
    #[arg(long, value_name = "DIR", group = "source", conflicts_with = "folder")]
    genes: Option<PathBuf>,
    /// One alignment: FASTA, PHYLIP, NEXUS, Clustal or Stockholm
    #[arg(long, value_name = "FILE", group = "source", conflicts_with = "folder")]
    alignment: Option<PathBuf>,
}

impl SourceArgs {
    pub fn is_given(&self) -> bool {
        self.genes.is_some() || self.alignment.is_some()
    }

    pub fn tree(&self, options: &Options, strict: bool, global: &Global) -> Result<Found> {
        self.open(options, strict, global, |source| {
            let (pipeline, Named { names, value: genes }) = (&source.pipeline, source.genes);
            let combined = source.combined_for_tree()?;
            let mut found = if pipeline.refines() {
                source.refined(options, global)?
            } else {
                let (value, notes) = source.hear(pipeline.tree(genes, combined.as_ref())?);
                Found { notes, ..Found::new(Named { names: names.clone(), value }) }
            };
            found.settings = pipeline.settings();
            found.details.insert("genes".into(), genes.genes().len().into());
            Ok(found)
        })
    }

    /// The genes end to end, and the column at which each ends.
    pub fn concatenation(&self, strict: bool) -> Result<(Named<Alignment>, Vec<usize>)> {
        let Named { names, value: genes } = self.read(strict)?;
        Ok((Named { names, value: genes.concatenation() }, genes.ends()))
    }

    fn read(&self, strict: bool) -> Result<Named<Genes>> {
        match (&self.genes, &self.alignment) {
            (Some(folder), _) => files::genes_in(folder, strict),
            (_, Some(file)) => files::one_gene(file),
            (None, None) => bail!(UsageError("give --genes or --alignment".into())),
        }
    }

    /// The trees of the support replicates that have these numbers.
    pub fn replicates(
        &self,
        options: &Options,
        numbers: &[usize],
        strict: bool,
        global: &Global,
    ) -> Result<Vec<Named<Tree>>> {
        self.open(options, strict, global, |source| {
            let (combined, Named { names, value: genes }) =
                (source.combined_for_tree()?, source.genes);
            let trees = source.pipeline.replicates(genes, combined.as_ref(), numbers)?;
            Ok(trees.into_iter().map(|value| Named { names: names.clone(), value }).collect())
        })
    }

    pub fn distances(
        &self,
        options: &Options,
        strict: bool,
        global: &Global,
    ) -> Result<Named<DistanceMatrix>> {
        self.open(options, strict, global, |source| {
            Ok(Named { names: source.genes.names.clone(), value: source.combine()?.matrix })
        })
    }

    fn open<T>(
        &self,
        options: &Options,
        strict: bool,
        global: &Global,
        analysis: impl FnOnce(&Source<'_>) -> Result<T>,
    ) -> Result<T> {
        refuse_other_methods(options)?;
        let genes = self.read(strict)?;
        let bar = Bar::new();
        let pipeline = Pipeline::new(&global.plugins()?, genes.value.alphabet(), options, &bar)?;
        if pipeline.needs_distances() {
            global.require_memory(genes.names.len(), genes.value.genes().len())?;
        }
        global.hold_to_memory();
        let result = analysis(&Source { genes: &genes, pipeline, bar: &bar });
        result.map_err(|error| anyhow!(name_taxa(&error.to_string(), &genes.names)))
    }
}

/// The influence of the genes in a folder.
pub fn influence(
    folder: PathBuf,
    options: &Options,
    strict: bool,
    global: &Global,
) -> Result<copep_protocol::genes::Influence> {
    SourceArgs { genes: Some(folder), alignment: None }.open(options, strict, global, |source| {
        let (pipeline, Named { names, value: genes }) = (&source.pipeline, source.genes);
        let influence = Influence::of(pipeline, &source.combine()?)?;
        Ok(copep_service::influence_answer(&influence, genes, names, pipeline.settings()))
    })
}

fn refuse_other_methods(options: &Options) -> Result<()> {
    let mut usable = Options::default();
    usable.method = options.method.filter(|&method| method == Method::Genes);
    (usable.distance, usable.combiner) = (options.distance.clone(), options.combiner.clone());
    (usable.builder, usable.support) = (options.builder.clone(), options.support);
    (usable.seed, usable.plugin_options) = (options.seed, options.plugin_options.clone());
    usable.start.clone_from(&options.start);
    let advice = "alignments take only --distance, --combiner, --builder, --start, --option, --support and --seed";
    ensure!(usable == *options, UsageError(advice.into()));
    Ok(())
}

/// Genes that have been read, and the plugins to run on them.
struct Source<'a> {
    genes: &'a Named<Genes>,
    pipeline: Pipeline<'a>,
    bar: &'a Bar,
}

impl Source<'_> {
    /// Shows the warnings, and gives the result with its notes.
    fn hear<T>(&self, done: Done<T>) -> (T, Vec<String>) {
        let named = |text: &String| name_taxa(text, &self.genes.names);
        self.bar.interrupt(|| done.warnings.iter().for_each(|text| output::warn(&named(text))));
        (done.value, done.notes.iter().map(named).collect())
    }

    fn refined(&self, options: &Options, global: &Global) -> Result<Found> {
        let Named { names, value: genes } = self.genes;
        let start = start_tree(options, names).map_err(anyhow::Error::msg)?;
        let done = self.pipeline.refine(genes, start.as_ref(), |rows| {
            global.require_bytes(names.len(), refining_heap(rows))
        })?;
        let (refined, notes) = self.hear(done);
        let fit = Fit::of(&refined.steps, &refined.branches, names);
        let mut found = Found::new(Named { names: names.clone(), value: refined.tree });
        (found.notes, found.details) = (notes, serde_json::from_value(serde_json::to_value(fit)?)?);
        found.details.insert("steps".into(), serde_json::to_value(refined.steps)?);
        Ok(found)
    }

    fn combine(&self) -> Result<Combined> {
        let done = self.pipeline.combine(&self.genes.value)?;
        let unlinked = done.value.unlinked.iter().map(|&taxon| &self.genes.names[taxon]);
        ensure!(
            unlinked.len() == 0,
            "no shared sites link {} to the other taxa: remove them, or check that each taxon has \
             the same name in every file",
            some_of(unlinked)
        );
        let (combined, notes) = self.hear(done);
        self.bar.interrupt(|| notes.iter().for_each(|note| output::note(note)));
        Ok(combined)
    }

    fn combined_for_tree(&self) -> Result<Option<Combined>> {
        let taxa = self.genes.names.len();
        ensure!(taxa > 2, "a tree needs three taxa, and there are {taxa}");
        self.pipeline.needs_distances().then(|| self.combine()).transpose()
    }
}
