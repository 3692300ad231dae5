//! One protein for each gene. Isoforms would pass for copies of it, and spoil its family.

use std::collections::{HashMap, HashSet};

use super::flatfile::Feature;
use super::header;
use crate::sequence::Sequence;

/// Keeps the longest of the records whose headers name one gene.
pub fn keep_longest(records: &mut Vec<Sequence>) {
    let mut longest: HashMap<&str, usize> = HashMap::new();
    let genes = Vec::from_iter(records.iter().map(|record| header::gene(&record.header)));
    for (at, gene) in genes.iter().enumerate() {
        let Some(gene) = gene else { continue };
        let best = longest.entry(gene).or_insert(at);
        // The order of the file has no say.
        let merit = |at: usize| (records[at].letters.len(), &records[at].letters);
        *best = if merit(at) > merit(*best) { at } else { *best };
    }
    let is_kept = |(at, gene): (usize, &Option<&str>)| gene.is_none_or(|gene| longest[gene] == at);
    let mut kept = Vec::from_iter(genes.iter().enumerate().map(is_kept)).into_iter();
    records.retain(|_| kept.next().unwrap_or(true));
}

/// The same for the features of one record. Copies of a gene share its name too, and so do the
/// proteins that a virus reads in other frames, but only isoforms share an end of an exon.
pub fn keep_longest_features(features: &mut Vec<Feature>) {
    let ends = |feature: &Feature| {
        let numbers = feature.location.split(|it: char| !it.is_ascii_digit());
        Vec::from_iter(numbers.filter_map(|number| number.parse::<usize>().ok()))
    };
    let length = |ends: &[usize]| {
        ends.chunks(2).map(|it| it[0].abs_diff(it[it.len() - 1]) as u128).sum::<u128>()
    };
    let mut by_length = Vec::from_iter(features.iter().map(ends).enumerate());
    by_length.sort_by_cached_key(|(_, ends)| std::cmp::Reverse(length(ends)));
    let (mut taken, mut kept) = (HashSet::new(), vec![true; features.len()]);
    for (at, ends) in by_length {
        let Some(gene) = features[at].gene() else { continue };
        kept[at] = !ends.iter().any(|&end| taken.contains(&(gene, end)));
        taken.extend(ends.into_iter().map(|end| (gene, end)));
    }
    let mut kept = kept.into_iter();
    features.retain(|_| kept.next().unwrap_or(true));
}
