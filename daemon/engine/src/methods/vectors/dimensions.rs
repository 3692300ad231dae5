//! How the trees change with the number of dimensions, and which dimensions are best.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use copep_factors::{Side, runs};
use copep_host::Kind;
use copep_model::options::Dims;
use copep_trees::robinson_foulds;

use super::factored::{Factored, Stored};
use super::labels::{Labelled, Labels};
use super::proteins::Catalogue;
use super::sweep::{Sweep, spread};
use crate::{Error, Job};

/// The most leaves of the gene trees in which runs are counted, since there are hundreds of trees.
const MOST_PROTEINS: usize = 1500;

/// The most members of one family among them, when not all proteins fit.
const MOST_MEMBERS: usize = 64;

/// The trees from the first so many dimensions.
#[derive(Clone, Debug)]
pub struct Dimension {
    /// The number of dimensions.
    pub dimension: usize,
    /// The share of the matrix's Frobenius norm that they hold.
    pub share: f64,
    /// The unbroken runs of one family along the gene tree's leaves.
    pub runs: Option<usize>,
    /// The Robinson-Foulds distance from the species tree to that of the next row.
    pub to_next: Option<usize>,
    /// The Robinson-Foulds distance from the species tree to the consensus.
    pub to_consensus: usize,
}

/// The trees of all dimensions.
#[derive(Clone, Debug)]
pub struct Survey {
    /// The dimensions in ascending order.
    pub dimensions: Vec<Dimension>,
    /// The number of families in the gene trees.
    pub families: usize,
    /// The dimensions that keep families together best.
    pub well: Option<RangeInclusive<usize>>,
}

/// The runs at each of some dimensions.
struct Runs {
    counts: Vec<usize>,
    families: usize,
    well: RangeInclusive<usize>,
}

/// The families that enter the gene trees: all that have two members or more or, if those are too
/// many proteins, the first members of the largest.
fn sample(job: &Job<'_>, labelled: &Labelled) -> Vec<Vec<usize>> {
    let mut families = vec![Vec::new(); labelled.names.len()];
    for (column, family) in labelled.families.iter().enumerate() {
        family.inspect(|&family| families[family].push(column));
    }
    families.retain(|members| members.len() > 1);
    let all: usize = families.iter().map(Vec::len).sum();
    if all > MOST_PROTEINS {
        families.sort_by_key(|members| Reverse(members.len()));
        let mut taken = 0;
        families.retain_mut(|members| {
            members.truncate(MOST_MEMBERS);
            let fits = taken + members.len() <= MOST_PROTEINS;
            taken += if fits { members.len() } else { 0 };
            fits
        });
        job.note(format!("runs are counted among {taken} of the {all} proteins in families"));
    }
    families
}

/// Counts runs, unless there are not two families to tell apart.
fn count_runs(
    factored: &Factored<'_>,
    labels: &Labels,
    dimensions: &[usize],
) -> Result<Option<Runs>, Error> {
    let job = factored.job;
    let labelled = labels.apply(job, &Catalogue::of(job)?)?;
    let sample = sample(job, &labelled);
    if sample.len() < 2 {
        return Ok(None);
    }
    // In the order of the matrix, so that ties in the tree do not favour the labels.
    let mut columns = sample.concat();
    columns.sort_unstable();
    let families: Vec<_> = columns.iter().map(|&column| labelled.families[column]).collect();
    let top = dimensions[dimensions.len() - 1];
    let vectors = factored.with_matrix(|matrix, factors| {
        Ok(factors.vectors(matrix, Side::Proteins, &columns, top, job)?)
    })?;
    let sweep = Sweep::new(job, job.plugins.find(Kind::Builder, "upgma")?)?;
    let stage = "building a gene tree for each dimension";
    let counts = sweep.trees(&vectors, dimensions, stage, |tree| runs::count(&tree, &families))?;
    let well = runs::well(&counts);
    let well = dimensions[*well.start()]..=dimensions[*well.end()];
    Ok(Some(Runs { counts, families: sample.len(), well }))
}

impl Factored<'_> {
    /// The dimensions that the options choose.
    pub fn dimensions(&self) -> Result<RangeInclusive<usize>, Error> {
        let (job, rank) = (self.job, self.rank());
        let chosen = match job.options.dims {
            None => self.all_dimensions(),
            Some(Dims::Auto) => well(self)?,
            Some(Dims::Range(low, _)) if low > rank => {
                return Err(Error::analysis(format!(
                    "--dims starts at {low}, but the factors have only {rank} dimensions"
                )));
            }
            Some(Dims::Range(low, high)) => {
                if high > rank {
                    job.note(format!(
                        "the factors have only {rank} dimensions, so --dims ends there"
                    ));
                }
                low..=high.min(rank)
            }
        };
        job.used("dims", Dims::Range(*chosen.start(), *chosen.end()));
        Ok(chosen)
    }
}

/// The dimensions of `--dims auto`.
fn well(factored: &Factored<'_>) -> Result<RangeInclusive<usize>, Error> {
    let job = factored.job;
    let dimensions: Vec<usize> = factored.all_dimensions().collect();
    let Runs { counts, families, well } = count_runs(factored, &Labels::Families, &dimensions)?
        .ok_or_else(|| {
            Error::analysis("--dims auto needs two gene families that genomes share: give a range")
        })?;
    job.note(format!(
        "dimensions {} to {} keep gene families together best: at best {} runs for {families}",
        well.start(),
        well.end(),
        counts.iter().min().unwrap_or(&0)
    ));
    Ok(well)
}

/// Surveys the dimensions that the options give as a range, or else all the usual ones.
pub fn survey(job: &Job<'_>, labels: &Labels) -> Result<Survey, Error> {
    job.require_genomes()?;
    let sweep = Sweep::new(job, job.plugin(Kind::Builder, "nj")?)?;
    job.check_plugin_options()?;
    let factored = Factored::new(job)?;
    let is_auto = job.options.dims == Some(Dims::Auto);
    let range = if is_auto { factored.all_dimensions() } else { factored.dimensions()? };
    let dimensions = spread(job, range, job.genomes().len());

    let runs = match count_runs(&factored, labels, &dimensions) {
        // Genomes that share no families still have species trees to compare.
        Err(Error::Analysis(cause)) if matches!(labels, Labels::Families) => {
            job.warn(None, format!("no runs are counted: {cause}"));
            None
        }
        Ok(None) => {
            job.warn(None, "no runs are counted: there are not two families of several proteins");
            None
        }
        runs => runs?,
    };
    let shares = match &factored.stored {
        Stored::Svd(svd) => svd.shares(),
        Stored::Qr(qr) => factored.with_matrix(|matrix, _| {
            let residuals = qr.pivots().residuals(matrix, 0.0, job)?;
            Ok(residuals.iter().map(|residual| (1.0 - residual * residual).sqrt()).collect())
        })?,
    };
    let (consensus, trees) = sweep.consensus(&factored.genomes, &dimensions)?;
    let row = |(row, &dimension): (usize, &usize)| Dimension {
        dimension,
        share: shares[dimension - 1],
        runs: runs.as_ref().map(|runs| runs.counts[row]),
        to_next: trees.get(row + 1).map(|next| robinson_foulds(&trees[row], next).distance()),
        to_consensus: robinson_foulds(&trees[row], &consensus).distance(),
    };
    Ok(Survey {
        dimensions: dimensions.iter().enumerate().map(row).collect(),
        families: runs.as_ref().map_or(0, |runs| runs.families),
        well: runs.map(|runs| runs.well),
    })
}
