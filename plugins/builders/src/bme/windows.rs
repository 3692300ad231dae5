//! Cuts a large tree into windows: connected pieces whose tips are leaves, or all that lies beyond
//! a cut.
//!
//! With the balanced averages between its tips for distances, a window is a small tree in its own
//! right, and a move in it changes its length and that of the whole tree by the same amount.

use copep_plugin_api::{Matrix, triangle};
use copep_topology::{Side, Topology};
use rayon::prelude::*;

pub struct Window {
    pub topology: Topology,
    /// For each of its edges, the side in the whole tree that its first side is.
    sides: Vec<Side>,
}

impl Window {
    /// The window that `top` leads into, with what lies opposite for its leaf 0.
    fn new(whole: &Topology, top: Side, is_cut: &[bool]) -> Self {
        let (mut sides, mut inner, mut pending) = (vec![top.opposite()], Vec::new(), vec![top]);
        let mut forks = Vec::new();
        while let Some(side) = pending.pop() {
            match whole.fork(side).filter(|_| side == top || !is_cut[side.edge()]) {
                Some([a, b]) => {
                    forks.push([side.opposite(), a, b]);
                    inner.push(side);
                    pending.extend([a, b]);
                }
                None => sides.push(side),
            }
        }
        let mut topology = Topology::unjoined(sides.len());
        sides.extend(&inner[1..]);
        let mut local = vec![Topology::TOP; 2 * whole.edges()];
        for (edge, side) in sides.iter().enumerate() {
            local[side.index()] = Side::of(edge);
            local[side.opposite().index()] = Side::of(edge).opposite();
        }
        for node in forks {
            topology.set_node(node.map(|side| local[side.index()]));
        }
        Self { topology, sides }
    }

    /// Gives this part of the whole tree a new shape.
    pub fn write(&self, shape: &Topology, whole: &mut Topology) {
        let global = |side: Side| match self.sides[side.edge()] {
            first if side.is_first() => first,
            first => first.opposite(),
        };
        for side in shape.preorder(Topology::TOP) {
            if let Some([a, b]) = shape.fork(side) {
                whole.set_node([side.opposite(), a, b].map(global));
            }
        }
    }
}

/// All windows of a tree, and the averages between their tips.
///
/// Tips are numbered: the taxa, then the sides of cuts, each after all those that it holds.
pub struct Windows<'a> {
    matrix: Matrix<'a>,
    windows: Vec<Window>,
    cuts: Vec<Side>,
    /// By [`Side::index`], for the sides that are tips.
    tips: Vec<usize>,
    /// For each side of a cut, its average with every tip.
    averages: Vec<Vec<f64>>,
}

/// Tips, ascending, with their weights in an average.
type Blend = Vec<(usize, f64)>;

impl<'a> Windows<'a> {
    /// Cuts off each subtree as soon as it has `size` tips, from the leaves up.
    pub fn cut(whole: &Topology, matrix: &Matrix<'a>, size: usize) -> Self {
        let (mut sizes, mut is_cut) = (vec![1; whole.edges()], vec![false; whole.edges()]);
        let mut downwards = Vec::new();
        for side in whole.preorder(Topology::TOP).into_iter().skip(1).rev() {
            let Some([a, b]) = whole.fork(side) else { continue };
            match sizes[a.edge()] + sizes[b.edge()] {
                tips if tips < size => sizes[side.edge()] = tips,
                _ => {
                    is_cut[side.edge()] = true;
                    downwards.push(side);
                }
            }
        }
        let tops = downwards.iter().chain([&Topology::TOP]);
        let windows = tops.map(|&top| Window::new(whole, top, &is_cut)).collect();

        let upwards = downwards.iter().rev().map(|side| side.opposite());
        let cuts = Vec::from_iter(downwards.iter().copied().chain(upwards));
        let mut tips = Vec::from_iter(whole.sides().map(Side::edge));
        for (number, side) in cuts.iter().enumerate() {
            tips[side.index()] = matrix.taxa + number;
        }
        let blends = Vec::from_iter(cuts.iter().map(|&cut| blend(whole, cut, &is_cut, &tips)));
        Self { matrix: *matrix, windows, cuts, tips, averages: averages(matrix, &blends) }
    }

    pub fn all(&self) -> &[Window] {
        &self.windows
    }

