//! Models of substitution: the published [`matrices`], the [`Reversible`] process that any of them
//! defines, and [`gamma_rates`] across sites.
//!
//! It serves copep's own plugins and simulator, and is no API.

#![doc(hidden)]

mod gamma;
pub mod matrices;
mod reversible;

pub use gamma::gamma_rates;
pub use reversible::Reversible;
