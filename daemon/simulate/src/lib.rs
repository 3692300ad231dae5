//! Seeded evolution of proteomes, alignments and outbreaks along a tree.
//!
//! ```
//! use copep_simulate::{Settings, Simulation, TreeSettings, random_tree};
//!
//! let truth = random_tree(8, &TreeSettings::default(), 1);
//! let simulation = Simulation::new(&truth.value, &Settings::default(), 1)?;
//! for (taxon, proteome) in simulation.proteomes() {
//!     assert_eq!(proteome, simulation.proteome(taxon));
//! }
//! # Ok::<(), copep_simulate::Error>(())
//! ```

mod gene;
mod model;
mod outbreak;
mod settings;
mod simulation;
mod tree;

pub use model::Model;
pub use outbreak::{Outbreak, OutbreakSettings};
pub use settings::{Error, Settings};
pub use simulation::Simulation;
pub use tree::{Shape, TreeSettings, random_tree};
