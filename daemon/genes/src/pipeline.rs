//! From genes to matrices, to one matrix, to a tree.

use std::borrow::Borrow;
use std::collections::BTreeMap;

use copep_host::{
    Call, Combination, Description, Done, InputKind, Kind, Plugin, Registry, Rows, check_options,
};
use copep_model::steps::{Basis, Characters, Resampling, Step};
use copep_model::{Alphabet, DistanceMatrix, Options, Progress, Tree};
use copep_trees::Replicator;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::gaps::{self, is_blank, pairs};
use crate::messages::{about, doubts};
use crate::resample::{bootstrap, permute_blocks};
use crate::{Error, Gene, Genes, Refined, Refiner, Result};

/// The most bytes that the matrices of all genes may take.
const MEMORY: usize = 3 << 30;

/// The most replicates that are worked on together.
const AT_ONCE: usize = 64;

/// The genes' matrices, and the one that they make.
#[derive(Clone, Debug)]
pub struct Combined {
    /// A matrix over all taxa for each gene, with NaN for the pairs that it lacks.
    pub(crate) matrices: Vec<DistanceMatrix>,
    /// The combiner's weight for each gene.
    pub(crate) weights: Vec<f64>,
    /// A distance for every pair.
    pub matrix: DistanceMatrix,
    /// Taxa that no chain of shared sites links to the largest group.
    pub unlinked: Vec<usize>,
}

/// A distance, a combiner and a builder, with the circumstances of their calls.
pub struct Pipeline<'a> {
    distance: Plugin,
    combiner: Plugin,
    builder: Plugin,
    options: &'a Options,
    pub(crate) progress: &'a dyn Progress,
}

impl<'a> Pipeline<'a> {
    /// Finds the plugins that `options` names, or else the defaults for an alphabet.
    pub fn new(
        registry: &Registry,
        alphabet: Alphabet,
        options: &'a Options,
        progress: &'a dyn Progress,
    ) -> Result<Self> {
        let find = |kind, chosen: &Option<String>, default| {
            registry.find(kind, chosen.as_deref().unwrap_or(default))
        };
        let model = if alphabet == Alphabet::Dna { "jc69" } else { "jtt" };
        let pipeline = Self {
            distance: find(Kind::Distance, &options.distance, model)?,
            combiner: find(Kind::Combiner, &options.combiner, "mincv")?,
            builder: find(Kind::Builder, &options.builder, "bme")?,
            options,
            progress,
        };
        pipeline.distance.require(InputKind::Alignment)?;
        if pipeline.needs_distances() {
            pipeline.builder.require(InputKind::Matrix)?;
        } else if options.distance.is_some() || options.combiner.is_some() {
            return Err(Error::NoUseForDistances(pipeline.builder.to_string()));
        }
        if options.start.is_some() {
            pipeline.builder.require_refining()?;
        }
        check_options(pipeline.plugins(), &options.plugin_options)?;
        Ok(pipeline)
    }

    /// Whether the builder starts from distances, and not from the concatenated genes.
    pub fn needs_distances(&self) -> bool {
        self.builder.description().input != InputKind::Alignment
    }

    /// Whether the builder refines a tree on the sites, and gives support itself.
    #[doc(hidden)]
    pub fn refines(&self) -> bool {
        self.builder.description().refines
    }

    /// The tree of such a builder. `admit` sees the rows first, and may claim memory for them.
    #[doc(hidden)]
    pub fn refine<T, E: From<copep_host::Error>>(
        &self,
        genes: &Genes,
        start: Option<&Tree>,
        admit: impl FnOnce(&Rows) -> std::result::Result<T, E>,
    ) -> std::result::Result<Done<Refined>, E> {
        let (all, ends) = (genes.concatenation(), genes.ends());
        let views = Vec::from_iter(all.rows());
        let mut rows = copep_host::rows(all.alphabet(), &views);
        rows.block_ends = &ends;
        let _claim = admit(&rows)?;
        let Self { builder, options, progress, .. } = self;
        Ok(Refiner { builder, options, progress: *progress }.refine(rows, start)?)
    }

