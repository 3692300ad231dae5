//! Aligning close relatives to a reference.

mod blocks;
mod differences;
mod extend;
mod index;
mod scaffold;

use std::ops::Range;

use blocks::blocks;
use copep_model::Alphabet;
pub use differences::{Differences, Doubt};
use index::Index;
use scaffold::Joins;

use crate::sequences::{Sequences, states};
use crate::spans::Spans;

/// The fewest letters that a later donor adds in one piece.
const SHORTEST_PIECE: usize = 50;

/// A position in one of the genomes that made a reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    /// The genome's number among the donors.
    pub donor: usize,
    /// The number of its contig.
    pub contig: usize,
    /// The letters of that contig before it.
    pub offset: usize,
}

/// What the members of a group are aligned to: one genome, and what a few others have besides.
/// So the gaps of one draft cost the group nothing.
///
/// Positions run through all of its pieces. A letter is always that of its donor's own strand.
pub struct Reference {
    index: Index,
    /// Where each piece begins.
    origins: Vec<Place>,
    /// The pieces, in the order of their positions.
    order: Vec<usize>,
}

impl Reference {
    /// The reference that these genomes make. There is at least one, and all are of one alphabet.
    pub fn new(donors: &[Sequences<'_>]) -> Self {
        let mut index = Index::new(donors[0].alphabet, donors[0].letters.len());
        let mut origins = Vec::new();
        for (donor, genome) in donors.iter().enumerate() {
            for (contig, range) in genome.ranges().enumerate() {
                let pieces =
                    if donor == 0 { read(genome, &range) } else { novel(&index, genome, &range) };
                for piece in pieces.into_iter().map(|it| it.start as usize..it.end as usize) {
                    origins.push(Place { donor, contig, offset: piece.start - range.start });
                    index.push(&genome.letters[piece]);
                }
            }
        }
        let mut joins = Joins::new(&index);
        for genome in donors[1..].iter().filter(|genome| genome.alphabet == Alphabet::Dna) {
            genome.ranges().for_each(|it| joins.add(&index, &blocks(&index, &genome.letters, it)));
        }
        let (order, mut position) = (joins.order(), 0);
        index.layout.resize(order.len(), (0, false));
        for &(piece, is_backwards) in &order {
            index.layout[piece] = (position, is_backwards);
            position += index.range(piece).len();
        }
        Self { index, origins, order: order.into_iter().map(|(piece, _)| piece).collect() }
    }

    /// Aligns a genome of the same alphabet.
    pub fn align(&self, genome: &Sequences<'_>) -> Differences {
        Differences::new(&self.index, genome)
    }

    /// Where some letters of a genome lie on the reference.
    pub fn project(&self, genome: &Sequences<'_>, letters: &Spans) -> Spans {
        let blocks = genome.ranges().flat_map(|it| blocks(&self.index, &genome.letters, it));
        let mut spans = Vec::new();
        for block in blocks {
            let own = Spans::from(block.own.start as u32..block.own.end as u32);
            let both = own.and(letters);
            spans.extend(
                both.iter()
                    .map(|it| block.project(&self.index, it.start as usize..it.end as usize)),
            );
        }
        spans.into_iter().collect()
    }

    /// Where some positions came from, piece by piece: the first place, and the letters from there.
    pub fn places(&self, range: Range<u32>) -> impl Iterator<Item = (Place, &[u8])> {
        let (index, range) = (&self.index, range.start as usize..range.end as usize);
        let first = self.order.partition_point(|&piece| index.layout[piece].0 <= range.start) - 1;
        self.order[first..].iter().map_while(move |&piece| {
            let ((position, is_backwards), origin) = (index.layout[piece], self.origins[piece]);
            let letters = &index.strands[0][index.range(piece)];
            let (start, end) =
                (range.start.saturating_sub(position), range.end.checked_sub(position + 1)? + 1);
            let (start, end) = (start.min(letters.len()), end.min(letters.len()));
            let part =
                if is_backwards { letters.len() - end..letters.len() - start } else { start..end };
            Some((Place { offset: origin.offset + part.start, ..origin }, &letters[part]))
        })
    }
}

/// The parts of a contig between its long unknown stretches, which later donors may fill.
fn read(genome: &Sequences<'_>, contig: &Range<usize>) -> Spans {
    let known =
        known_runs(&genome.letters[contig.clone()], states(genome.alphabet), contig.start as u32);
    let whole = Spans::from(contig.start as u32..contig.end as u32);
    let unread =
        whole.without(&known.collect()).into_iter().filter(|it| it.len() >= SHORTEST_PIECE);
    whole.without(&unread.collect())
}

/// Those of them that the reference lacks so far.
fn novel(index: &Index, genome: &Sequences<'_>, contig: &Range<usize>) -> Spans {
    let blocks = blocks(index, &genome.letters, contig.clone());
    let held = blocks.iter().map(|block| block.own.start as u32..block.own.end as u32).collect();
    read(genome, contig)
        .without(&held)
        .into_iter()
        .filter(|it| it.len() >= SHORTEST_PIECE)
        .collect()
}

/// The stretches of letters that are known, counted from `start`.
fn known_runs(letters: &[u8], states: u8, start: u32) -> impl Iterator<Item = Range<u32>> {
    let is_clean = letters.iter().fold(0, |highest, &letter| letter.max(highest)) < states;
    let runs = (if is_clean { &[] } else { letters }).split(move |&letter| letter >= states);
    let runs = runs.scan(start, |at, run| {
        let start = std::mem::replace(at, *at + run.len() as u32 + 1);
        Some(start..start + run.len() as u32)
    });
    runs.chain(is_clean.then_some(start..start + letters.len() as u32))
}
