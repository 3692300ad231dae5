//! The peptide matrix and its QR and SVD factors.
//!
//! The matrix A has a row for each peptide and a column for each protein. It is never assembled:
//! a [`Matrix`] lists each genome's [`Block`] of raw counts and weights them as they are read.
//! [`qr`] and [`svd`] reduce it to a few hundred dimensions. `docs/factors.md` has the formulas.

mod block;
mod census;
mod dense;
mod factors;
mod lanes;
mod matrix;
pub mod motifs;
mod packed;
mod products;
pub mod qr;
mod rows;
pub mod runs;
pub mod svd;
#[cfg(test)]
mod testing;

pub use block::{Block, Counts, MalformedBlock, PEPTIDE_LENGTHS, Peptide};
pub use census::{Census, Tally};
pub use factors::{Coordinates, Factors};
pub use lanes::{LANES, Lanes};
pub use matrix::{Matrix, Side};
#[doc(hidden)]
pub use packed::PackedCounts;
pub use rows::Rows;

/// Why a factorization gave no result.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The result is no longer wanted.
    #[error(transparent)]
    Cancelled(#[from] copep_model::Cancelled),
    /// An iteration did not reach its tolerance.
    #[error("the singular vectors did not converge; try another rank")]
    NoConvergence,
    /// The iteration's vectors would take this many GiB.
    #[error("this SVD would take {0} GiB of memory: lower --rank or --k, or use --method qr")]
    TooLarge(usize),
}