    /// The plugins that make the tree.
    pub fn plugins(&self) -> impl Iterator<Item = &Plugin> {
        let early = self.needs_distances().then_some([&self.distance, &self.combiner]);
        early.into_iter().flatten().chain([&self.builder])
    }

    /// Every choice that shapes the tree, defaults included.
    pub fn settings(&self) -> BTreeMap<String, String> {
        let mut settings = BTreeMap::new();
        for plugin in self.plugins() {
            let Description { kind, name, .. } = plugin.description();
            settings.insert(kind.to_string(), name.clone());
            let options = plugin.settings(&self.options.plugin_options);
            settings
                .extend(options.map(|(key, value)| (format!("{kind}.{key}"), value.to_owned())));
        }
        if let Some(replicates @ 1..) = self.options.support {
            let draw = if self.keeps_order() { "block permutation" } else { "bootstrap" };
            settings.insert("support".to_owned(), format!("{replicates} by {draw}"));
        }
        settings
    }

    /// The steps from the genes to their tree, but for those that come with a [`Refined`] one.
    #[doc(hidden)]
    pub fn steps(&self) -> Vec<Step> {
        if self.refines() {
            return Vec::new();
        }
        let building = |from| Step::Building { by: self.builder.tool(), from };
        let mut steps = match self.needs_distances() {
            true => vec![
                Step::Distances { by: self.distance.tool(), on: Characters::EachFamily },
                Step::Combination { by: self.combiner.tool() },
                building(Basis::Distances),
            ],
            false => vec![building(Basis::Concatenation)],
        };
        if let Some(replicates @ 1..) = self.options.support {
            let resampling =
                if self.keeps_order() { Resampling::Blocks } else { Resampling::Columns };
            steps.push(Step::Replicates { replicates, resampling });
        }
        steps
    }

    /// Whether a replicate must keep neighbouring columns together.
    fn keeps_order(&self) -> bool {
        self.needs_distances() && self.distance.description().is_ordered
    }

