//! The DNA of one genome, packed four bases to a byte.

use std::borrow::Cow;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::{Digest, Hasher};

/// The code of N, a base of which nothing is known.
pub const ANY_BASE: u8 = 60;

/// What follows each read in a batch of raw reads.
pub const END_OF_READ: u8 = u8::MAX;

/// A genome's contigs, end to end.
///
/// A base's code is 0 to 3 for A, C, G and T. Any higher code is a base that is not known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assembly<'a> {
    /// Two bits a base, the first in the lowest.
    pub packed: Cow<'a, [u8]>,
    /// What the two bits leave out.
    pub layout: Layout,
}

/// Where an [`Assembly`]'s contigs and unknown stretches lie. Stores hold this as it stands.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Layout {
    /// The contigs, in the order of their file.
    pub contigs: Vec<Contig>,
    /// The start, the end and the code of each run of one unknown base.
    unknown: Vec<(u32, u32, u8)>,
}

/// A stretch of DNA in one piece.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contig {
    /// The first word of its header.
    pub name: String,
    /// Where it ends among the bases of all contigs.
    pub end: u32,
    /// Whether its ends meet.
    pub shape: Shape,
}

/// Whether a contig's ends meet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Shape {
    /// They do not.
    #[default]
    Line,
    /// Its file says that they do.
    Circle,
    /// It is a whole molecule, and most of those are circles.
    Whole,
}

impl Layout {
    /// Each contig, and where it lies among the bases.
    pub fn ranges(&self) -> impl Iterator<Item = (&Contig, Range<usize>)> {
        self.contigs.iter().scan(0, |start, contig| {
            let end = contig.end as usize;
            Some((contig, std::mem::replace(start, end)..end))
        })
    }

    /// The number of bases.
    pub fn bases(&self) -> usize {
        self.contigs.last().map_or(0, |last| last.end as usize)
    }

    /// The number of bases that are A, C, G or T.
    pub fn known_bases(&self) -> usize {
        let unknown = self.unknown.iter().map(|&(start, end, _)| (end - start) as usize);
        self.bases() - unknown.sum::<usize>()
    }
}

impl Assembly<'_> {
    /// Appends a contig given as base codes.
    ///
    /// # Panics
    /// If the bases outgrow 4 GiB; readers refuse such input long before.
    pub fn push(&mut self, name: &str, bases: &[u8], shape: Shape) {
        let start = self.layout.bases();
        let end = u32::try_from(start + bases.len()).expect("an assembly holds under 4 GiB");
        self.layout.contigs.push(Contig { name: name.into(), end, shape });
        self.note_unknown(start as u32, bases);

        let pack = |few: &[u8]| few.iter().rev().fold(0, |byte, base| byte << 2 | base & 3);
        let packed = self.packed.to_mut();
        let (head, rest) = bases.split_at(bases.len().min(start.next_multiple_of(4) - start));
        if let Some(last) = packed.last_mut() {
            *last |= pack(head) << (2 * (start % 4));
        }
        let (fours, tail) = rest.as_chunks::<4>();
        packed.extend(fours.iter().map(|&four| {
            let four = u32::from_le_bytes(four) & 0x0303_0303;
            (four | four >> 6 | four >> 12 | four >> 18) as u8
        }));
        packed.extend((!tail.is_empty()).then(|| pack(tail)));
    }

    fn note_unknown(&mut self, start: u32, bases: &[u8]) {
        const CHUNK: usize = 256;
        for (start, chunk) in (start..).step_by(CHUNK).zip(bases.chunks(CHUNK)) {
            if chunk.iter().fold(0, |all, base| all | base) < 4 {
                continue;
            }
            for (at, &code) in (start..).zip(chunk).filter(|(_, code)| **code >= 4) {
                match self.layout.unknown.last_mut() {
                    Some((_, end, last)) if (*end, *last) == (at, code) => *end += 1,
                    _ => self.layout.unknown.push((at, at + 1, code)),
                }
            }
        }
    }

    /// The codes of all bases.
    pub fn unpack(&self) -> Vec<u8> {
        let spread = |&byte: &u8| {
            let byte = u32::from(byte);
            ((byte | byte << 6 | byte << 12 | byte << 18) & 0x0303_0303).to_le_bytes()
        };
        let mut bases = Vec::from_iter(self.packed.iter().map(spread)).into_flattened();
        bases.truncate(self.layout.bases());
        for &(start, end, code) in &self.layout.unknown {
            bases[start as usize..end as usize].fill(code);
        }
        bases
    }

    /// Whether the parts fit together, as they must before any base is looked at.
    pub fn is_sound(&self) -> bool {
        let Layout { contigs, unknown } = &self.layout;
        let bounds = unknown.iter().flat_map(|&(start, end, _)| [start as usize, end as usize]);
        contigs.is_sorted_by_key(|contig| contig.end)
            && self.packed.len() == self.layout.bases().div_ceil(4)
            && bounds.chain([self.layout.bases()]).is_sorted()
            && unknown.iter().all(|&(.., code)| code & 3 == 0 && (4..64).contains(&code))
    }

    /// The hash of the bases and of where contigs end, and the hash of their names and shapes.
    pub fn digests(&self) -> (Digest, Digest) {
        let (mut bases, mut labels) = (Hasher::default(), Hasher::default());
        let Layout { contigs, unknown } = &self.layout;
        let runs = unknown.iter().flat_map(|&(start, end, code)| [start, end, code.into()]);
        bases.with(&self.packed).with(Vec::from_iter(runs.flat_map(u32::to_le_bytes)));
        bases.with(Vec::from_iter(contigs.iter().flat_map(|contig| contig.end.to_le_bytes())));
        for contig in contigs {
            labels.with(&contig.name).with([contig.shape as u8]);
        }
        (bases.finish(), labels.finish())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn contigs_of_every_length_come_back_with_their_unknown_bases() {
        let codes = [0, 3, 60, 60, 2, 1, 20, 1, 3];
        let (mut assembly, mut all) = (Assembly::default(), Vec::new());
        for length in (0..20).chain([700]) {
            let contig = Vec::from_iter(codes.into_iter().cycle().skip(length).take(length));
            assembly.push("contig", &contig, Shape::Line);
            all.extend(contig);
            assert_eq!(assembly.unpack(), all);
        }
        assert!(assembly.is_sound());
        assert_eq!(assembly.layout.known_bases(), all.iter().filter(|&&code| code < 4).count());
    }
}
