//! Content hashes: the identity of genomes, and of the inputs of stored results.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Proteins;

/// The first 128 bits of a BLAKE3 hash.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Digest(pub [u8; 16]);

impl Digest {
    /// Hashes one run of bytes.
    pub fn of(bytes: impl AsRef<[u8]>) -> Self {
        Hasher::default().with(bytes).finish()
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", u128::from_be_bytes(self.0))
    }
}

impl fmt::Debug for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Hashes a list of parts. Their boundaries count: `ab`, `c` differs from `a`, `bc`.
#[derive(Clone, Default)]
pub struct Hasher(blake3::Hasher);

impl Hasher {
    /// Adds a part.
    pub fn with(&mut self, part: impl AsRef<[u8]>) -> &mut Self {
        let part = part.as_ref();
        self.0.update(&(part.len() as u64).to_le_bytes()).update(part);
        self
    }

    /// The hash of the parts so far.
    pub fn finish(&self) -> Digest {
        let mut digest = Digest::default();
        self.0.finalize_xof().fill(&mut digest.0);
        digest
    }
}

/// A genome's identity. Genomes are analysed in the order of their ids.
///
/// `sequences` comes first so that headers, file formats and the order of proteins in a file have
/// no bearing on that order, nor on a panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct GenomeId {
    /// The hash of the proteins' residues, whatever their order.
    pub sequences: Digest,
    /// The hash of the rest of a segment: order, headers and codons.
    pub details: Digest,
}

impl GenomeId {
    /// The identity of these proteins.
    pub fn of(proteins: Proteins<'_>) -> Self {
        let mut order: Vec<usize> = (0..proteins.len()).collect();
        order.sort_by_key(|&protein| proteins.get(protein));
        // One long run hashes several times faster than many short ones.
        let mut sorted = Vec::with_capacity(proteins.residues.len() + proteins.len());
        for &protein in &order {
            sorted.extend_from_slice(proteins.get(protein));
            sorted.push(u8::MAX);
        }
        let details = Hasher::default()
            .with(little_endian(order.iter().map(|&protein| protein as u32)))
            .with(little_endian(proteins.header_ends.iter().copied()))
            .with(proteins.headers)
            .with(proteins.codons)
            .finish();
        Self { sequences: Digest::of(sorted), details }
    }
}

fn little_endian(numbers: impl Iterator<Item = u32>) -> Vec<u8> {
    numbers.flat_map(u32::to_le_bytes).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Proteome;

    fn id(proteins: &[(&str, &[u8])]) -> GenomeId {
        let mut proteome = Proteome::default();
        for (header, residues) in proteins {
            proteome.push(header, residues);
        }
        GenomeId::of(proteome.proteins())
    }

    #[test]
    fn headers_and_order_change_only_the_details() {
        let first = id(&[("a", &[1, 2]), ("b", &[3])]);
        for other in [id(&[("a", &[3]), ("b", &[1, 2])]), id(&[("x", &[1, 2]), ("b", &[3])])] {
            assert_eq!(first.sequences, other.sequences);
            assert_ne!(first.details, other.details);
        }
        assert_ne!(first.sequences, id(&[("a", &[1]), ("b", &[2, 3])]).sequences);
    }
}