    /// The balanced average between any two tips of a window.
    ///
    /// They are gathered beforehand in the order of the matrix, which spares most cache misses.
    pub fn averages_in(&self, window: &Window) -> impl Fn(usize, usize) -> f64 + use<> {
        let leaves = window.topology.leaves();
        let tips = window.sides[..leaves].iter().map(|side| self.tips[side.index()]);
        let mut tips = Vec::from_iter(tips.zip(0..leaves));
        tips.sort_unstable();
        let (mut ranks, mut lower) = (vec![0; leaves], Vec::with_capacity(triangle::pairs(leaves)));
        for (rank, &(tip, leaf)) in tips.iter().enumerate() {
            ranks[leaf] = rank;
            let row = self.row(tip);
            lower.extend(tips[..rank].iter().map(|&(other, _)| row[other]));
        }
        move |a, b| lower[triangle::position(ranks[a], ranks[b])]
    }

    /// A tip's averages with those of lower numbers.
    fn row(&self, tip: usize) -> &[f64] {
        match tip.checked_sub(self.matrix.taxa) {
            Some(cut) => &self.averages[cut],
            None => &self.matrix.distances[triangle::pairs(tip)..][..tip],
        }
    }

    /// The edge lengths of the whole tree, from those of each window.
    ///
    /// Both windows at a cut count the average across it in their length for that edge.
    pub fn join_lengths<'b>(&self, lengths: impl Iterator<Item = &'b [f64]>) -> Vec<f64> {
        let mut whole = vec![0.0; self.tips.len() / 2];
        for &cut in &self.cuts {
            let [a, b] = [cut, cut.opposite()].map(|side| self.tips[side.index()]);
            whole[cut.edge()] = -self.row(a.max(b))[a.min(b)];
        }
        for (window, lengths) in self.windows.iter().zip(lengths) {
            for (side, length) in window.sides.iter().zip(lengths) {
                whole[side.edge()] += length;
            }
        }
        whole
    }
}

/// One side of a cut, as a blend of the other tips of the window that it leads into.
fn blend(whole: &Topology, cut: Side, is_cut: &[bool], tips: &[usize]) -> Blend {
    let (mut blend, mut pending) = (Blend::new(), vec![(cut, 1.0)]);
    while let Some((side, weight)) = pending.pop() {
        match whole.fork(side).filter(|_| side == cut || !is_cut[side.edge()]) {
            Some(fork) => pending.extend(fork.map(|half| (half, weight / 2.0))),
            None => blend.push((tips[side.index()], weight)),
        }
    }
    blend.sort_by_key(|&(tip, _)| tip);
    blend
}

/// The average of each blend with every tip. The matrix is read by rows alone.
fn averages(matrix: &Matrix, blends: &[Blend]) -> Vec<Vec<f64>> {
    fn before(blend: &Blend, end: usize) -> &[(usize, f64)] {
        &blend[..blend.partition_point(|&(tip, _)| tip < end)]
    }
    let mix = |blend: &[(usize, f64)], values: &[f64]| -> f64 {
        blend.iter().map(|&(tip, weight)| weight * values[tip]).sum()
    };
    let add = |sums: &mut [f64], weight: f64, values: &[f64]| {
        sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
    };
    let row = |taxon: usize| &matrix.distances[triangle::pairs(taxon)..][..taxon];

    let with_earlier_taxa: Vec<Vec<f64>> = (0..matrix.taxa)
        .into_par_iter()
        .map(|taxon| blends.iter().map(|blend| mix(before(blend, taxon), row(taxon))).collect())
        .collect();
    let own_taxa = blends.par_iter().enumerate().map(|(cut, blend)| {
        let mut sums = Vec::from_iter(with_earlier_taxa.iter().map(|sums| sums[cut]));
        for &(taxon, weight) in before(blend, matrix.taxa) {
            add(&mut sums, weight, row(taxon));
        }
        sums
    });

    let mut averages: Vec<Vec<f64>> = own_taxa.collect();
    for (cut, blend) in blends.iter().enumerate() {
        let (earlier, rest) = averages.split_at_mut(cut);
        let sums = &mut rest[0];
        for &(tip, weight) in &blend[before(blend, matrix.taxa).len()..] {
            add(sums, weight, &earlier[tip - matrix.taxa]);
        }
        for other in blends {
            sums.push(mix(other, sums));
        }
    }
    averages
}
