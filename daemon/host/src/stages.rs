//! A plugin's stage as a typed call: the model's values go in, and checked ones come out.

use std::borrow::Borrow;

use copep_model::{Alignment, Alphabet, DistanceMatrix, Node, Tree};
use copep_plugin_api::host::{Input, Output};
use copep_plugin_api::{self as api, Genes, Matrix, Source, Trees, Vectors, triangle};

use crate::{Call, Done, Error, Kind, Plugin, Result, Rows, validate};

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

impl Plugin {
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
        let nodes = Vec::from_iter(sources.iter().map(|source| plugin_nodes(source.tree)));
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

    pub(crate) fn tree(&self, input: Input, call: Call) -> Result<Done<Tree>> {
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
}

pub(crate) fn plugin_nodes(tree: &Tree) -> Vec<api::Node> {
    let node = |node: &Node| api::Node {
        parent: node.parent.unwrap_or(api::Node::NO_PARENT),
        length: node.length.unwrap_or(f64::NAN),
        support: node.support.unwrap_or(f64::NAN),
    };
    tree.nodes().iter().map(node).collect()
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
