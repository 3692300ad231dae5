//! Which genes agree, and which ones drive the tree.

mod decomposition;
mod robustness;

use copep_host::{Call, Kind, Registry};
use copep_model::{DistanceMatrix, Tree};
use copep_trees::robinson_foulds;
use faer::{Col, ColRef, Mat};
use rayon::prelude::*;
pub use robustness::Step;

use self::decomposition::{Decomposition, NEGLIGIBLE};
use self::robustness::smallest_step;
use crate::gaps::{self, pairs};
use crate::{Combined, Error, Pipeline, Result};

/// Leaving a gene out costs a combination of the whole table. So genes are left out until about
/// this many entries have been combined, though never fewer than [`FEWEST_LEFT_OUT`].
const LEFT_OUT_BUDGET: usize = 30_000_000;
const FEWEST_LEFT_OUT: usize = 20;

/// How the genes bear on the tree. Genes have their numbers in [`Genes`](crate::Genes).
#[derive(Clone, Debug)]
pub struct Influence {
    /// The tree of all genes.
    pub tree: Tree,
    /// Each singular value's share of their sum, descending.
    pub shares: Vec<f64>,
    /// The genes that vary, the most influential first.
    pub genes: Vec<GeneInfluence>,
    /// The groups of the second and third singular vectors.
    pub groups: Vec<Group>,
    /// The two ways in which reweighting the genes moves the distances most.
    pub directions: Vec<Direction>,
}

/// How one gene bears on the tree.
#[derive(Clone, Debug)]
pub struct GeneInfluence {
    /// The gene.
    pub gene: usize,
    /// The combiner's weight for it.
    pub weight: f64,
    /// Its entries in the first three singular vectors, as far as there are three.
    pub loadings: Vec<f64>,
    /// The sine of the angle between its distances and the first singular vector.
    pub disagreement: f64,
    /// ‖∂v₁/∂w‖: how fast its weight moves the combined distances.
    pub on_distances: f64,
    /// ‖∂u₁/∂w‖: how fast its weight moves the genes' loadings.
    pub on_loadings: f64,
    /// ∂λ₁/∂w: how fast its weight moves the first singular value.
    pub on_value: f64,
    /// The tree without it, unless too many genes are more influential.
    pub left_out: Option<Tree>,
}

/// The genes that have one sign in a singular vector.
#[derive(Clone, Debug)]
pub struct Group {
    /// The vector, counted from 1.
    pub vector: usize,
    /// The sign.
    pub is_positive: bool,
    /// The genes.
    pub genes: Vec<usize>,
    /// Their tree.
    pub tree: Tree,
}

/// A pair of singular vectors of M, whose columns are the ∂v₁/∂w of the genes.
#[derive(Clone, Debug)]
pub struct Direction {
    /// The singular value.
    pub strength: f64,
    /// Each gene with its entry in the right vector, the largest in size first.
    pub genes: Vec<(usize, f64)>,
    /// Each pair of taxa with its entry in the left vector, the largest in size first.
    pub pairs: Vec<((usize, usize), f64)>,
    /// The smallest step of the genes' weights along the right vector that changes the tree of v₁.
    pub gene_step: Option<Step>,
    /// The smallest step of v₁ along the left vector that changes its tree.
    pub pair_step: Option<Step>,
}

impl Influence {
    /// Analyses the genes that a pipeline has combined.
    pub fn of(pipeline: &Pipeline<'_>, combined: &Combined) -> Result<Self> {
        let varies = |&gene: &usize| combined.matrices[gene].lower().iter().any(|&d| d > 0.0);
        let genes: Vec<usize> = (0..combined.matrices.len()).filter(varies).collect();
        if genes.len() < 2 || combined.matrix.taxa() < 3 {
            return Err(Error::NothingToCompare);
        }
        pipeline.progress.begin("decomposing the genes", 0);
        let svd = Decomposition::of(full_table(combined, &genes)?.as_ref())?;
        let study = Study { pipeline, combined, genes, svd };
        let changes = study.svd.pair_vector_changes();
        let total: f64 = study.svd.values.iter().sum();
        Ok(Self {
            tree: pipeline.build(&combined.matrix)?,
            shares: study.svd.values.iter().map(|value| value / total).collect(),
            groups: study.groups()?,
            directions: study.directions(&changes)?,
            genes: study.ranked_genes(&changes)?,
        })
    }

    /// The number of splits of the tree of all genes that another tree lacks.
    pub fn splits_lost(&self, other: &Tree) -> usize {
        robinson_foulds(&self.tree, other).only_first
    }
}

/// A column for each of `genes`, with its missing entries taken from the best fit of rank one.
/// That fit is then the first singular pair of the table, so the filling adds no disagreement.
fn full_table(combined: &Combined, genes: &[usize]) -> Result<Mat<f64>> {
    let matrices: Vec<_> = genes.iter().map(|&gene| &combined.matrices[gene]).collect();
    let svd = Registry::built_in().find(Kind::Combiner, "svd")?;
    let mut fit = svd.combine(&matrices, Call::default())?.value;
    gaps::borrow(&mut fit.matrix, &combined.matrix);
    Ok(Mat::from_fn(fit.matrix.lower().len(), genes.len(), |pair, gene| {
        let observed = matrices[gene].lower()[pair];
        if observed.is_nan() { fit.weights[gene] * fit.matrix.lower()[pair] } else { observed }
    }))
}

