//! Typed calls of a plugin, wherever it lives.

use std::borrow::Borrow;
use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use copep_model::{Alignment, Alphabet, Cancelled, Digest, DistanceMatrix, Hasher, Node, Tree};
use copep_plugin_api::host::{Input, Listener, Output};
use copep_plugin_api::{self as api, Genes, Matrix, Source, Trees, Vectors, triangle};

use crate::call::{Failure, Job, Relay};
use crate::error::advice;
use crate::library::Library;
use crate::{Call, Description, Done, Error, InputKind, Kind, Result, Rows, validate};

/// A plugin that is ready to be called, from any number of threads. Clones are cheap.
#[derive(Clone)]
pub struct Plugin {
    pub(crate) description: Arc<Description>,
    pub(crate) origin: Origin,
}

#[derive(Clone)]
pub(crate) enum Origin {
    BuiltIn(&'static api::Plugin),
    Library { library: Arc<Library>, index: usize, time_limit: Duration },
}

impl Origin {
    fn run(&self, job: Job) -> std::result::Result<usize, Failure> {
        match self {
            Self::Library { library, index, time_limit } => library.call(*index, job, *time_limit),
            Self::BuiltIn(plugin) => {
                let outcome =
                    plugin.call(job.input, job.output, job.options, job.seed, job.listener);
                outcome.map_err(|error| match error {
                    api::Error::Cancelled => Failure::Cancelled,
                    api::Error::Failed(reason) => Failure::reported(reason),
                })
            }
        }
    }
}

/// What a combiner gives.
#[derive(Clone, Debug, PartialEq)]
pub struct Combination {
    /// The one matrix.
    pub matrix: DistanceMatrix,
    /// The weight of each gene.
    pub weights: Vec<f64>,
}

/// A tree on some of the taxa.
#[derive(Clone, Copy, Debug)]
pub struct SourceTree<'a> {
    /// The tree.
    pub tree: &'a Tree,
    /// The taxon of each of its leaves.
    pub taxa: &'a [usize],
}

/// Views rows that may lie anywhere as a plugin's input.
pub fn rows<'a>(alphabet: Alphabet, rows: &'a [&'a [u8]]) -> Rows<'a> {
    let alphabet = match alphabet {
        Alphabet::Protein => api::Alphabet::Protein,
        Alphabet::Dna => api::Alphabet::Dna,
    };
    Rows::new(alphabet, rows)
}

/// Fails on an option that none of the plugins of a query declares.
pub fn check_options<'a>(
    plugins: impl IntoIterator<Item = &'a Plugin>,
    options: &BTreeMap<String, String>,
) -> Result<()> {
    let declared = plugins.into_iter().flat_map(|plugin| &plugin.description.options);
    let keys = Vec::from_iter(declared.map(|option| option.key.as_str()));
    match options.keys().find(|key| !keys.contains(&key.as_str())) {
        Some(key) => Err(Error::UnknownOption { key: key.clone(), advice: advice(key, &keys) }),
        None => Ok(()),
    }
}

impl Plugin {
    /// Its name, kind, input, options and flags.
    pub fn description(&self) -> &Description {
        &self.description
    }

    /// The library that it comes from; none for one of our own.
    pub fn file(&self) -> Option<&Path> {
        match &self.origin {
            Origin::BuiltIn(_) => None,
            Origin::Library { library, .. } => Some(&library.file),
        }
    }