    fn call(&self) -> Call<'a> {
        Call::new(self.options, self.progress)
    }

    /// Measures each gene and combines the results.
    pub fn combine(&self, genes: &Genes) -> Result<Done<Combined>> {
        let bytes = table_bytes(genes);
        if bytes > MEMORY {
            let (taxa, genes) = (genes.taxa(), genes.genes().len());
            return Err(Error::TooLarge { genes, taxa, gigabytes: bytes.div_ceil(1 << 30) });
        }
        self.progress.begin("measuring genes", genes.genes().len() as u64);
        let measure = |gene| {
            let call = if genes.genes().len() == 1 { self.call() } else { self.call().quiet() };
            let measured = self.measure(genes, gene, call)?;
            self.progress.advance(1)?;
            Ok(measured)
        };
        let measured: Vec<_> = genes.genes().par_iter().map(measure).collect::<Result<_>>()?;

        let (mut matrices, mut notes, mut warnings) = (Vec::new(), Vec::new(), Vec::new());
        for (gene, done) in genes.genes().iter().zip(measured) {
            let about_gene = |text: String| about(gene, &text);
            notes.extend(done.notes.into_iter().map(about_gene));
            warnings.extend(done.warnings.into_iter().map(about_gene));
            matrices.push(done.value);
        }
        let done = self.combiner.combine(&matrices, self.call())?;
        notes.extend(done.notes);
        warnings.extend(done.warnings);
        let Combination { mut matrix, weights } = done.value;
        if genes.taxa() > 1 && is_blank(&matrix) {
            return Err(Error::NoDistances);
        }
        let gaps = gaps::fill(&mut matrix);
        warnings.extend(doubts(genes, &matrices, &gaps));
        let value = Combined { matrices, weights, matrix, unlinked: gaps.unlinked };
        Ok(Done { value, notes, warnings })
    }

    /// The matrix of one gene, over all taxa.
    fn measure(&self, genes: &Genes, gene: &Gene, call: Call) -> Result<Done<DistanceMatrix>> {
        let mut done = self.distance.alignment_distances(&gene.alignment, call).map_err(
            |error| match error {
                copep_host::Error::Failed { plugin, reason } if reason.contains("{taxon ") => {
                    copep_host::Error::Failed { plugin, reason: about(gene, &reason) }
                }
                other => other,
            },
        )?;
        if gene.taxa() < genes.taxa() {
            let mut all = DistanceMatrix::from_fn(genes.taxa(), |_, _| f64::NAN);
            for ((a, b), &distance) in pairs(gene.taxa()).zip(done.value.lower()) {
                all.lower_mut()[DistanceMatrix::position(gene.taxa[a], gene.taxa[b])] = distance;
            }
            done.value = all;
        }
        Ok(done)
    }

    /// The tree, with the support that the options ask for. `combined` is the result of
    /// [`Self::combine`] where the builder [needs distances](Self::needs_distances).
    pub fn tree(&self, genes: &Genes, combined: Option<&Combined>) -> Result<Done<Tree>> {
        if self.refines() {
            let Done { value, notes, warnings } = self.refine(genes, None, |_| Result::Ok(()))?;
            return Ok(Done { value: value.tree, notes, warnings });
        }
        let mut done = match combined {
            Some(combined) => self.builder.build(&combined.matrix, self.call())?,
            None => self.builder.build_from_alignment(&genes.concatenation(), self.call())?,
        };
        if let Some(count @ 1..) = self.options.support {
            let replicate = |random: &mut _| self.replicate(genes, combined, random);
            done.value = self.replicator(genes).support(&done.value, count, replicate)?;
        }
        Ok(done)
    }

    /// The trees of resampled genes. Each depends only on the seed and its number.
    pub fn replicates(
        &self,
        genes: &Genes,
        combined: Option<&Combined>,
        numbers: &[usize],
    ) -> Result<Vec<Tree>> {
        self.replicator(genes).trees(numbers, |random| self.replicate(genes, combined, random))
    }

    fn replicator(&self, genes: &Genes) -> Replicator<'a> {
        // Each replicate holds a matrix for every gene; together they get an eighth of the memory.
        let at_once = (MEMORY / 8 / table_bytes(genes).max(1)).min(AT_ONCE);
        Replicator { seed: self.call().seed, at_once, progress: self.progress }
    }

    fn replicate(
        &self,
        genes: &Genes,
        combined: Option<&Combined>,
        random: &mut ChaCha8Rng,
    ) -> Result<Tree> {
        let draw = if self.keeps_order() { permute_blocks } else { bootstrap };
        let (genes, quiet) =
            (genes.with_columns(|length| draw(length, random)), self.call().quiet());
        let Some(combined) = combined else {
            return Ok(self.builder.build_from_alignment(&genes.concatenation(), quiet)?.value);
        };
        let measure = |gene| Ok(self.measure(&genes, gene, quiet)?.value);
        self.variant(&genes.genes().par_iter().map(measure).collect::<Result<Vec<_>>>()?, combined)
    }

    /// The tree of other matrices than those of `whole`, which supplies the pairs that they lack.
    pub(crate) fn variant(
        &self,
        matrices: &[impl Borrow<DistanceMatrix>],
        whole: &Combined,
    ) -> Result<Tree> {
        let mut matrix = self.combiner.combine(matrices, self.call().quiet())?.value.matrix;
        gaps::borrow(&mut matrix, &whole.matrix);
        self.build(&matrix)
    }

    pub(crate) fn build(&self, matrix: &DistanceMatrix) -> Result<Tree> {
        Ok(self.builder.build(matrix, self.call().quiet())?.value)
    }
}

fn table_bytes(genes: &Genes) -> usize {
    DistanceMatrix::pairs(genes.taxa()).saturating_mul(genes.genes().len() * size_of::<f64>())
}
