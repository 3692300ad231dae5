//! Sets of positions.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// A set of positions, as ascending ranges that do not touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Spans(Vec<Range<u32>>);

impl FromIterator<Range<u32>> for Spans {
    fn from_iter<I: IntoIterator<Item = Range<u32>>>(ranges: I) -> Self {
        let mut ranges = Vec::from_iter(ranges.into_iter().filter(|range| !range.is_empty()));
        ranges.sort_by_key(|range| range.start);
        ranges.dedup_by(|next, last| {
            let touches = next.start <= last.end;
            if touches {
                last.end = last.end.max(next.end);
            }
            touches
        });
        Self(ranges)
    }
}

impl From<Range<u32>> for Spans {
    fn from(range: Range<u32>) -> Self {
        std::iter::once(range).collect()
    }
}

impl IntoIterator for Spans {
    type Item = Range<u32>;
    type IntoIter = std::vec::IntoIter<Range<u32>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl Spans {
    /// The positions that at least so many of the ranges hold.
    pub(crate) fn held_by(ranges: impl Iterator<Item = Range<u32>>, fewest: usize) -> Self {
        let mut steps =
            Vec::from_iter(ranges.flat_map(|range| [(range.start, 1), (range.end, -1)]));
        steps.sort_unstable_by_key(|step| step.0);
        let mut depth = 0i32;
        let held = steps.array_windows().filter_map(|&[(start, step), (end, _)]| {
            depth += step;
            (depth >= fewest as i32).then_some(start..end)
        });
        held.collect()
    }

    /// These positions, and all within `margin` of one.
    pub(crate) fn widened(&self, margin: u32) -> Self {
        self.iter().map(|range| range.start.saturating_sub(margin)..range.end + margin).collect()
    }

    /// The ranges, ascending.
    pub fn iter(&self) -> impl Iterator<Item = Range<u32>> + Clone {
        self.0.iter().cloned()
    }

    /// The number of positions.
    pub fn size(&self) -> u32 {
        self.iter().map(|range| range.end - range.start).sum()
    }

    /// Whether a position is in the set.
    pub fn contains(&self, position: u32) -> bool {
        let after = self.0.partition_point(|range| range.end <= position);
        self.0.get(after).is_some_and(|range| range.start <= position)
    }

    /// The positions in both sets.
    pub fn and(&self, other: &Self) -> Self {
        let (mut ours, mut theirs, mut both) = (&self.0[..], &other.0[..], Vec::new());
        while let ([a, after_a @ ..], [b, after_b @ ..]) = (ours, theirs) {
            let shared = a.start.max(b.start)..a.end.min(b.end);
            both.extend((!shared.is_empty()).then_some(shared));
            (ours, theirs) = if a.end < b.end { (after_a, theirs) } else { (ours, after_b) };
        }
        Self(both)
    }

    /// The positions that the other set lacks.
    pub fn without(&self, other: &Self) -> Self {
        let starts = std::iter::once(0).chain(other.iter().map(|range| range.end));
        let ends = other.iter().map(|range| range.start).chain([u32::MAX]);
        self.and(&Self(starts.zip(ends).map(|(start, end)| start..end).collect()))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn spans_agree_with_plain_sets(
            lists in prop::array::uniform2(prop::collection::vec((0u32..40, 0u32..8), 0..8))
        ) {
            let has = |list: usize, at| lists[list].iter().any(|&(s, n)| (s..s + n).contains(&at));
            let [a, b] = lists.each_ref().map(|it| Spans::from_iter(it.iter().map(|&(s, n)| s..s + n)));
            for at in 0..50 {
                prop_assert_eq!(a.and(&b).contains(at), has(0, at) && has(1, at));
                prop_assert_eq!(a.without(&b).contains(at), has(0, at) && !has(1, at));
            }
            prop_assert_eq!(a.size() as usize, (0..50).filter(|&at| has(0, at)).count());
        }
    }
}
