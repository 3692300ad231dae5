//! From the raw reads of one sample to its draft genome.
//!
//! The reads go by twice, in batches of base codes with [`END_OF_READ`] after each read. A [`Survey`]
//! samples their words, to learn the genome's size and depth. The [`Counter`] that it gives counts
//! every word of as many reads as are needed. Words that are seen often enough are joined where they
//! overlap, the branches that errors make are cut, and what is left is the [`Draft`].
//!
//! This crate serves copep's own and is no API: anything in it may change.
#![doc(hidden)]

mod chains;
mod cleaning;
mod counter;
mod draft;
mod spectrum;
mod survey;
mod unitig;
mod words;

use std::sync::{Mutex, MutexGuard, PoisonError};

pub use copep_model::assembly::END_OF_READ;
pub use counter::Counter;
pub use draft::{Draft, Solid};
pub use survey::Survey;

/// What is wanted of the reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Goal {
    /// The one genome that nearly all of them come from.
    #[default]
    Genome,
    /// The organelle among the shallow reads of a plant or an animal.
    Organelle,
}

copep_model::spell!(Goal { Genome = "genome", Organelle = "organelle" });

/// Why reads give no genome.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[allow(missing_docs)]
pub enum Refusal {
    #[error("its reads have too little depth to assemble anything; sequence more, or give contigs")]
    Shallow,
    #[error(
        "its reads look like a metagenome or a skim, with no one depth that most of them share; give \
         assembled bins, or set `reads = \"organelle\"` in copep.toml"
    )]
    Metagenome,
    #[error(
        "its reads are of a genome or a metagenome of about {:.0} million bases, and the memory \
         budget admits {:.0}; raise --memory, give contigs, or set `reads = \"organelle\"` in copep.toml",
        size / 1e6, most / 1e6
    )]
    TooLarge { size: f64, most: f64 },
    #[error("no organelle stands out from the rest of its reads; sequence more, or give contigs")]
    NoOrganelle,
}

/// What is locked here is whole between any two statements.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