    /// Each option that it declares, with the value that it gets.
    pub fn settings<'a>(
        &'a self,
        options: &'a BTreeMap<String, String>,
    ) -> impl Iterator<Item = (&'a str, &'a str)> {
        self.description.options.iter().map(|option| {
            (option.key.as_str(), options.get(&option.key).unwrap_or(&option.default).as_str())
        })
    }

    /// Its part of a cache key. It changes with the plugin's code and its own options' values.
    pub fn fingerprint(&self, options: &BTreeMap<String, String>) -> Digest {
        let mut hasher = Hasher::default();
        match &self.origin {
            Origin::BuiltIn(_) => hasher.with(env!("CARGO_PKG_VERSION")),
            Origin::Library { library, .. } => hasher.with(library.digest.0),
        };
        hasher.with(self.description.kind.to_string()).with(&self.description.name);
        for (key, value) in self.settings(options) {
            hasher.with(key).with(value);
        }
        hasher.finish()
    }

    /// Fails unless it takes this kind of input.
    pub fn require(&self, given: InputKind) -> Result<()> {
        match self.description.input {
            takes if takes == given => Ok(()),
            takes => Err(Error::WrongInput { plugin: self.to_string(), takes, given }),
        }
    }

    /// The distances between [`Vectors`], [`Peptides`](crate::Peptides) or [`Rows`].
    pub fn distances<'a>(
        &self,
        input: impl Into<Input<'a>>,
        call: Call,
    ) -> Result<Done<DistanceMatrix>> {
        let input = input.into();
        self.complete(input, unknown(input.taxa()), call)
    }

    /// The distances between the rows of an alignment.
    pub fn alignment_distances(
        &self,
        alignment: &Alignment,
        call: Call,
    ) -> Result<Done<DistanceMatrix>> {
        self.distances(rows(alignment.alphabet(), &Vec::from_iter(alignment.rows())), call)
    }

    /// Like [`Self::distances`], where some are `known` from earlier calls and the rest are NaN.
    /// A plugin that is not pairwise computes them all again.
    pub fn complete<'a>(
        &self,
        input: impl Into<Input<'a>>,
        mut known: DistanceMatrix,
        call: Call,
    ) -> Result<Done<DistanceMatrix>> {
        if !self.description.is_pairwise {
            known.lower_mut().fill(f64::NAN);
        }
        let input = input.into();
        let carry = &mut self.new_carry(input.taxa());
        self.fill(input, known, Output { carry, is_last: true, ..Output::default() }, call)
    }

    /// Starts on the distances at ever more leading dimensions of the same vectors.
    pub fn series<'a>(&'a self, vectors: Vectors<'a>) -> Series<'a> {
        Series { plugin: self, vectors, carry: self.new_carry(vectors.taxa), carried: 0 }
    }

    /// Combines the matrices of one or more genes, all over the same taxa.
    pub fn combine(
        &self,
        genes: &[impl Borrow<DistanceMatrix>],
        call: Call,
    ) -> Result<Done<Combination>> {
        let first = genes.first().ok_or_else(|| self.failed("it was given no gene"))?;
        let (mut matrix, mut weights) = (unknown(first.borrow().taxa()), vec![1.0; genes.len()]);
        let matrices = Vec::from_iter(genes.iter().map(|gene| gene.borrow().lower()));
        let input = Genes::new(matrix.taxa(), &matrices).into();
        let output =
            Output { distances: matrix.lower_mut(), weights: &mut weights, ..Output::default() };
        let done = self.call(Kind::Combiner, input, output, call)?;
        validate::distances(matrix.lower_mut(), self.description.may_omit)
            .and_then(|()| validate::weights(&weights))
            .map_err(|reason| self.faulty(reason))?;
        Ok(done.with(Combination { matrix, weights }))
    }

    /// The tree of a distance matrix. Its branch lengths may be negative.
    pub fn build(&self, matrix: &DistanceMatrix, call: Call) -> Result<Done<Tree>> {
        if let Some(position) = matrix.lower().iter().position(|distance| !distance.is_finite()) {
            let (a, b) = validate::pair_at(position);
            return Err(Error::MissingDistance { a, b });
        }
        self.tree(Matrix::new(matrix.taxa(), matrix.lower()).into(), call)
    }

    /// The tree of an alignment.
    pub fn build_from_alignment(&self, alignment: &Alignment, call: Call) -> Result<Done<Tree>> {
        self.tree(rows(alignment.alphabet(), &Vec::from_iter(alignment.rows())).into(), call)
    }

    /// The supertree of one or more trees that have `taxa` taxa between them.
    pub fn build_from_trees(
        &self,
        taxa: usize,
        sources: &[SourceTree],
        call: Call,
    ) -> Result<Done<Tree>> {
        if sources.is_empty() {
            return Err(self.failed("it was given no tree"));
        }
        let node = |node: &Node| api::Node {
            parent: node.parent.unwrap_or(api::Node::NO_PARENT),
            length: node.length.unwrap_or(f64::NAN),
            support: node.support.unwrap_or(f64::NAN),
        };
        let nodes: Vec<Vec<_>> =
            sources.iter().map(|source| source.tree.nodes().iter().map(node).collect()).collect();
        let views = sources.iter().zip(&nodes);
        let views =
            Vec::from_iter(views.map(|(source, nodes)| Source { taxa: source.taxa, nodes }));
        self.tree(Trees::new(taxa, &views).into(), call)
    }

    fn new_carry(&self, taxa: usize) -> Vec<f64> {
        vec![0.0; if self.description.carries { triangle::pairs(taxa + 1) } else { 0 }]
    }

    /// `carrying` holds all of the output but the distances.
    fn fill(
        &self,
        input: Input,
        mut matrix: DistanceMatrix,
        carrying: Output,
        call: Call,
    ) -> Result<Done<DistanceMatrix>> {
        let output = Output { distances: matrix.lower_mut(), ..carrying };
        let done = self.call(Kind::Distance, input, output, call)?;
        validate::distances(matrix.lower_mut(), self.description.may_omit)
            .map_err(|reason| self.faulty(reason))?;
        Ok(done.with(matrix))
    }

    fn tree(&self, input: Input, call: Call) -> Result<Done<Tree>> {
        let taxa = input.taxa();
        let mut nodes = vec![api::Node::ROOT; 2 * taxa];
        let output = Output { nodes: &mut nodes, ..Output::default() };
        let mut done = self.call(Kind::Builder, input, output, call)?;
        // One or two taxa have only one tree, and the plugin was not asked.
        if taxa == 2 {
            let half = if let Input::Matrix(two) = input { two.get(0, 1) / 2.0 } else { f64::NAN };
            nodes[..2].fill(api::Node::new(2, half));
        }
        if taxa < 3 {
            done.value = (2 * taxa).saturating_sub(1);
        }
        let tree =
            validate::tree(taxa, &nodes, done.value).map_err(|reason| self.faulty(reason))?;
        Ok(done.with(tree))
    }

    /// Gives the number of nodes that the plugin filled. With too few taxa it is not called.
    fn call(&self, kind: Kind, input: Input, output: Output, call: Call) -> Result<Done<usize>> {
        if kind != self.description.kind {
            return Err(self.failed(format!("it is no {kind}")));
        }
        InputKind::from_code(input.code()).map_or(Ok(()), |given| self.require(given))?;
        if input.taxa() < if kind == Kind::Builder { 3 } else { 2 } {
            return Ok(Done::new(0));
        }
        let options = Vec::from_iter(self.settings(call.options));
        let relay = Relay::new(call);
        let job = Job { input, output, options: &options, seed: call.seed, listener: &relay };
        match self.origin.run(job) {
            Ok(node_count) => Ok(relay.finish(node_count)),
            Err(Failure::Cancelled) if relay.advance(0) => {
                Err(self.faulty("it says that it was cancelled, and it was not"))
            }
            Err(Failure::Cancelled) => Err(Cancelled.into()),
            Err(Failure::Refusal(reason)) => Err(self.failed(reason)),
            Err(Failure::Fault(reason)) => Err(self.faulty(reason)),
        }
    }

    fn faulty(&self, reason: impl Into<String>) -> Error {
        Error::Faulty { plugin: self.to_string(), reason: reason.into() }
    }

    fn failed(&self, reason: impl Into<String>) -> Error {
        Error::Failed { plugin: self.to_string(), reason: reason.into() }
    }
}

