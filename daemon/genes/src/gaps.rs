//! Distances for the pairs of taxa that share no gene.

use std::cmp::Reverse;

use copep_model::DistanceMatrix;
use rayon::prelude::*;

/// How many of a taxon's nearest relatives an estimate consults.
const RELATIVES: usize = 6;

/// The distances that no gene measured.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Gaps {
    /// Pairs whose distance was estimated from their distances to other taxa.
    pub estimated: Vec<(usize, usize)>,
    /// Taxa that no chain of shared genes links to the largest group. They were put as far from
    /// it as any two taxa are from each other, so their place in a tree means nothing.
    pub unlinked: Vec<usize>,
}

/// Each pair of taxa, in the order of a matrix's lower triangle.
pub(crate) fn pairs(taxa: usize) -> impl Iterator<Item = (usize, usize)> {
    (1..taxa).flat_map(|a| (0..a).map(move |b| (a, b)))
}

/// Whether no pair has a distance.
pub(crate) fn is_blank(matrix: &DistanceMatrix) -> bool {
    matrix.lower().iter().all(|distance| distance.is_nan())
}

/// Gives every pair a distance.
pub(crate) fn fill(matrix: &mut DistanceMatrix) -> Gaps {
    let mut open: Vec<_> =
        pairs(matrix.taxa()).filter(|&(a, b)| matrix.get(a, b).is_nan()).collect();
    let mut gaps = Gaps::default();
    // Each round links the taxa that have a relative in common.
    while !open.is_empty() {
        let estimates: Vec<_> = open.par_iter().map(|&(a, b)| estimate(matrix, a, b)).collect();
        if estimates.iter().all(Option::is_none) {
            break;
        }
        for ((a, b), estimate) in std::mem::take(&mut open).into_iter().zip(estimates) {
            match estimate {
                Some(distance) => {
                    matrix.lower_mut()[DistanceMatrix::position(a, b)] = distance;
                    gaps.estimated.push((a, b));
                }
                None => open.push((a, b)),
            }
        }
    }
    if !open.is_empty() {
        let taxa = 0..matrix.taxa();
        let strangers = |a| taxa.clone().filter(|&b| matrix.get(a, b).is_nan()).collect::<Vec<_>>();
        let groups = taxa.clone().map(strangers);
        gaps.unlinked = groups.max_by_key(|outside| Reverse(outside.len())).unwrap_or_default();
        let farthest = matrix.lower().iter().copied().fold(0.0, f64::max);
        for (a, b) in open {
            matrix.lower_mut()[DistanceMatrix::position(a, b)] = farthest;
        }
    }
    gaps
}

/// On a tree, d(a,b) + d(x,y) ≤ max(d(a,x) + d(b,y), d(a,y) + d(b,x)), with equality unless the
/// tree splits ab from xy. So the least such bound is exact for all but sister taxa (Landry,
/// Lapointe and Kirsch 1996). With x = y it is the triangle inequality.
fn estimate(matrix: &DistanceMatrix, a: usize, b: usize) -> Option<f64> {
    let d = |x, y| matrix.get(x, y);
    let nearest = |taxon| {
        let mut known: Vec<_> =
            (0..matrix.taxa()).filter(|&x| !(d(a, x) + d(b, x)).is_nan()).collect();
        known.sort_by(|&x, &y| d(taxon, x).total_cmp(&d(taxon, y)));
        known.truncate(RELATIVES);
        known
    };
    let (near_a, near_b) = (nearest(a), nearest(b));
    let bound = |x, y| (d(a, x) + d(b, y)).max(d(a, y) + d(b, x)) - d(x, y);
    let bounds = near_a.iter().flat_map(|&x| near_b.iter().map(move |&y| bound(x, y)));
    bounds.reduce(f64::min).map(|least| least.max(0.0))
}

/// Gives the pairs that `matrix` lacks their distance in `complete`, brought to its scale.
pub(crate) fn borrow(matrix: &mut DistanceMatrix, complete: &DistanceMatrix) {
    let both = matrix.lower().iter().zip(complete.lower()).filter(|(own, _)| !own.is_nan());
    let (own, other) = both.fold((0.0, 0.0), |sums, (own, other)| (sums.0 + own, sums.1 + other));
    let scale = if other > 0.0 { own / other } else { 1.0 };
    for (own, other) in matrix.lower_mut().iter_mut().zip(complete.lower()) {
        if own.is_nan() {
            *own = scale * other;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NAN: f64 = f64::NAN;

    #[test]
    fn a_missing_path_of_a_tree_is_recovered() {
        // ((0:1,1:2):3,2:4,3:5), without the path from 0 to 3.
        let mut matrix = DistanceMatrix::from_lower(4, vec![3.0, 8.0, 9.0, NAN, 10.0, 9.0]);
        assert_eq!(fill(&mut matrix), Gaps { estimated: vec![(3, 0)], unlinked: vec![] });
        assert_eq!(matrix.get(0, 3), 9.0);
    }

    #[test]
    fn a_taxon_without_any_distance_is_reported_and_kept_far_away() {
        let mut matrix = DistanceMatrix::from_lower(4, vec![NAN, 1.0, NAN, 2.0, NAN, 3.0]);
        assert_eq!(fill(&mut matrix), Gaps { estimated: vec![], unlinked: vec![1] });
        assert_eq!(matrix.lower(), [3.0, 1.0, 3.0, 2.0, 3.0, 3.0]);
    }
}
