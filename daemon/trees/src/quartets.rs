//! How many sets of four taxa two trees resolve alike.

use copep_model::Tree;
use rand::SeedableRng;
use rand::seq::index::sample_array;
use rand_chacha::ChaCha8Rng;

use crate::clades::{Clades, sum_below};

/// The exact count takes O(n²) time, about a second at this size.
const MOST_TAXA_COUNTED: usize = 3000;
/// The standard error for two binary trees is then at most 0.0005.
const SAMPLED_QUARTETS: usize = 1_000_000;

/// The agreement of two trees on quartets.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct QuartetSimilarity {
    /// Twice the number of quartets that both trees resolve alike, over the sum of the numbers that
    /// each resolves. For binary trees this is the share of all quartets; for two stars it is 1.
    pub similarity: f64,
    /// The number of quartets drawn, where there are too many taxa to count them all.
    pub sampled: Option<usize>,
}

/// Compares two trees that number their taxa alike: exactly up to 3,000 taxa, and beyond that on a
/// million quartets drawn with `seed`.
pub fn quartet_similarity(first: &Tree, second: &Tree, seed: u64) -> QuartetSimilarity {
    let sampled = (first.taxa() > MOST_TAXA_COUNTED).then_some(SAMPLED_QUARTETS);
    let (alike, resolved) = match sampled {
        Some(quartets) => sample(first, second, quartets, seed),
        None => (count_alike(first, second), count_resolved(first) + count_resolved(second)),
    };
    let similarity = if resolved == 0 { 1.0 } else { 2.0 * alike as f64 / resolved as f64 };
    QuartetSimilarity { similarity, sampled }
}

fn pairs(taxa: i64) -> i64 {
    taxa * (taxa - 1) / 2
}

/// Splits a count over the branches at an inner node: those to its children, then that above.
fn by_branch(tree: &Tree, node: usize, below: &[i64]) -> impl Iterator<Item = i64> + Clone {
    let above = below[tree.root()] - below[node];
    tree.children(node).iter().map(|&child| below[child]).chain([above])
}

/// A quartet ab|cd has two nodes that see one of its pairs down one branch, and the other two taxa
/// down two more. This and [`count_alike`] count those views.
fn count_resolved(tree: &Tree) -> i64 {
    let (all, sizes) = (tree.taxa() as i64, sum_below(tree, |_| 1));
    let views = |node| {
        let branches = by_branch(tree, node, &sizes);
        let together: i64 = branches.clone().map(pairs).sum();
        branches.map(|size| pairs(size) * (pairs(all - size) - together + pairs(size))).sum::<i64>()
    };
    (tree.taxa()..sizes.len()).map(views).sum::<i64>() / 2
}

fn count_alike(first: &Tree, second: &Tree) -> i64 {
    let clades = Clades::of(first);
    let (mut table, mut views) = (Table::default(), 0);
    for node in first.taxa()..first.nodes().len() {
        let within =
            |node: usize, taxon: usize| clades.spans[node].contains(&clades.spans[taxon].start);
        let rows: Vec<Vec<i64>> = (first.children(node).iter())
            .map(|&child| sum_below(second, |taxon| i64::from(within(child, taxon))))
            .chain([sum_below(second, |taxon| i64::from(!within(node, taxon)))])
            .collect();
        for other in second.taxa()..second.nodes().len() {
            table.cells.clear();
            rows.iter().for_each(|row| table.cells.extend(by_branch(second, other, row)));
            views += table.shared_views(first.taxa() as i64, second.children(other).len() + 1);
        }
    }
    views / 2
}

/// How many taxa lie down each branch of one tree's node (a row) and of the other's (a column).
#[derive(Default)]
struct Table {
    cells: Vec<i64>,
    rows: Vec<Margin>,
    columns: Vec<Margin>,
}

/// Sums for one row; a column's are alike.
#[derive(Clone, Copy, Default)]
struct Margin {
    taxa: i64,
    /// Pairs within one of its cells.
    in_cells: i64,
    /// Pairs outside it that share a column.
    in_crossing_lines: i64,
}

