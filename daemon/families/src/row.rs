//! One genome's residues at the columns of the families.

use std::hash::BuildHasher;
use std::ops::Range;

use copep_model::residue::{UNKNOWN, UNKNOWN_CODON};
use copep_model::{Alignment, Proteins};
use rustc_hash::FxBuildHasher;

use crate::Families;
use crate::align::{Aligner, Path};
use crate::index::Hit;
use crate::panel::median;

/// The most proteins that are aligned to one family.
const MOST_TRIES: u8 = 3;

/// Once a family has a member, a rival is aligned only if it is at least this share as similar.
const RIVAL: f32 = 0.7;

/// A member that fits worse than this share of its genome's median is dropped.
const LEAST_FIT: f32 = 0.4;

/// Two pieces of one gene may both have so many of its columns, by the chance of alignment.
const OVERLAP: usize = 15;

/// A further piece fits at least this share as well as the first. A paralogue's does not.
const PIECE_FIT: f32 = 0.6;

/// A second copy fits these shares as well as the panel's own and as the first, and their lengths are
/// within this factor. Most paralogues fail one or the other.
const COPY_FIT: (f32, f32) = (0.6, 0.5);
const COPY_LENGTH: f32 = 1.35;

/// A genome aligned to the families. It depends on that genome and the panel alone.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    /// The residue at each column, or [`Alignment::MISSING`].
    pub residues: Vec<u8>,
    /// The three bases behind each column likewise, or nothing where the DNA is not known.
    pub bases: Vec<u8>,
    /// The genome's protein in each family (the best piece of a broken gene), or [`Row::ABSENT`].
    pub members: Vec<u32>,
    /// The median score of its members for their length, where the panel's own is about 1.
    pub fit: f32,
}

impl Row {
    /// The member of a family that the genome lacks.
    pub const ABSENT: u32 = u32::MAX;
}

struct Match {
    protein: usize,
    similarity: f32,
    fit: f32,
    path: Path,
    /// Other proteins that hold other parts of the gene, as at a contig's end or a frameshift.
    pieces: Vec<(usize, Path)>,
}

impl Match {
    fn paths(&self) -> impl DoubleEndedIterator<Item = (usize, &Path)> {
        let pieces = self.pieces.iter().map(|(protein, path)| (*protein, path));
        [(self.protein, &self.path)].into_iter().chain(pieces)
    }

    /// How many of these columns lie between the ends of its paths.
    fn spanned(&self, columns: Range<usize>) -> usize {
        let within =
            |own: Range<usize>| (own.start.max(columns.start)..own.end.min(columns.end)).len();
        self.paths().map(|(_, path)| within(path.columns())).sum()
    }
}

impl Families {
    /// Finds a genome's protein of each family and aligns it.
    pub fn row(&self, proteins: Proteins<'_>) -> Row {
        self.row_of(proteins, self.matches(proteins, &self.index.hits(proteins)))
    }

    /// The same, with the [`doubles`](crate::Holdings::doubles) and the
    /// [`prints`](crate::Holdings::prints) of the genome.
    #[doc(hidden)]
    pub fn row_and_doubles(&self, proteins: Proteins<'_>) -> (Row, [Vec<u32>; 2]) {
        let hits = self.index.hits(proteins);
        let matches = self.matches(proteins, &hits);
        let (doubles, seconds): (_, Vec<u32>) =
            self.doubles(proteins, &hits, &matches).into_iter().unzip();
        let row = self.row_of(proteins, matches);
        let print = |&protein: &u32| match protein {
            Row::ABSENT => 0,
            _ => FxBuildHasher.hash_one(proteins.get(protein as usize)) as u32,
        };
        let prints = row.members.iter().chain(&seconds).map(print).collect();
        (row, [doubles, prints])
    }

    fn row_of(&self, proteins: Proteins<'_>, matches: Vec<Option<Match>>) -> Row {
        let fit = median(matches.iter().flatten().map(|found| found.fit));
        // Where the true member is absent, a paralogue may have taken its place. Fits scatter more
        // in a genome that is far from the panel, so there the bar falls faster than they do.
        let least_fit = LEAST_FIT * fit * fit.min(1.0);

        let mut residues = vec![Alignment::MISSING; self.columns()];
        let mut codons = if proteins.codons.is_empty() { Vec::new() } else { residues.clone() };
        let mut members = vec![Row::ABSENT; self.len()];
        for (family, found) in matches.into_iter().enumerate() {
            let Some(found) = found.filter(|it| it.fit >= least_fit) else { continue };
            members[family] = found.protein as u32;
            for (protein, path) in found.paths().rev() {
                path.project(proteins.get(protein), UNKNOWN, &mut residues[self.range(family)]);
                if let Some(own) = proteins.codons_of(protein) {
                    path.project(own, UNKNOWN_CODON, &mut codons[self.range(family)]);
                }
            }
        }
        let bases = codons.into_iter().flat_map(|codon| match codon {
            Alignment::MISSING => [Alignment::MISSING; 3],
            _ => [codon >> 4, codon >> 2 & 3, codon & 3],
        });
        Row { residues, bases: bases.collect(), members, fit }
    }