impl fmt::Display for Plugin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} `{}`", self.description.kind, self.description.name)?;
        self.file().map_or(Ok(()), |file| write!(f, " of {}", file.display()))
    }
}

impl fmt::Debug for Plugin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

fn unknown(taxa: usize) -> DistanceMatrix {
    DistanceMatrix::from_lower(taxa, vec![f64::NAN; triangle::pairs(taxa)])
}

/// The distances at ever more leading dimensions of the same vectors.
#[derive(Debug)]
pub struct Series<'a> {
    plugin: &'a Plugin,
    vectors: Vectors<'a>,
    carry: Vec<f64>,
    carried: usize,
}

impl Series<'_> {
    /// The distances at so many dimensions. A plugin that carries its sums goes on from the call
    /// before, if that had fewer and succeeded.
    pub fn at(&mut self, dimensions: usize, call: Call) -> Result<Done<DistanceMatrix>> {
        if self.carried >= dimensions {
            self.carry.fill(0.0);
            self.carried = 0;
        }
        let (input, matrix) = (self.vectors.leading(dimensions), unknown(self.vectors.taxa));
        let carrying =
            Output { carry: &mut self.carry, carried: self.carried, ..Output::default() };
        let done = self.plugin.fill(input.into(), matrix, carrying, call);
        self.carried = if done.is_ok() { dimensions } else { usize::MAX };
        done
    }
}
