//! Telling differences that came together, by recombination, from those that came one by one.

use crate::spans::Spans;

/// Differences no further apart than this are neighbours.
const WINDOW: u32 = 1000;
/// The chance that a tract is found where there is none.
const FALSE_ALARM: f64 = 0.05;
/// In a small genome it is less, so that such tracts cost no more than this share of it on average.
const FALSE_LOSS: f64 = 2e-4;

/// The tracts in which differences are more crowded than their own rate over `length` bases allows.
///
/// The rate is that of the differences outside the tracts, so the search is repeated until it finds
/// no more. A tract reaches one window beyond its crowded differences.
pub fn tracts(positions: &[u32], length: u32) -> Spans {
    let (mut first, mut last) = (0, 0);
    let neighbours = Vec::from_iter(positions.iter().map(|&position| {
        first += positions[first..].iter().take_while(|&&it| it + WINDOW < position).count();
        last += positions[last..].iter().take_while(|&&it| it <= position + WINDOW).count();
        last - first - 1
    }));
    let (mut tracts, mut limit) = (Spans::default(), usize::MAX);
    loop {
        let scattered = positions.iter().filter(|&&position| !tracts.contains(position)).count();
        let rest = length.saturating_sub(tracts.size()).max(2 * WINDOW);
        let lower = too_many(scattered.max(1), f64::from(2 * WINDOW) / f64::from(rest));
        if lower >= limit || neighbours.iter().all(|&count| count < lower) {
            return tracts;
        }
        limit = lower;
        let crowded = positions.iter().zip(&neighbours).filter(|(_, count)| **count >= limit);
        tracts = crowded.map(|(at, _)| at.saturating_sub(WINDOW)..at + WINDOW + 1).collect();
    }
}

/// The least number of neighbours, from 2, that none of so many scattered differences is likely to
/// have in a window that is this share of the genome.
fn too_many(differences: usize, share: f64) -> usize {
    let mean = differences as f64 * share;
    // The Poisson terms are kept as logarithms, since the first underflows where the mean is large.
    let (mut count, mut log_term, mut tail) = (0, -mean, 1.0);
    while count < 2 || tail > FALSE_ALARM.min(FALSE_LOSS / share) / differences as f64 {
        tail -= log_term.exp();
        count += 1;
        log_term += (mean / count as f64).ln();
    }
    count
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowd_is_judged_by_the_rate_elsewhere() {
        let crowd = (0..8).map(|step| 5000 + 100 * step);
        let sparse = Vec::from_iter(crowd.clone().chain((1..20).map(|step| 200_000 * step)));
        assert_eq!(tracts(&sparse, 4_000_000), Spans::from(4000..6701));
        let mut viral = Vec::from_iter(crowd.chain((0..40).map(|step| 250 * step + 7)));
        viral.sort_unstable();
        assert_eq!(tracts(&viral, 10_000).size(), 0);
    }
}