struct Study<'a> {
    pipeline: &'a Pipeline<'a>,
    combined: &'a Combined,
    /// The gene of each column of the table.
    genes: Vec<usize>,
    svd: Decomposition,
}

impl Study<'_> {
    /// The number of leading singular vectors, up to three, that are more than rounding error.
    fn vectors(&self) -> usize {
        let values = &self.svd.values;
        values.iter().take(3).filter(|&&value| value > NEGLIGIBLE * values[0]).count()
    }

    fn tree_of(&self, genes: impl Iterator<Item = usize>) -> Result<Tree> {
        let matrices: Vec<_> = genes.map(|gene| &self.combined.matrices[gene]).collect();
        self.pipeline.variant(&matrices, self.combined)
    }

    fn ranked_genes(&self, changes: &Mat<f64>) -> Result<Vec<GeneInfluence>> {
        let describe = |(column, &gene): (usize, &usize)| GeneInfluence {
            gene,
            weight: self.combined.weights[gene],
            loadings: (0..self.vectors()).map(|q| self.svd.genes[(column, q)]).collect(),
            disagreement: self.svd.disagreement(column),
            on_distances: changes.col(column).norm_l2(),
            on_loadings: self.svd.gene_vector_change(column),
            on_value: self.svd.value_change(column),
            left_out: None,
        };
        let mut ranked: Vec<_> = self.genes.iter().enumerate().map(describe).collect();
        ranked.sort_by(|a, b| b.on_distances.total_cmp(&a.on_distances));

        let entries = self.genes.len() * self.combined.matrix.lower().len();
        let most = (LEFT_OUT_BUDGET / entries).max(FEWEST_LEFT_OUT);
        let progress = self.pipeline.progress;
        progress.begin("leaving out each gene", ranked.len().min(most) as u64);
        ranked.par_iter_mut().take(most).try_for_each(|entry| -> Result<()> {
            let others = (0..self.combined.matrices.len()).filter(|&gene| gene != entry.gene);
            entry.left_out = Some(self.tree_of(others)?);
            Ok(progress.advance(1)?)
        })?;
        Ok(ranked)
    }

    fn groups(&self) -> Result<Vec<Group>> {
        let mut groups = Vec::new();
        for q in 1..self.vectors() {
            for is_positive in [true, false] {
                let entries = self.genes.iter().zip(self.svd.genes.col(q).iter());
                let members = entries.filter(|&(_, &entry)| (entry > 0.0) == is_positive);
                let genes: Vec<usize> = members.map(|(&gene, _)| gene).collect();
                if !genes.is_empty() {
                    let tree = self.tree_of(genes.iter().copied())?;
                    groups.push(Group { vector: q + 1, is_positive, genes, tree });
                }
            }
        }
        Ok(groups)
    }

    fn directions(&self, changes: &Mat<f64>) -> Result<Vec<Direction>> {
        self.pipeline.progress.begin("seeking the steps that change the tree", 0);
        let taxa = self.combined.matrix.taxa();
        // This scale gives v₁ the units of an average gene.
        let scale = self.svd.values[0] * self.svd.genes.col(0).sum() / self.genes.len() as f64;
        let tree_of = |vector: ColRef<'_, f64>| {
            let distances = vector.iter().map(|entry| (scale * entry).max(0.0));
            self.pipeline.build(&DistanceMatrix::from_lower(taxa, distances.collect()))
        };
        let first = self.svd.pairs.col(0);
        let start = tree_of(first)?;
        // M = V·changes, and V is orthonormal.
        let m = Decomposition::of(changes.as_ref())?;
        let direction = |q: usize| {
            let (genes, moved) = (m.genes.col(q), &self.svd.pairs * m.pairs.col(q));
            let reweighted = |size: f64| {
                let weights = Col::from_fn(genes.nrows(), |j| (1.0 + size * genes[j]).max(0.0));
                tree_of(self.svd.reweighted(weights.as_ref()).as_ref())
            };
            Ok(Direction {
                strength: m.values[q],
                genes: largest_first(self.genes.iter().copied(), genes),
                pairs: largest_first(pairs(taxa), moved.as_ref()),
                // The longest steps are as long as the vectors that they move.
                gene_step: smallest_step(&start, (genes.nrows() as f64).sqrt(), reweighted)?,
                pair_step: smallest_step(&start, 1.0, |size| {
                    tree_of((first + &moved * size).as_ref())
                })?,
            })
        };
        (0..2).into_par_iter().filter(|&q| m.values[q] > NEGLIGIBLE).map(direction).collect()
    }
}

fn largest_first<T>(items: impl Iterator<Item = T>, vector: ColRef<'_, f64>) -> Vec<(T, f64)> {
    let mut entries: Vec<_> = items.zip(vector.iter().copied()).collect();
    entries.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    entries
}
