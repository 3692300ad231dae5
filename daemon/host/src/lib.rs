//! Finds plugins, runs them and checks what they return.
//!
//! ```
//! use copep_host::{Call, Kind, Registry};
//! use copep_model::DistanceMatrix;
//!
//! let matrix = DistanceMatrix::from_lower(3, vec![3.0, 4.0, 5.0]);
//! let nj = Registry::built_in().find(Kind::Builder, "nj")?;
//! let tree = nj.build(&matrix, Call::default())?.value;
//! assert_eq!(tree.nodes()[0].length, Some(1.0));
//! # Ok::<(), copep_host::Error>(())
//! ```

mod call;
pub mod conformance;
mod description;
mod error;
mod inference;
mod library;
mod places;
mod plugin;
mod registry;
mod stages;
pub mod starter;
mod validate;
pub mod worker;

pub use call::{Call, Done, name_taxa};
pub use copep_plugin_api::host::Input;
pub use copep_plugin_api::{Alignment as Rows, Column, Peptides, Vectors};
pub use description::{Description, InputKind, Kind, OptionHelp};
pub use error::{Error, Result};
pub use inference::Inference;
pub use places::Places;
pub use plugin::{Plugin, check_options};
pub use registry::{Listing, Registry};
pub use stages::{Combination, Series, SourceTree, rows};
