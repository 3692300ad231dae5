//! Compressed columns in two bytes a residue, for the store.
//!
//! A column lists its protein's peptides in ascending order, each as its step from the one before.
//! So a peptide that comes again is a step of 0, and needs no count.

use copep_model::Proteins;

use crate::block::Counts;

/// In place of a step that is too long: the peptide itself follows, in two halves.
const FAR: u16 = u16::MAX;

/// The arrays behind a packed [`Block`](crate::Block).
pub struct PackedCounts {
    /// Where each protein's steps start, and where the last one's end.
    pub starts: Vec<u32>,
    /// The steps.
    pub steps: Vec<u16>,
}

impl PackedCounts {
    /// The same counts as [`Counts::of`] gives.
    pub fn of(proteins: Proteins<'_>, k: usize) -> Self {
        let Counts { starts: bounds, peptides, counts } = Counts::of(proteins, k);
        let (mut starts, mut steps) = (vec![0], Vec::with_capacity(proteins.residues.len()));
        for [start, end] in bounds.array_windows().map(|it| it.map(|at| at as usize)) {
            let mut last = 0;
            for (&peptide, &count) in peptides[start..end].iter().zip(&counts[start..end]) {
                match u16::try_from(peptide - std::mem::replace(&mut last, peptide)) {
                    Ok(step) if step < FAR => steps.push(step),
                    _ => steps.extend([FAR, (peptide >> 16) as u16, peptide as u16]),
                }
                steps.extend((1..count).map(|_| 0));
            }
            starts.push(steps.len() as u32);
        }
        Self { starts, steps }
    }
}

/// The peptides of one column, each with its count.
#[inline]
pub(crate) fn unpack(mut steps: &[u16]) -> impl Iterator<Item = (u32, u16)> {
    let mut peptide = 0u32;
    std::iter::from_fn(move || {
        (peptide, steps) = match steps {
            [FAR, high, low, rest @ ..] => (u32::from(*high) << 16 | u32::from(*low), rest),
            [step, rest @ ..] => (peptide.saturating_add(u32::from(*step)), rest),
            [] => return None,
        };
        let mut count = 1u16;
        while let [0, rest @ ..] = steps {
            (count, steps) = (count.saturating_add(1), rest);
        }
        Some((peptide, count))
    })
}