    /// Shared peptides propose proteins, most similar first, and alignment decides among them.
    /// What is left of a protein may serve another family, since genes fuse.
    fn matches(&self, proteins: Proteins<'_>, hits: &[Hit]) -> Vec<Option<Match>> {
        let mut aligner = Aligner::default();
        let mut matches: Vec<Option<Match>> = self.profiles.iter().map(|_| None).collect();
        let mut tries = vec![0; self.len()];
        let mut free: Vec<Range<usize>> = proteins.iter().map(|protein| 0..protein.len()).collect();
        for hit in hits {
            let (protein, family) = (hit.protein as usize, hit.target as usize);
            let held = &mut matches[family];
            let outclassed =
                held.as_ref().is_some_and(|held| hit.similarity < RIVAL * held.similarity);
            let (profile, residues) = (&self.profiles[family], proteins.get(protein));
            let Range { start, end } = free[protein];
            let taken = end - start < residues.len().min(profile.columns() * 2 / 3);
            if taken || outclassed || tries[family] == MOST_TRIES {
                continue;
            }
            tries[family] += 1;
            let mut path = aligner.align(profile, &residues[start..end]);
            if path.is_significant(profile)
                && held.as_ref().is_none_or(|held| path.score > held.path.score)
            {
                path.pairs.iter_mut().for_each(|(_, position)| *position += start as u32);
                let (before, after) = (start..path.span().start, path.span().end..end);
                free[protein] = if before.len() > after.len() { before } else { after };
                *held = Some(Match {
                    protein,
                    similarity: hit.similarity,
                    fit: path.fit(profile),
                    path,
                    pieces: Vec::new(),
                });
            }
        }
        self.join_pieces(proteins, hits, &mut matches, &mut aligner);
        matches
    }

    /// For each family, the most similar of the unused proteins is tried as a second copy.
    fn doubles(
        &self,
        proteins: Proteins<'_>,
        hits: &[Hit],
        matches: &[Option<Match>],
    ) -> Vec<(u32, u32)> {
        let (mut is_used, mut is_tried) = (vec![false; proteins.len()], vec![false; self.len()]);
        matches.iter().flatten().flat_map(Match::paths).for_each(|(it, _)| is_used[it] = true);
        let (mut aligner, mut doubles) = (Aligner::default(), Vec::new());
        for hit in hits {
            let (protein, family) = (hit.protein as usize, hit.target as usize);
            let (profile, residues) = (&self.profiles[family], proteins.get(protein));
            let Some(held) = &matches[family] else { continue };
            let is_new = !is_used[protein] && residues != proteins.get(held.protein);
            if !is_new || std::mem::replace(&mut is_tried[family], true) {
                continue;
            }
            let path = aligner.align(profile, residues);
            let lengths = [protein, held.protein].map(|it| proteins.get(it).len() as f32);
            if path.is_significant(profile)
                && 2 * held.spanned(path.columns()) >= profile.columns()
                && path.fit(profile) >= COPY_FIT.0.max(COPY_FIT.1 * held.fit)
                && lengths[0].max(lengths[1]) < COPY_LENGTH * lengths[0].min(lengths[1])
            {
                is_used[protein] = true;
                doubles.push((hit.target, hit.protein));
            }
        }
        doubles
    }

    /// Adds to each match the unused proteins that fit the columns which it lacks.
    fn join_pieces(
        &self,
        proteins: Proteins<'_>,
        hits: &[Hit],
        matches: &mut [Option<Match>],
        aligner: &mut Aligner,
    ) {
        let (mut is_used, mut failures) = (vec![false; proteins.len()], vec![0; self.len()]);
        matches.iter().flatten().for_each(|found| is_used[found.protein] = true);
        for hit in hits {
            let (protein, family) = (hit.protein as usize, hit.target as usize);
            let (profile, residues) = (&self.profiles[family], proteins.get(protein));
            let Some(held) = &mut matches[family] else { continue };
            let lacking = profile.columns().saturating_sub(held.spanned(0..profile.columns()));
            // A piece is not much longer than the hole that it fills.
            let fits_hole =
                lacking > OVERLAP && residues.len() <= lacking + lacking / 4 + 2 * OVERLAP;
            if is_used[protein] || !fits_hole || failures[family] == MOST_TRIES {
                continue;
            }
            let path = aligner.align(profile, residues);
            if path.is_significant(profile)
                && held.spanned(path.columns()) <= OVERLAP.min(path.pairs.len() / 2)
                && path.fit(profile) >= PIECE_FIT * held.fit
            {
                is_used[protein] = true;
                held.pieces.push((protein, path));
            } else {
                failures[family] += 1;
            }
        }
    }
}
