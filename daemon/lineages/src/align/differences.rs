//! A genome as what it has of a reference, and where it differs.

use std::ops::Range;

use copep_model::Alphabet;
use serde::{Deserialize, Serialize};

use super::blocks::{Block, blocks};
use super::extend::equal_start;
use super::index::Index;
use crate::sequences::{Sequences, complement, states};
use crate::spans::Spans;

/// Why aligned letters are not trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// They fit two places of the reference, or two parts of the genome fit theirs.
    Repeat,
    /// They lie beside an indel, or at the end of a contig.
    Edge,
}

/// A genome in the coordinates of a reference.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Differences {
    /// Where its letter is known.
    pub covered: Spans,
    /// Each covered position at which it differs, ascending: its letter, then the reference's.
    pub changes: Vec<(u32, [u8; 2])>,
    repeats: Spans,
    edges: Spans,
}

impl Differences {
    pub(super) fn new(index: &Index, genome: &Sequences<'_>) -> Self {
        let (mut placed, mut repeats, mut edges) = (Vec::new(), Vec::new(), Vec::new());
        for range in genome.ranges() {
            for block in blocks(index, &genome.letters, range.clone()) {
                let span = block.project(index, block.own.clone());
                edges
                    .extend(ends(index, genome, &range, &block).map(|it| block.project(index, it)));
                repeats.extend(block.is_repeat.then(|| span.clone()));
                placed.push((span, block));
            }
        }
        placed.sort_by_key(|(span, _)| span.start);
        let yielded = settle(&placed, &mut repeats);

        let (mut covered, mut unknown, mut changes) = (Vec::new(), Vec::new(), Vec::new());
        for ((span, block), yielded) in placed.iter().zip(yielded) {
            let kept = Spans::from(span.clone()).without(&yielded.into_iter().collect());
            for (position, letters) in mismatches(index, genome, span, block) {
                if !kept.contains(position) {
                    // Two copies disagree, and an assembler may have put either in either place.
                    repeats.push(position..position + 1);
                } else if letters.iter().all(|&letter| letter < states(index.alphabet)) {
                    changes.push((position, letters));
                } else {
                    unknown.push(position..position + 1);
                }
            }
            covered.extend(kept.iter());
        }
        changes.sort_unstable();
        let covered = Spans::from_iter(covered).without(&unknown.into_iter().collect());
        let repeats = Spans::from_iter(repeats).and(&covered);
        let edges = Spans::from_iter(edges).and(&covered).without(&repeats);
        Self { covered, changes, repeats, edges }
    }

    /// The covered positions that are in doubt for one reason.
    pub fn doubted(&self, doubt: Doubt) -> &Spans {
        match doubt {
            Doubt::Repeat => &self.repeats,
            Doubt::Edge => &self.edges,
        }
    }

    /// The covered positions that are in no doubt.
    pub fn trusted(&self) -> Spans {
        self.covered.without(&self.repeats).without(&self.edges)
    }
}

/// The letters at either end of a block that may be aligned or assembled wrongly. There are none
/// where it ends only because the reference does, or at a letter that is not known, or where it is
/// a whole contig that the reference has base for base.
fn ends(
    index: &Index,
    genome: &Sequences<'_>,
    contig: &Range<usize>,
    block: &Block,
) -> [Range<usize>; 2] {
    let edge = if index.alphabet == Alphabet::Dna { 10 } else { 5 };
    let (own, (_, piece)) = (&block.own, index.piece(block.start));
    let is_twin = own == contig && own.len() == piece.len();
    let at_contig_end = if index.alphabet == Alphabet::Dna && !is_twin { edge } else { 0 };
    let margin = |ours: usize, theirs: usize| {
        let is_known = |letter: u8| letter < states(index.alphabet);
        let goes_on = contig.contains(&ours) && piece.contains(&theirs);
        let differs =
            goes_on && is_known(genome.letters[ours].max(index.strands[block.strand][theirs]));
        if differs { edge } else { 0 }
    };
    let first = block.contested[0] + margin(own.start.wrapping_sub(1), block.start.wrapping_sub(1));
    let last = block.contested[1] + margin(own.end, block.start + own.len());
    let inner_start = (own.start + first).max(contig.start + at_contig_end);
    let inner_end = own.end.saturating_sub(last).min(contig.end.saturating_sub(at_contig_end));
    [own.start..inner_start, inner_end..own.end]
}

/// What each block gives up to a better one on the same part of the reference. Unless the better is
/// far better, that part is a repeat.
fn settle(placed: &[(Range<u32>, Block)], repeats: &mut Vec<Range<u32>>) -> Vec<Vec<Range<u32>>> {
    let mut yielded = vec![Vec::new(); placed.len()];
    let mut open: Vec<usize> = Vec::new();
    for (next, (span, _)) in placed.iter().enumerate() {
        open.retain(|&earlier| placed[earlier].0.end > span.start);
        let score = |block: usize| placed[block].1.score;
        let mut is_hidden = false;
        for &earlier in &open {
            let both = span.start..span.end.min(placed[earlier].0.end);
            let (better, worse) =
                if score(next) > score(earlier) { (next, earlier) } else { (earlier, next) };
            let is_clear = placed[better].1.is_far_better_than(&placed[worse].1);
            repeats.extend((!is_clear).then(|| both.clone()));
            is_hidden |= worse == next && both == *span;
            yielded[worse].push(both);
        }
        // Leaving these out keeps a thousand copies of one repeat from costing a million steps.
        open.extend((!is_hidden).then_some(next));
    }
    yielded
}

/// The positions of a block whose letters differ, with both letters, on the forward strand.
fn mismatches<'a>(
    index: &'a Index,
    genome: &'a Sequences<'_>,
    span: &'a Range<u32>,
    block: &'a Block,
) -> impl Iterator<Item = (u32, [u8; 2])> {
    let ours = &genome.letters[block.own.clone()];
    let theirs = &index.strands[block.strand][block.start..][..ours.len()];
    let next_from = move |from: usize| {
        Some(from + equal_start(&ours[from..], &theirs[from..])).filter(|&at| at < ours.len())
    };
    let runs_backwards = block.runs_backwards(index);
    std::iter::successors(next_from(0), move |&at| next_from(at + 1)).map(move |at| {
        let position =
            if runs_backwards { span.end - 1 - at as u32 } else { span.start + at as u32 };
        let letters = [ours[at], theirs[at]];
        (position, if block.strand == 0 { letters } else { letters.map(complement) })
    })
}