impl Table {
    /// For each cell, its pairs times the pairs that share no row or column with it or each other.
    fn shared_views(&mut self, all: i64, width: usize) -> i64 {
        let Self { cells, rows, columns } = self;
        for (margins, length) in [(&mut *rows, cells.len() / width), (&mut *columns, width)] {
            margins.clear();
            margins.resize(length, Margin::default());
        }
        let mut for_each_cell = |visit: &mut dyn FnMut(i64, &mut Margin, &mut Margin)| {
            for (cells, row) in cells.chunks_exact(width).zip(&mut *rows) {
                cells
                    .iter()
                    .zip(&mut *columns)
                    .for_each(|(&cell, column)| visit(cell, row, column));
            }
        };
        let (mut in_cells, mut views) = (0, 0);
        for_each_cell(&mut |cell, row, column| {
            in_cells += pairs(cell);
            for margin in [row, column] {
                margin.taxa += cell;
                margin.in_cells += pairs(cell);
            }
        });
        for_each_cell(&mut |cell, row, column| {
            row.in_crossing_lines += pairs(column.taxa - cell);
            column.in_crossing_lines += pairs(row.taxa - cell);
        });
        for_each_cell(&mut |cell, row, column| {
            let in_columns = row.in_crossing_lines - pairs(column.taxa - cell);
            let in_rows = column.in_crossing_lines - pairs(row.taxa - cell);
            let in_both = in_cells - row.in_cells - column.in_cells + pairs(cell);
            let outside = pairs(all - row.taxa - column.taxa + cell);
            views += pairs(cell) * (outside - in_columns - in_rows + in_both);
        });
        views
    }
}

fn sample(first: &Tree, second: &Tree, quartets: usize, seed: u64) -> (i64, i64) {
    let trees = [first, second].map(Ancestors::of);
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (mut alike, mut resolved) = (0, 0);
    for quartet in (0..quartets).filter_map(|_| sample_array(&mut random, first.taxa())) {
        let [a, b] = trees.each_ref().map(|tree| tree.partner_of_first(quartet));
        alike += i64::from(a.is_some() && a == b);
        resolved += i64::from(a.is_some()) + i64::from(b.is_some());
    }
    (alike, resolved)
}

/// Gives the level of two taxa's common ancestor in constant time.
struct Ancestors {
    clades: Clades,
    /// `minima[k][i]` is the level of the ancestor of the taxa at i and i + 2ᵏ in depth-first order.
    minima: Vec<Vec<u32>>,
}

impl Ancestors {
    fn of(tree: &Tree) -> Self {
        let clades = Clades::of(tree);
        let (mut levels, mut gaps) = (vec![0; tree.nodes().len()], vec![0; tree.taxa() - 1]);
        for node in tree.preorder() {
            for (rank, &child) in tree.children(node).iter().enumerate() {
                levels[child] = levels[node] + 1;
                if rank > 0 {
                    gaps[clades.spans[child].start - 1] = levels[node];
                }
            }
        }
        let mut minima = vec![gaps];
        for k in 0..tree.taxa().ilog2() as usize {
            let halves = minima[k].iter().zip(minima[k].iter().skip(1 << k));
            minima.push(halves.map(|(&left, &right)| left.min(right)).collect());
        }
        Self { clades, minima }
    }

    fn level(&self, a: usize, b: usize) -> u32 {
        let [a, b] = [a, b].map(|taxon| self.clades.spans[taxon].start);
        let k = a.abs_diff(b).ilog2() as usize;
        self.minima[k][a.min(b)].min(self.minima[k][a.max(b) - (1 << k)])
    }

    /// By the four-point condition, the true pairing has the deepest ancestors; the others tie.
    fn partner_of_first(&self, [a, b, c, d]: [usize; 4]) -> Option<usize> {
        let [with_b, with_c, with_d] =
            [[b, c, d], [c, b, d], [d, b, c]].map(|[x, y, z]| self.level(a, x) + self.level(y, z));
        match with_b.cmp(&with_c) {
            std::cmp::Ordering::Greater => Some(b),
            std::cmp::Ordering::Less => Some(c),
            std::cmp::Ordering::Equal => (with_d > with_b).then_some(d),
        }
    }
}
